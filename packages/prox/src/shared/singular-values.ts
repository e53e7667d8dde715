import { dot, planesOf, sizeOf, type Space, type Values } from "@csalsa/core";
import { diagonalize } from "./eigen.ts";
import type { UnitNorm } from "./norm.ts";

/** Rotations converge quadratically, in about ten sweeps. */
const MOST_SWEEPS = 60;
/** A rotation of the Gram matrix and its vectors costs as much as one of rows about this many times as long. */
const WIDE = 4;

/** A complex number, as its real and imaginary parts. */
type Complex = readonly [number, number];

/** Σ a·conj(b), for vectors of `size` real or complex entries. */
function product(a: Float64Array, b: Float64Array, size: number): Complex {
  let imaginary = 0;
  for (let i = size; i < a.length; i++) imaginary += a[i] * b[i - size] - a[i - size] * b[i];
  return [dot(a, b), imaginary];
}

/** out = keep·out + factor·x. `out` may be `x`. */
function addMultiple(out: Float64Array, keep: number, [real, imaginary]: Complex, x: Float64Array, size: number): void {
  if (x.length === size) for (let i = 0; i < size; i++) out[i] = keep * out[i] + real * x[i];
  for (let i = 0, j = size; j < x.length; i++, j++) {
    const [a, b] = [x[i], x[j]];
    out[i] = keep * out[i] + real * a - imaginary * b;
    out[j] = keep * out[j] + real * b + imaginary * a;
  }
}

/** Makes two rows of these squared norms orthogonal by a unitary mix. Returns false if they were so already. */
function rotate(a: Float64Array, b: Float64Array, size: number, first: number, second: number): boolean {
  const [real, imaginary] = product(a, b, size);
  const overlap = Math.hypot(real, imaginary);
  const orthogonal = Number.EPSILON * Math.sqrt(a.length * first) * Math.sqrt(second);
  if (!(overlap > orthogonal)) return false;
  if (imaginary !== 0) addMultiple(b, 0, [real / overlap, imaginary / overlap], b, size);
  const cotangent = (second - first) / (2 * (imaginary === 0 ? real : overlap));
  const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.hypot(1, cotangent));
  const cosine = 1 / Math.hypot(1, tangent);
  for (let i = 0; i < a.length; i++) {
    const own = a[i];
    a[i] = cosine * (own - tangent * b[i]);
    b[i] = cosine * (b[i] + tangent * own);
  }
  return true;
}

/**
 * The singular values of the matrix with these rows of `size` entries, by one-sided Jacobi rotations. It leaves each
 * row as σₖ·vₖᴴ, and those that are mere rounding as zero.
 */
function orthogonalize(rows: readonly Float64Array[], size: number): number[] {
  const squares = rows.map((row) => dot(row, row));
  const negligible = Number.EPSILON ** 2 * squares.reduce((total, each) => total + each, 0);
  for (let sweep = 0, moved = true; moved && sweep < MOST_SWEEPS; sweep++) {
    moved = false;
    for (let i = 0; i < rows.length; i++) {
      for (let j = i + 1; j < rows.length; j++) {
        if (Math.min(squares[i], squares[j]) <= negligible) continue;
        if (!rotate(rows[i], rows[j], size, squares[i], squares[j])) continue;
        [squares[i], squares[j], moved] = [dot(rows[i], rows[i]), dot(rows[j], rows[j]), true];
      }
    }
  }
  return squares.map((each) => (each <= negligible ? 0 : Math.sqrt(each)));
}

/** Mixes real rows by the eigenvectors of their Gram matrix, so that one sweep of rotations is left to do. */
function precondition(rows: readonly Float64Array[]): void {
  const n = rows.length;
  const [gram, vectors, column] = [new Float64Array(n * n), new Float64Array(n * n), new Float64Array(n)];
  rows.forEach((row, i) => {
    for (let j = 0; j <= i; j++) gram[i * n + j] = gram[j * n + i] = dot(row, rows[j]);
  });
  diagonalize(gram, n, vectors);
  for (let at = 0; at < rows[0].length; at++) {
    for (let i = 0; i < n; i++) column[i] = rows[i][at];
    for (let i = 0; i < n; i++) {
      let sum = 0;
      for (let j = 0; j < n; j++) sum += vectors[i * n + j] * column[j];
      rows[i][at] = sum;
    }
  }
}

/** out = Σₖ gainₖ·⟨row, basisₖ⟩·basisₖ */
function filterRow(
  out: Float64Array,
  row: Float64Array,
  basis: readonly Float64Array[],
  gains: readonly number[],
  size: number,
): void {
  out.fill(0);
  gains.forEach((gain, k) => {
    if (gain === 0) return;
    const [real, imaginary] = product(row, basis[k], size);
    addMultiple(out, 1, [gain * real, gain * imaginary], basis[k], size);
  });
}

/** The nuclear norm. It works on the matrix or its transpose, whichever has fewer rows. */
export function sumOfSingularValues(space: Space, rowAxes: number): UnitNorm {
  const [height, width] = [sizeOf(space.shape.slice(0, rowAxes)), sizeOf(space.shape.slice(rowAxes))];
  const [count, size, across, along] = height <= width ? [height, width, width, 1] : [width, height, 1, width];
  const newRow = (): Float64Array => new Float64Array(planesOf(space) * size);
  const [rows, row, filtered] = [Array.from({ length: count }, newRow), newRow(), newRow()];
  const offsets = Int32Array.from(row, (_, j) => (j < size ? j * along : count * size + (j - size) * along));
  const read = (x: Values, i: number, into: Float64Array): void => {
    for (let j = 0; j < into.length; j++) into[j] = x[i * across + offsets[j]];
  };
  const singularValues = (x: Values): number[] => {
    rows.forEach((into, i) => read(x, i, into));
    if (space.field === "real" && size >= WIDE * count) precondition(rows);
    return orthogonalize(rows, size);
  };
  return {
    norm: (x) => singularValues(x).reduce((total, value) => total + value),
    dualNorm: (p) => Math.max(...singularValues(p)),
    shrink(out, x, threshold) {
      const gains = singularValues(x).map((value) => (value <= threshold ? 0 : (1 - threshold / value) / value ** 2));
      for (let i = 0; i < count; i++) {
        read(x, i, row);
        filterRow(filtered, row, rows, gains, size);
        for (let j = 0; j < filtered.length; j++) out[i * across + offsets[j]] = filtered[j];
      }
    },
  };
}
