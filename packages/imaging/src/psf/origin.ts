// A kernel that was made for an FFT has its centre at index 0, and wraps around into the other corners.
import {
  gather,
  indexMap,
  magnitude,
  planesOf,
  requireOneOf,
  type Shape,
  sizeOf,
  stridesOf,
  type Tensor,
} from "@csalsa/core";

/** The tap that stands for no shift: the one at ⌊k/2⌋, or the first. */
export type PsfOrigin = "center" | "corner";

export interface CenteredPsf {
  /** With its centre at ⌊k/2⌋. */
  readonly kernel: Tensor;
  readonly notes: string[];
  readonly warnings: string[];
}

/** Taps below this share of the peak may be the noise of a measured kernel, and do not say where it lies. */
const FAINT = 0.1;
/** A tightly cut ring or a vibration's trace has 2.2 times the moment about its middle that it has about its corners. */
const FAR_MORE_SPREAD = 9;
/** A shorter kernel is as likely to be lopsided as wrapped: [2, 1, 1]. */
const LEAST_SIDE = 5;
/** Empty margins cost time and overlap. This share of the peak is the rounding of float32. */
const EMPTY = 1e-7;

const middleOf = (size: number): number => size >> 1;
const wrapped = (index: number, size: number): number => ((index + middleOf(size)) % size) - middleOf(size);

/** |k| summed over the channels and scaled to a peak of 1, less the dark level that a large, measured kernel may have. */
function weightsOf(kernel: Tensor, size: number): Float64Array {
  const { data } = kernel.field === "complex" ? magnitude(kernel) : kernel;
  const sums = new Float64Array(size);
  for (let i = 0; i < data.length; i++) sums[i % size] += Math.abs(data[i]);
  const most = sums.reduce((a, b) => Math.max(a, b));
  const least = size > LEAST_SIDE ** 2 ? sums.reduce((a, b) => Math.min(a, b)) : 0;
  return sums.map((sum) => (sum - least) / (most - least || 1));
}

/** Σ w·r² and Σ |w − w mirrored|, about the middle and about the corner. */
function evidenceOf(weights: Float64Array, shape: Shape) {
  const strides = stridesOf(shape);
  const [spread, skew] = [
    { center: 0, corner: 0 },
    { center: 0, corner: 0 },
  ];
  let [taps, wraps] = [0, false];
  for (let at = 0; at < weights.length; at++) {
    const weight = weights[at];
    if (weight < FAINT) continue;
    let opposite = 0;
    shape.forEach((size, axis) => {
      const index = Math.floor(at / strides[axis]) % size;
      spread.center += weight * (index - (size - 1) / 2) ** 2;
      spread.corner += weight * wrapped(index, size) ** 2;
      opposite += ((size - index) % size) * strides[axis];
      wraps ||= size > 1 && index === size - 1;
    });
    skew.center += Math.abs(weight - weights[weights.length - 1 - at]);
    skew.corner += Math.abs(weight - weights[opposite]);
    taps++;
  }
  return { spread, skew, taps, wraps };
}

function guessOrigin(weights: Float64Array, shape: Shape): PsfOrigin | "unsure" {
  if (Math.max(...shape) < 3) return "center";
  const { spread, skew, taps, wraps } = evidenceOf(weights, shape);
  const long = Math.max(...shape) >= LEAST_SIDE;
  const hugsCorners = long && spread.center > FAR_MORE_SPREAD * spread.corner;
  const mirrorsInCorner = weights[0] > 0.5 && spread.center > spread.corner && 4 * skew.corner < skew.center;
  if (!hugsCorners && !(mirrorsInCorner && taps > 1)) return "center";
  // Two taps at opposite ends are also a double exposure, and taps in one corner are also a shift.
  return long && wraps && taps > 2 ? "corner" : "unsure";
}

/** The kernel rolled to the middle of the least box that holds it. */
function unwrapped(kernel: Tensor, shape: Shape): Tensor {
  const { data } = kernel;
  const [strides, reach] = [stridesOf(shape), shape.map(() => 0)];
  const least = EMPTY * data.reduce((most, tap) => Math.max(most, Math.abs(tap)), 0);
  for (let at = 0; at < data.length; at++) {
    if (Math.abs(data[at]) <= least) continue;
    shape.forEach((size, axis) => {
      reach[axis] = Math.max(reach[axis], Math.abs(wrapped(Math.floor(at / strides[axis]) % size, size)));
    });
  }
  const sides = shape.map((size, axis) => Math.min(size, 2 * reach[axis] + 1));
  const leading = kernel.shape.slice(0, -shape.length);
  const copies = planesOf(kernel) * sizeOf(leading);
  const indices = indexMap([copies, ...sides], [copies, ...shape], (axis, i) =>
    axis === 0 ? i : (i - middleOf(sides[axis - 1]) + shape[axis - 1]) % shape[axis - 1],
  );
  return { field: kernel.field, shape: [...leading, ...sides], data: gather(data, indices) };
}

const MOVED = "The PSF was centred in its corners, as for an FFT, and was moved to the middle.";
const UNSURE =
  "the PSF's weight lies in its corners, but its centre was taken to be in the middle. If it was made for an FFT, " +
  'set psfOrigin to "corner"; else to "center"';

/**
 * A kernel with its centre at ⌊k/2⌋, as the tasks take it. Its last `rank` axes are spatial.
 * Without an `origin`, one that is plainly centred in its corners is moved, and one that may be gets a warning.
 */
export function centerPsf(kernel: Tensor, rank: number, origin?: PsfOrigin): CenteredPsf {
  if (origin !== undefined) requireOneOf("psfOrigin", origin, ["center", "corner"]);
  const shape = kernel.shape.slice(-rank);
  const found = origin ?? guessOrigin(weightsOf(kernel, sizeOf(shape)), shape);
  if (found === "corner") return { kernel: unwrapped(kernel, shape), notes: origin ? [] : [MOVED], warnings: [] };
  return { kernel, notes: [], warnings: found === "unsure" ? [UNSURE] : [] };
}
