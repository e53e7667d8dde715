// ESPIRiT (Uecker and others, 2014): at each pixel, the sensitivities are the eigenvector of eigenvalue 1 of a matrix
// that the centre of k-space gives. They are smooth, so they are found on a coarse grid.
import { dot, type Shape, sizeOf, type Tensor } from "@csalsa/core";
import { kindOf } from "./calibration.ts";
import { interpolated } from "./interpolate.ts";
import { addInner, addScaled, entriesOf, factorize, scaleInPlace, solveLower, solveUpper } from "./matrices.ts";
import { vector, type Vector } from "./matrices.ts";
import { consistencyKernel, type Subspace, subspaceOf } from "./subspace.ts";

/** Points along an axis. On a slice, 32 leave errors up to 10 dB larger, and 96 at most 1 dB smaller. */
const GRID = { slice: 48, volume: 24 };
/** Of inverse iteration. Eight gain 0.2 dB at most. */
const STEPS = 3;

export interface EspiritMaps {
  /** Complex, [coils, ...shape], with Σ|s|² = 1 at every pixel. They hold the phase of the blurred picture. */
  readonly maps: Tensor<"complex">;
  /** For each pixel: near 1 where there is an object, and lower where there is none. */
  readonly eigenvalues: Float64Array;
}

/**
 * The values on a centred grid, in row-major order, of a Fourier series whose coefficients are vectors in a centred
 * box.
 */
function* series(coefficients: Vector, [width, ...box]: Shape, [size, ...grid]: Shape): Generator<Vector> {
  const length = coefficients.length / width;
  const parts = Array.from({ length: width }, (_, k) => coefficients.subarray(k * length, (k + 1) * length));
  const sum = new Float64Array(length);
  for (let i = 0; i < size; i++) {
    sum.fill(0);
    for (let k = 0; k < width; k++) {
      const angle = (2 * Math.PI * (k - (width >> 1)) * (i - (size >> 1))) / size;
      addScaled(sum, Math.cos(angle), Math.sin(angle), parts[k]);
    }
    if (box.length > 0) yield* series(sum, box, grid);
    else yield sum;
  }
}

/** The samples with the coils last, under a cosine window. A triangular one blurs the phase, and loses up to 0.4 dB. */
function windowed(calibration: Tensor): Vector {
  const [coils, ...box] = calibration.shape;
  const cosine = (i: number, width: number): number => Math.cos((Math.PI * (i - (width >> 1))) / (width + 1));
  const window = box.reduce(
    (partial, width) => partial.flatMap((weight) => Array.from({ length: width }, (_, i) => weight * cosine(i, width))),
    [1],
  );
  const order = new Int32Array(coils * window.length).map(
    (_, i) => (i % coils) * window.length + Math.floor(i / coils),
  );
  return entriesOf(calibration, order).map((value, i) => value * window[Math.floor(i / (2 * coils))]);
}

/**
 * Turns x into the leading eigenvector of a matrix whose eigenvalues are below 1, by inverse iteration. Returns its
 * eigenvalue.
 */
function leadingEigenvector(triangle: Vector, x: Vector, room: readonly Vector[]): number {
  const shift = 1 + 1e-6;
  for (let i = 0, at = 0; i < room.length; i++) {
    for (let j = 0; j < 2 * (i + 1); j++) room[i][j] = -triangle[at++];
    room[i][2 * i] += shift;
  }
  factorize(room);
  let growth = Math.sqrt(dot(x, x));
  if (growth === 0) growth = x[0] = 1;
  for (let step = 0; step < STEPS; step++) {
    scaleInPlace(x, 1 / growth);
    solveLower(room, x);
    solveUpper(room, x);
    growth = Math.sqrt(dot(x, x));
  }
  scaleInPlace(x, 1 / growth);
  return shift - 1 / growth;
}

/** {@link espirit}, from the subspace of the calibration samples. */
export function mapsOf(subspace: Subspace, calibration: Tensor, shape: Shape): EspiritMaps {
  const [coils, ...box] = calibration.shape;
  const grid = shape.map((size) => Math.min(size, GRID[kindOf(shape)]));
  const span = subspace.widths.map((width) => 2 * width - 1);
  const matrices = series(consistencyKernel(subspace), span, grid);
  const room = Array.from({ length: coils }, () => vector(coils));
  const stride = 2 * coils + 3;
  const points = new Float64Array(sizeOf(grid) * stride);
  let at = 0;
  for (const blurred of series(windowed(calibration), box, grid)) {
    const point = points.subarray(at, (at += stride));
    const direction = point.subarray(0, 2 * coils);
    direction.set(blurred);
    point[stride - 1] = leadingEigenvector(matrices.next().value as Vector, direction, room);
    addInner(point, coils, direction, blurred);
  }
  return interpolated(points, grid, shape, coils);
}

/**
 * The sensitivities for a picture of this `shape`. `calibration` is complex, [coils, ...box]: the fully sampled centre
 * of a centred k-space, with its origin at ⌊box/2⌋. About 24 samples along an axis suit a slice, and 16 a volume.
 * `sigma` is its noise, if that is known.
 */
export function espirit(calibration: Tensor, shape: Shape, sigma = 0): EspiritMaps {
  return mapsOf(subspaceOf(calibration, sigma), calibration, shape);
}
