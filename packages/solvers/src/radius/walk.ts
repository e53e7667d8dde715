// The search for the weight λ of the data, from plain numbers. It steps by octaves until the predicted error stops falling:
//
//     σ unknown    misfit/(1 − freedom)²         generalised cross-validation (Golub, Heath and Wahba)
//     σ known      misfit + 2σ²·freedom          Stein's unbiased estimate
//
// The figures are from 13 of scikit-image's pictures under 3 levels of noise, 4 blurs and 3 kernels that are 5% off.

/** The fit under one weight, for each real value of the data. */
export interface Point {
  /** log₂ of the weight. */
  readonly octave: number;
  /** The mean squared residual. */
  readonly misfit: number;
  /** The degrees of freedom: the share of the noise that the fit follows. */
  readonly freedom: number;
}

export interface Noise {
  /** The variance, if it is known. */
  readonly variance?: number;
  /** What it is at least. */
  readonly least: number;
  /** Whether errors of the operator add to it. */
  readonly inexact: boolean;
  /** The octave of the natural weight at variance 1. That weight is inversely proportional to σ. */
  readonly natural: number;
}

export interface Choice {
  readonly octave: number;
  /** The variance of the noise that this weight implies. */
  readonly variance: number;
  /** Whether the least variance decided, and not the predicted error. */
  readonly floored: boolean;
}

/**
 * An octave must lower the log of the predicted error by this times freedom·(1 − freedom), since its minimum is flat.
 * On the rough side of it a wrong kernel rings: twice the gain wins such kernels 0.1 dB, and costs right ones 0.07.
 */
const LEAST_GAIN = { exact: 0.1, inexact: 0.2 };
/** While the error falls by more than this in an octave, its minimum is over two octaves away, and the step doubles. */
const STEEP = 0.5;
/**
 * Where the picture is nearly blank, or all its crops are, the error has no minimum and what little it shows would be
 * wiped out. So the weight is at most this many octaves below the natural one, as the best of a photograph always was.
 */
const MOST_BELOW = 2;
/** Data without noise have no minimum. So many steps reach a weight at which the fit is exact to rounding. */
const MOST_POINTS = 12;
/** An estimate of the freedom can reach 1, where the error is 0/0. */
const LEAST_SPARE = 1e-3;

const spareOf = ({ freedom }: Point): number => Math.min(1, Math.max(LEAST_SPARE, 1 - freedom));

/** Wahba's estimate. Within 4% of σ at the best weight, it falls as the weight rises. */
const varianceOf = (point: Point): number => point.misfit / spareOf(point);

const lowestOctave = (variance: number, noise: Noise): number =>
  noise.natural - Math.log2(noise.variance ?? Math.max(variance, noise.least)) / 2 - MOST_BELOW;

/** How the log of the predicted error changes in an octave, between two points. */
function slopeOf(a: Point, b: Point, { variance, inexact }: Noise): number {
  const error = (point: Point): number =>
    variance === undefined ? varianceOf(point) / spareOf(point) : point.misfit + 2 * variance * point.freedom;
  const spare = (spareOf(a) + spareOf(b)) / 2;
  return (
    (Math.log(error(b) / error(a)) / (b.octave - a.octave) || 0) +
    (inexact ? LEAST_GAIN.inexact : LEAST_GAIN.exact) * spare * (1 - spare)
  );
}

/** Where the line through the values first rises to zero, or the end that is nearest to that. */
function crossing(places: readonly number[], values: readonly number[]): number {
  const i = values.findIndex((value) => value >= 0);
  if (i <= 0) return places.at(i) as number;
  return places[i] - ((places[i] - places[i - 1]) * values[i]) / (values[i] - values[i - 1]);
}

const slopesOf = (points: readonly Point[], noise: Noise): number[] =>
  points.slice(1).map((point, i) => slopeOf(points[i], point, noise));

/** The octave to try next, or nothing if the choice lies among these points. They are in rising order. */
export function nextOctave(points: readonly Point[], noise: Noise): number | undefined {
  const [first, last, slopes] = [points[0], points.at(-1) as Point, slopesOf(points, noise)];
  if (points.length >= MOST_POINTS) return undefined;
  if (varianceOf(first) < noise.least || slopes[0] >= 0) {
    const step = points.length > 3 || slopes[0] > STEEP ? 2 : 1;
    return first.octave > lowestOctave(varianceOf(first), noise) ? first.octave - step : undefined;
  }
  // A slope belongs to the middle of its step, so the floor ends the walk only once that is beyond it.
  const middle = Math.sqrt(varianceOf(last)) * Math.sqrt(varianceOf(points.at(-2) ?? last));
  if (middle <= noise.least || slopes.some((slope) => slope >= 0)) return undefined;
  return last.octave + ((slopes.at(-1) ?? 0) < -STEEP ? 2 : 1);
}

export function choiceAmong(points: readonly Point[], noise: Noise): Choice {
  const [octaves, slopes] = [points.map(({ octave }) => octave), slopesOf(points, noise)];
  const logs = points.map((point) => Math.log(Math.max(varianceOf(point), Number.MIN_VALUE)));
  const middles = slopes.map((_, i) => (octaves[i] + octaves[i + 1]) / 2);
  const varianceAt = (octave: number): number =>
    Math.exp(
      crossing(
        logs,
        octaves.map((each) => each - octave),
      ),
    );
  const best = slopes[0] >= 0 ? octaves[0] : slopes.some((slope) => slope >= 0) ? crossing(middles, slopes) : Infinity;
  const most = crossing(
    octaves,
    logs.map((log) => Math.log(noise.least) - log),
  );
  const variance = varianceAt(Math.min(best, most));
  const lowest = Math.min(lowestOctave(variance, noise), octaves.at(-1) as number);
  return {
    octave: Math.max(Math.min(best, most), lowest),
    variance: noise.variance ?? Math.max(variance, noise.least),
    floored: most < best && variance <= noise.least * (1 + 1e-9),
  };
}
