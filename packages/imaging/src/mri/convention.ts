// Where a k-space has its zero frequency and its picture's origin, and the way to the centred form and back.
import {
  gather,
  indexMap,
  requireOneOf,
  scatter,
  type Shape,
  sizeOf,
  stridesOf,
  type Tensor,
  wrap,
} from "@csalsa/core";
import { marginal, powerOf, type Scan, sharedPattern } from "./sampling.ts";

/**
 * How a k-space comes from its picture x: "centered" is fftshift(fft(ifftshift(x))), "plain" is fft(x),
 * "fftshift" is fftshift(fft(x)), and "ifftshift" is fft(ifftshift(x)).
 */
export type KSpaceConvention = "centered" | "plain" | "fftshift" | "ifftshift";

export interface Origins {
  /** The index of zero frequency along each axis of the grid. */
  readonly echo: readonly number[];
  /** Whether the picture's origin is at index 0, and not at ⌊n/2⌋. */
  readonly corner: boolean;
}

/** An echo has this many times the power of a place where there is none. Scans and photographs have 10³ or more. */
const PEAK = 30;
/**
 * Samples on either side of a place over which its power is taken, so that a hole in the mask does not hide an echo.
 */
const NEAR = 2;
/** An echo that is nearer than this to the centre is left there: estimated maps take up its ramp of phase. */
const LEAST_OFFSET = 6;
/** Shorter axes are too short to tell. */
const SHORTEST = 16;
/** The picture is looked at in this many places along an axis, from as many frequencies on either side. */
const PLACES = 8;
/** Where an object is, there is this many times the energy of the background. Photographs vary by less than 4. */
const CONTRAST = 8;

function echoAlong(power: Float64Array, counts: Float64Array, anywhere: boolean): number {
  const [size, centre] = [power.length, power.length >> 1];
  if (size < SHORTEST) return centre;
  const means = power.map((sum, i) => (counts[i] > 0 ? sum / counts[i] : 0));
  const around = (values: Float64Array, i: number): number[] =>
    Array.from({ length: 2 * NEAR + 1 }, (_, j) => values[wrap(i + j - NEAR, size)]);
  const peak = means.indexOf(Math.max(...means));
  const outdoes = (i: number): boolean => means[peak] > PEAK * Math.max(...around(means, i));
  if (!outdoes(centre)) return centre;
  if (Math.min(peak, size - peak) <= NEAR) return 0;
  // A real picture of stripes has two peaks, and a mask with an empty centre has a false one beside it.
  const dense = [peak, centre].every((i) => !around(counts, i).includes(0));
  return anywhere && dense && Math.abs(peak - centre) >= LEAST_OFFSET && outdoes(2 * centre - peak) ? peak : centre;
}

/** The energy of the blurred picture at even steps along an axis, from its origin on. */
function profile({ y, observed, grid }: Scan, axis: number, echo: readonly number[]): number[] {
  const [stride, total] = [stridesOf(grid)[axis], sizeOf(y.shape)];
  const [coils, near] = [total / sizeOf(grid), grid.map((size) => Math.min(size, PLACES + 1)).with(axis, 1)];
  const starts = indexMap([coils, ...near], [coils, ...grid], (each, i) =>
    each === 0 || each === axis + 1 ? i : wrap(echo[each - 1] + i - (near[each - 1] >> 1), grid[each - 1]),
  );
  return Array.from({ length: PLACES }, (_, place) => {
    const [real, imaginary] = [new Float64Array(starts.length), new Float64Array(starts.length)];
    for (let k = 1 - PLACES; k < PLACES; k++) {
      const [angle, weight] = [(2 * Math.PI * k * place) / PLACES, PLACES - Math.abs(k)];
      const [cosine, sine] = [weight * Math.cos(angle), weight * Math.sin(angle)];
      for (let i = 0, offset = wrap(echo[axis] + k, grid[axis]) * stride; i < starts.length; i++) {
        const at = starts[i] + offset;
        if (observed.data[at] === 0) continue;
        real[i] += cosine * y.data[at] - sine * y.data[total + at];
        imaginary[i] += sine * y.data[at] + cosine * y.data[total + at];
      }
    }
    return real.reduce((sum, value, i) => sum + value * value + imaginary[i] * imaginary[i], 0);
  });
}

export function originsOf(convention: KSpaceConvention, grid: Shape): Origins {
  requireOneOf("convention", convention, ["centered", "plain", "fftshift", "ifftshift"]);
  const shifted = convention === "centered" || convention === "fftshift";
  return {
    echo: grid.map((size) => (shifted ? size >> 1 : 0)),
    corner: convention === "plain" || convention === "fftshift",
  };
}

/**
 * Unless the echo may be `anywhere`, which changes the picture's phase, it is sought only at index 0 and at the centre.
 */
export function findOrigins(scan: Scan, anywhere: boolean): { origins: Origins; notes: string[]; warnings: string[] } {
  const { grid } = scan;
  const [power, { pattern }] = [powerOf(scan), sharedPattern(scan)];
  const echo = grid.map((_, axis) => echoAlong(marginal(power, grid, axis), marginal(pattern, grid, axis), anywhere));
  const long = [...grid.keys()].filter((axis) => grid[axis] >= SHORTEST);
  const profiles = long.map((axis) => profile(scan, axis, echo));
  const far = PLACES / 2;
  const uncentred = long.some((axis) => echo[axis] === 0);
  const corner = uncentred && !profiles.some((each) => each[0] > CONTRAST * each[far]);
  // An axis that is too short to tell follows the others, if they agree.
  const origins = { echo: uncentred && long.every((axis) => echo[axis] === 0) ? echo.fill(0) : echo, corner };
  const note =
    `The k-space is not centred: its zero frequency was found at index ${echo.join(", ")} of ${grid.join(" × ")}` +
    `${corner ? ", and the picture's origin was taken to be its corner, as in a plain FFT" : ""}.`;
  const split = !corner && profiles.some((each) => Math.min(...each.slice(far - 1, far + 2)) > CONTRAST * each[0]);
  const warning =
    "the object lies across the edges of the picture, and its middle is empty. If the k-space is fftshift(fft(x)), " +
    'set convention to "fftshift"; if the picture is right, to "centered"';
  return { origins, notes: isCentred(origins, grid) ? [] : [note], warnings: split ? [warning] : [] };
}

const isCentred = ({ echo, corner }: Origins, grid: Shape): boolean =>
  !corner && echo.every((index, axis) => index === grid[axis] >> 1);

/** Multiplies a centred k-space in place by exp(±2πik⌊n/2⌋/n), which moves its picture by half of each axis. */
function turn({ data }: Tensor, grid: Shape, sign: number): void {
  const [strides, half] = [stridesOf(grid), data.length / 2];
  for (let i = 0, size = sizeOf(grid); i < size; i++) {
    const turns = grid.reduce(
      (sum, n, axis) => sum + ((((Math.floor(i / strides[axis]) % n) - (n >> 1)) * (n >> 1)) % n) / n,
      0,
    );
    const [cosine, sine] = [Math.cos(2 * Math.PI * turns), sign * Math.sin(2 * Math.PI * turns)];
    for (let at = i; at < half; at += size) {
      const real = data[at];
      data[at] = cosine * real - sine * data[half + at];
      data[half + at] = sine * real + cosine * data[half + at];
    }
  }
}

export interface Centring {
  readonly scan: Scan;
  /** From a centred k-space, which it may overwrite, to the form that was given. */
  kSpaceBack(kSpace: Tensor): Tensor;
  patternBack(observed: Tensor<"real">): Tensor<"real">;
}

export function centred(scan: Scan, origins: Origins): Centring {
  const { y, observed, grid } = scan;
  if (isCentred(origins, grid)) return { scan, kSpaceBack: (kSpace) => kSpace, patternBack: (pattern) => pattern };
  const shape = [y.data.length / sizeOf(grid), ...grid];
  const source = (axis: number, i: number): number =>
    axis === 0 ? i : wrap(i - (shape[axis] >> 1) + origins.echo[axis - 1], shape[axis]);
  const indices = indexMap(shape, shape, source);
  const firstPlane = indices.subarray(0, observed.data.length);
  const moved = { ...y, data: gather(y.data, indices) };
  if (origins.corner) turn(moved, grid, 1);
  return {
    scan: { y: moved, observed: { ...observed, data: gather(observed.data, firstPlane) }, grid },
    kSpaceBack(kSpace) {
      if (origins.corner) turn(kSpace, grid, -1);
      return { ...kSpace, data: scatter(kSpace.data, indices, indices.length) };
    },
    patternBack: (pattern) => ({ ...pattern, data: scatter(pattern.data, firstPlane, firstPlane.length) }),
  };
}
