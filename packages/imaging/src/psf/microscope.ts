// The PSF of a widefield or a confocal microscope, on the voxels of its pictures.
import {
  InputError,
  requireInteger,
  requireKnown,
  requireOneOf,
  requirePositive,
  type Shape,
  showShape,
  type Tensor,
} from "@csalsa/core";
import { blankPsf } from "./blank.ts";
import { airyRadius, focalDepth, focusOf, type Lens, profileAt, throughPinhole } from "./diffraction.ts";

export interface MicroscopePsfOptions {
  /** Default: "widefield". */
  readonly kind?: "widefield" | "confocal";
  readonly numericalAperture: number;
  /** Of the emitted light, in nanometres. */
  readonly wavelength: number;
  /** Of the immersion medium and of the sample: 1 for air, 1.33 for water, 1.515 for oil. */
  readonly refractiveIndex: number;
  /** In micrometres: [y, x] for the plane in focus, or [z, y, x]. */
  readonly voxelSize: readonly number[];
  /** Confocal only: the pinhole's diameter in Airy units, of 1.22·wavelength/aperture. Default: 1. */
  readonly pinhole?: number;
  /** Confocal only: the wavelength of the laser, in nanometres. Default: `wavelength`. */
  readonly excitation?: number;
  /** Default: odd sides that hold the rings and the cone of light, until those are a faint, even haze. */
  readonly shape?: Shape;
}

/** In Airy radii and in depths of focus. Beyond them no voxel has 1/400 of the peak. */
const REACH = { widefield: { across: 16, along: 6 }, confocal: { across: 6, along: 4 } };
/** Steps of a radial profile in an Airy radius. Linear interpolation then errs by 0.1% of the peak at most. */
const PROFILE_STEPS = 32;
/** Points in an Airy radius over which a pixel is averaged, and the most along its side. */
const [PIXEL_POINTS, MOST_POINTS] = [16, 64];
/** The profile ends here, in Airy radii. In focus it has fallen to 10⁻⁸. */
const FARTHEST = 128;
/** In Airy radii. A pixel beyond these was given in another unit. */
const [FINEST, COARSEST] = [1e-3, 16];
/** Ultraviolet to infrared, in nanometres. */
const [SHORTEST, LONGEST] = [100, 20000];
/** In Airy units. A wider pinhole is as good as none. */
const WIDEST_PINHOLE = 20;

function lensOf({ numericalAperture: aperture, refractiveIndex: index }: MicroscopePsfOptions, light: number): Lens {
  requirePositive("the numerical aperture", aperture);
  if (!(light >= SHORTEST && light <= LONGEST)) {
    throw new InputError(`a wavelength is in nanometres, from ${SHORTEST} to ${LONGEST}, but this one is ${light}`);
  }
  if (!(index >= 1 && index >= aperture && index < Infinity)) {
    throw new InputError(
      `the refractive index must be at least 1 and at least the numerical aperture, ${aperture}, but is ${index}; ` +
        "water has 1.33 and oil 1.515",
    );
  }
  return { aperture, index, wavelength: light / 1000 };
}

function check(options: MicroscopePsfOptions): void {
  const names = ["kind", "numericalAperture", "wavelength", "refractiveIndex", "voxelSize"];
  const { kind = "widefield", voxelSize, pinhole = 1, shape } = options ?? {};
  requireOneOf("microscopePsf: kind", kind, ["widefield", "confocal"]);
  const own = kind === "confocal" ? ["pinhole", "excitation"] : [];
  requireKnown(`a ${kind} PSF`, options ?? {}, [...names, ...own, "shape"]);
  if (voxelSize?.length !== 2 && voxelSize?.length !== 3) {
    throw new InputError(`a ${kind} PSF needs a voxelSize in micrometres, as y,x or z,y,x, but it is ${voxelSize}`);
  }
  voxelSize.forEach((side) => requirePositive("voxelSize", side));
  if (!(pinhole >= 0 && pinhole <= WIDEST_PINHOLE)) {
    throw new InputError(`the pinhole is in Airy units, from 0 to ${WIDEST_PINHOLE}, but is ${pinhole}`);
  }
  if (shape && shape.length !== voxelSize.length) {
    throw new InputError(`microscopePsf: shape needs ${voxelSize.length} axes, as voxelSize has: ${showShape(shape)}`);
  }
  shape?.forEach((side) => requireInteger("microscopePsf: shape", side, 1));
}

/** The default shape. */
export function microscopeShape(options: MicroscopePsfOptions): number[] {
  check(options);
  const { kind = "widefield", voxelSize, wavelength } = options;
  const [lens, { across, along }] = [lensOf(options, wavelength), REACH[kind]];
  const reaches = [along * focalDepth(lens), across * airyRadius(lens), across * airyRadius(lens)];
  return reaches.slice(-voxelSize.length).map((reach, axis) => 2 * Math.ceil(reach / voxelSize[axis]) + 1);
}

/** The radial profile of each plane. A confocal one is the laser's focus times what the pinhole passes. */
function profilesOf(options: MicroscopePsfOptions, depths: number[], step: number, count: number): Float64Array[] {
  const { kind, wavelength, excitation = wavelength, pinhole = 1 } = options;
  const emission = lensOf(options, wavelength);
  if (kind !== "confocal") return focusOf(emission, depths, step, count);
  const radius = (pinhole * airyRadius(emission)) / step;
  const emitted = focusOf(emission, depths, step, count + Math.ceil(radius) + 1);
  return focusOf(lensOf(options, excitation), depths, step, count).map((lit, plane) => {
    const passed = radius > 0 ? throughPinhole(emitted[plane], radius, count) : emitted[plane];
    return lit.map((light, i) => light * passed[i]);
  });
}

/** Along one axis, the squared distances of the points of each pixel from the centre outward, in steps of a profile. */
function pointsAlong(taps: number, side: number): Float64Array[] {
  const length = Math.min(Math.ceil((side * PIXEL_POINTS) / PROFILE_STEPS), MOST_POINTS);
  return Array.from({ length: (taps >> 1) + 1 }, (_, pixel) =>
    Float64Array.from({ length }, (_, k) => (side * (pixel - 0.5 + (k + 0.5) / length)) ** 2),
  );
}

/**
 * The PSF of a microscope without aberrations, from scalar diffraction. It is averaged over the area of each pixel,
 * has its centre at ⌊k/2⌋, and sums to 1.
 *
 * @example
 * microscopePsf({ numericalAperture: 1.4, wavelength: 520, refractiveIndex: 1.515, voxelSize: [0.2, 0.065, 0.065] });
 */
export function microscopePsf(options: MicroscopePsfOptions): Tensor<"real"> {
  const natural = microscopeShape(options);
  const { voxelSize, wavelength, shape = natural } = options;
  const psf = blankPsf(shape, "voxelSize is in micrometres");
  const [[planes, rows, columns], [depth, height, width]] = [shape, voxelSize].map((each) => [1, ...each].slice(-3));
  const airy = airyRadius(lensOf(options, wavelength));
  const step = airy / PROFILE_STEPS;
  const corner = Math.hypot((rows + 1) * height, (columns + 1) * width) / 2;
  const depths = Array.from({ length: (planes >> 1) + 1 }, (_, plane) => plane * depth);
  const [fine, coarse] = [Math.min(height, width) < FINEST * airy, Math.max(height, width) > COARSEST * airy];
  if (fine || coarse || depths.at(-1)! > FARTHEST ** 2 * airy) {
    const size = `${fine ? "smaller" : "larger"} than the PSF`;
    throw new InputError(`voxels of ${voxelSize.join(" × ")} are far ${size}; voxelSize is in micrometres`);
  }
  const profiles = profilesOf(options, depths, step, Math.ceil(Math.min(corner, FARTHEST * airy) / step) + 2);
  const [down, across] = [pointsAlong(rows, height / step), pointsAlong(columns, width / step)];
  // The PSF is its own mirror image along each axis.
  const octant = profiles.map((profile) =>
    down.map((ys) =>
      across.map((xs) => {
        let sum = 0;
        for (const y of ys) for (const x of xs) sum += profileAt(profile, Math.sqrt(y + x));
        return sum;
      }),
    ),
  );
  let [at, total] = [0, 0];
  for (let z = 0; z < planes; z++) {
    for (let y = 0; y < rows; y++) {
      const row = octant[Math.abs(z - (planes >> 1))][Math.abs(y - (rows >> 1))];
      for (let x = 0; x < columns; x++) total += psf.data[at++] = row[Math.abs(x - (columns >> 1))];
    }
  }
  return { ...psf, data: psf.data.map((tap) => tap / total) };
}
