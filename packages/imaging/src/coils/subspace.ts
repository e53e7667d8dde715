// The subspace in which all small windows of a k-space lie, since its coils see one picture.
import { dot, indexMap, type Shape, sizeOf, type Tensor, type Values } from "@csalsa/core";
import { kindOf } from "./calibration.ts";
import { addScaled, entriesOf, factorize, gramOf, scaleInPlace, solveLower } from "./matrices.ts";
import { transposed, vector, type Vector, withGram } from "./matrices.ts";

/**
 * What is left of a row is noise if it has less than this many times the noise's energy. From 1.3 to 4, maps are within
 * 1 dB.
 */
const ABOVE_NOISE = 3;
/**
 * Without noise, rows are followed down to this share of the largest's energy, which leaves errors of −70 dB in the
 * maps.
 */
const FAINTEST = 1e-6;
/**
 * The most dimensions for each sample of a window. One picture under smooth maps needs no more, with any number of
 * coils.
 */
const MOST_DIMENSIONS = { slice: 4, volume: 6 };
/** Nor more than this share of what the windows could span. */
const MOST_SHARE = 0.85;
/**
 * With few coils, these many are left for the noise. Two need nearly all for their signal; and the fewer are left, the
 * lower σ seems.
 */
const spareOf = (coils: number): number => 0.3 * coils - 0.5;
/** The width of a window. On a slice, 4 leaves errors up to 10 dB larger, and 6 or 7 none smaller. */
const WINDOW = { slice: 5, volume: 4 };

/** The positions of a window's samples in a box of these widths, without its corners. */
function tapsOf(widths: Shape): number[][] {
  const box = widths.reduce<number[][]>(
    (taps, width) => taps.flatMap((tap) => Array.from({ length: width }, (_, i) => [...tap, i])),
    [[]],
  );
  return box.filter((tap) => tap.reduce((sum, i, axis) => sum + ((2 * i + 1) / widths[axis] - 1) ** 2, 0) <= 1);
}

const flatIndex = (place: readonly number[], shape: Shape): number =>
  place.reduce((index, i, axis) => index * shape[axis] + i, 0);

interface Factor {
  /** Of L in A Aᴴ ≈ L Lᴴ. */
  readonly columns: readonly Vector[];
  /** The rows of A that it spans. */
  readonly pivots: readonly number[];
  /** The most energy of another row that those may leave unexplained. */
  readonly level: number;
}

export interface Subspace extends Factor {
  readonly widths: Shape;
  readonly taps: readonly number[][];
  /** Of the calibration matrix A: for each coil and each tap, its sample in every window. */
  readonly rows: readonly Vector[];
}

/** Cholesky's method with pivoting, for at most so many columns. */
function leadingFactor(
  rows: readonly Vector[],
  columnOf: (j: number, count: number) => Values,
  least: number,
  most: number,
): Factor {
  const left = rows.map((row) => dot(row, row));
  const enough = Math.max(least, FAINTEST * Math.max(...left));
  const [columns, pivots] = [[] as Vector[], [] as number[]];
  for (;;) {
    const largest = Math.max(...left);
    if (largest <= enough || columns.length >= most) return { columns, pivots, level: Math.max(largest, enough) };
    const pivot = left.indexOf(largest);
    const column = new Float64Array(columnOf(pivot, rows.length));
    for (const earlier of columns) addScaled(column, -earlier[2 * pivot], earlier[2 * pivot + 1], earlier);
    for (const i of pivots) column.fill(0, 2 * i, 2 * i + 2);
    scaleInPlace(column, 1 / Math.sqrt(largest));
    for (let i = 0; i < left.length; i++) left[i] -= column[2 * i] ** 2 + column[2 * i + 1] ** 2;
    columns.push(column);
    pivots.push(pivot);
  }
}

/** `calibration` is [coils, ...box]. With its `sigma`, the subspace ends where the noise begins. */
export function subspaceOf(calibration: Tensor, sigma = 0): Subspace {
  const [coils, ...box] = calibration.shape;
  const kind = kindOf(box);
  const widths = box.map((size) => Math.min(WINDOW[kind], Math.ceil(size / 3)));
  const taps = tapsOf(widths);
  const corners = indexMap(
    box.map((size, axis) => size - widths[axis] + 1),
    box,
    (_, i) => i,
  );
  const rows = Array.from({ length: coils }, (_, coil) =>
    taps.map((tap) => entriesOf(calibration, corners, coil * sizeOf(box) + flatIndex(tap, box))),
  ).flat();
  const dimensions = Math.min(MOST_DIMENSIONS[kind], coils - Math.max(0, spareOf(coils)));
  const most = Math.floor(Math.min(dimensions * taps.length, MOST_SHARE * corners.length));
  const factor = withGram(rows, (columnOf) =>
    leadingFactor(rows, columnOf, ABOVE_NOISE * corners.length * sigma ** 2, most),
  );
  return { ...factor, widths, taps, rows };
}

/**
 * The projection on the subspace, averaged over all windows that hold a sample. That is a convolution of k-space: for
 * each offset in a box of 2·widths − 1, the lower triangle of a matrix of the coils, row by row.
 */
export function consistencyKernel({ columns, rows, level, widths, taps }: Subspace): Vector {
  const coils = rows.length / taps.length;
  // The projection is L (LᴴL + τI)⁻¹ Lᴴ = Q Qᴴ, which fades out near that energy τ and so needs no eigenvalues.
  const gram = gramOf(columns);
  gram.forEach((row, i) => (row[2 * i] += level));
  factorize(gram);
  const basis = transposed(columns, rows.length);
  for (const row of basis) solveLower(gram, row);

  const projection = gramOf(basis);
  const span = widths.map((width) => 2 * width - 1);
  const pairs = (coils * (coils + 1)) / 2;
  const kernel = vector(sizeOf(span) * pairs);
  taps.forEach((p, i) =>
    taps.forEach((q, j) => {
      const offset = p.map((each, axis) => each - q[axis] + widths[axis] - 1);
      for (let a = 0, at = flatIndex(offset, span) * pairs; a < coils; a++) {
        const row = projection[a * taps.length + i];
        for (let b = 0; b <= a; b++, at++) {
          kernel[2 * at] += row[2 * (b * taps.length + j)];
          kernel[2 * at + 1] += row[2 * (b * taps.length + j) + 1];
        }
      }
    }),
  );
  scaleInPlace(kernel, 1 / taps.length);
  return kernel;
}
