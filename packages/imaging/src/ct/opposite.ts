// The axis from opposite rays: the view at θ + π is the mirror image about the axis of that at θ. A half turn has one
// such pair, which is extrapolated from its two ends. It holds for a fan, and for an object wider than the detector.
import { type Arc, arcOf, placeIn, type Scan, tiltOf } from "./scan.ts";

export interface AxisEstimate {
  readonly center: number;
  /** Its standard error, in columns. */
  readonly error: number;
}

export interface Match extends AxisEstimate {
  /** The squared difference of opposite views as a share of their variances: 0 if they agree, and 1 if unrelated. */
  readonly mismatch: number;
}

/** Pairs of views that are compared, evenly over the half turn. */
const PAIRS = 24;
/** The angle over which views are fitted by a line. At 8° the tooth's axis moves by 0.4 columns, and at 2° noise doubles. */
const WINDOW = Math.PI / 60;
/** The σ in columns by which views are smoothed. At 1 the error under strong noise is a third larger. */
const BLUR = 2;
/** The stretches of a view whose errors are taken as independent. */
const STRETCHES = 12;
/** The share of the detector on which two views must overlap: a single pair has chance matches on short stretches. */
const LEAST_OVERLAP = { half: 1 / 3, full: 1 / 12 };

/** The views and weights of a straight line's value at an angle, fitted to the `count` nearest. None further than a step beyond the arc. */
function lineAt(arc: Arc, at: number, count: number): [view: number, weight: number][] {
  const { views, angles, step, closed } = arc;
  const [angle, next] = placeIn(arc, at);
  if (!closed && Math.max(angles[0] - angle, angle - angles[angles.length - 1]) > 1.01 * step) return [];
  const first = Math.max(0, Math.min(next - (count >> 1), angles.length - count));
  const near = angles.slice(first, first + count);
  const mean = near.reduce((a, b) => a + b) / near.length;
  const spread = near.reduce((sum, each) => sum + (each - mean) ** 2, 0);
  const slope = spread > 1e-12 ? (angle - mean) / spread : 0;
  return near.map((each, k) => [views[first + k], 1 / near.length + slope * (each - mean)]);
}

/** Under a Gaussian, which is cut at the ends and at NaN. */
function smoothed(values: Float64Array, sigma: number): Float64Array {
  const reach = Math.ceil(2.5 * sigma);
  const taps = Float64Array.from({ length: reach + 1 }, (_, k) => Math.exp(-((k / sigma) ** 2) / 2));
  return values.map((value, i) => {
    let [sum, weight] = [value, 1];
    const most = Math.min(reach, i, values.length - 1 - i);
    for (let k = 1; k <= most && !Number.isNaN(values[i - k] + values[i + k]); k++) {
      sum += taps[k] * (values[i - k] + values[i + k]);
      weight += 2 * taps[k];
    }
    return sum / weight;
  });
}

type Pair = readonly [Float64Array, Float64Array];

/** Parallel views and their opposites, with NaN for the rays that were not measured. */
function pairsOf(sinogram: Float64Array, scan: Scan, arc: Arc): Pair[] {
  const { angles } = arc;
  const [from, to] = [angles[0], angles[angles.length - 1]];
  const count = Math.max(2, Math.round((WINDOW * angles.length) / (to - from)));
  function viewAt(angle: number): Float64Array {
    const parallel = scan.source === undefined ? lineAt(arc, angle, count) : undefined;
    const view = Float64Array.from({ length: scan.bins }, (_, column) => {
      const line = parallel ?? lineAt(arc, angle - tiltOf(scan, column), count);
      return line.reduce(
        (sum, [row, weight]) => sum + weight * sinogram[row * scan.bins + column],
        line.length ? 0 : NaN,
      );
    });
    return smoothed(view, Math.max(BLUR, scan.bins / 256));
  }
  const seam = (from + to - Math.PI) / 2;
  const isSeen = (angle: number): boolean => scan.source !== undefined || lineAt(arc, angle, count).length > 0;
  const pairs = Array.from({ length: PAIRS }, (_, k) => seam + (Math.PI * k) / PAIRS)
    .filter((angle) => isSeen(angle) && isSeen(angle + Math.PI))
    .map((angle): Pair => [viewAt(angle), viewAt(angle + Math.PI)]);
  return pairs.filter((pair) => pair.every((view) => view.some((value) => !Number.isNaN(value))));
}

/** The mismatch about column twice/2, or 1 if fewer than `least` rays have an opposite. */
function mismatchAt(pairs: readonly Pair[], twice: number, least: number): number {
  let [count, sumOne, sumOther, squares, products] = [0, 0, 0, 0, 0];
  for (const [one, other] of pairs) {
    for (let i = Math.max(0, twice - one.length + 1); i <= Math.min(twice, one.length - 1); i++) {
      const a = one[i];
      const b = other[twice - i];
      if (Number.isNaN(a + b)) continue;
      count++;
      sumOne += a;
      sumOther += b;
      squares += a * a + b * b;
      products += a * b;
    }
  }
  const variances = squares - (sumOne ** 2 + sumOther ** 2) / count;
  if (count < least || !(variances > 1e-9 * squares)) return 1;
  return 1 - (2 * (products - (sumOne * sumOther) / count)) / variances;
}

/** The standard error of the shift, from how the stretches of the views disagree about it. */
function errorAt(pairs: readonly Pair[], twice: number, center: number): number {
  const stretch = Math.ceil(pairs[0][0].length / STRETCHES);
  let [scatter, stiffness] = [0, 0];
  for (const [one, other] of pairs) {
    for (let i = 1, pull = 0; i < one.length; i++) {
      const [own, mirrored] = [(one[i + 1] - one[i - 1]) / 2, (other[twice - i - 1] - other[twice - i + 1]) / 2];
      const slope = (own + mirrored) / 2;
      const miss = one[i] - other[twice - i] + (2 * center - twice) * slope;
      if (!Number.isNaN(miss)) [pull, stiffness] = [pull + miss * slope, stiffness + own * mirrored];
      if (i % stretch === 0 || i === one.length - 1) [scatter, pull] = [scatter + pull ** 2, 0];
    }
  }
  return stiffness > 0 ? Math.sqrt(scatter) / stiffness / 2 : Infinity;
}

function bestMatch(sinogram: Float64Array, scan: Scan, arc: Arc): Match | undefined {
  const pairs = pairsOf(sinogram, scan, arc);
  if (pairs.length === 0) return undefined;
  const least = scan.bins * (arc.closed ? PAIRS * LEAST_OVERLAP.full : LEAST_OVERLAP.half);
  const all = Array.from({ length: 2 * scan.bins - 1 }, (_, twice) => mismatchAt(pairs, twice, least));
  const twice = all.reduce((best, each, k) => (each < all[best] ? k : best), 0);
  const [before, mismatch, after] = [all[twice - 1], all[twice], all[twice + 1]];
  if (!(before < 1 && after < 1)) return undefined;
  const center = (twice + (before - after) / (2 * (before + after - 2 * mismatch))) / 2;
  return { center, error: errorAt(pairs, twice, center), mismatch };
}

/** Nothing if no rays are opposite, or none agree. A fan's tilts depend on the axis, so it is matched twice. */
export function matchOpposites(sinogram: Float64Array, scan: Scan): Match | undefined {
  const arc = arcOf(scan.radians);
  if (!(arc.step > 0)) return undefined;
  const first = bestMatch(sinogram, scan, arc);
  return first && scan.source !== undefined ? bestMatch(sinogram, { ...scan, center: first.center }, arc) : first;
}
