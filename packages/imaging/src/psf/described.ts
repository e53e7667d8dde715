// A microscope in a few words, as in "confocal:1.4,520,1.515".
import { InputError, type Shape, type Tensor } from "@csalsa/core";
import { microscopePsf, type MicroscopePsfOptions, microscopeShape } from "./microscope.ts";

export const MICROSCOPE_FORMS = "widefield:1.4,520,1.515 or confocal:1.4,520,1.515 (aperture, nanometres, index)";

/** Whether the text names a kind of microscope. Its numbers may still be wrong. */
export const isMicroscope = (text: string): boolean => /^\s*(widefield|confocal)\s*(:|$)/i.test(text);

/** One for each channel. Slashes part the values of a number that differs between the channels. */
function microscopesIn(description: string, voxelSize: readonly number[]): MicroscopePsfOptions[] {
  const [name, list = "", ...rest] = description.toLowerCase().split(":");
  const kind = name.trim() as "widefield" | "confocal";
  const fields = list.split(",").map((field) => field.split("/").map((text) => (text.trim() ? Number(text) : NaN)));
  const channels = Math.max(...fields.map(({ length }) => length));
  const sound = (values: number[]): boolean => [1, channels].includes(values.length) && values.every(Number.isFinite);
  if (rest.length > 0 || fields.length < 3 || fields.length > (kind === "confocal" ? 5 : 3) || !fields.every(sound)) {
    throw new InputError(
      `a microscope is described like ${MICROSCOPE_FORMS}; a confocal one may add its pinhole in Airy units and the ` +
        `wavelength of its laser. This is ${JSON.stringify(description)}`,
    );
  }
  return Array.from({ length: channels }, (_, channel) => {
    const [numericalAperture, wavelength, refractiveIndex, pinhole, excitation] = fields.map(
      (values) => values[channel % values.length],
    );
    const own = kind === "confocal" && { pinhole, excitation };
    return { kind, numericalAperture, wavelength, refractiveIndex, voxelSize, ...own };
  });
}

/** Its PSF, no larger than a picture of the size `within`. If the channels differ, a first axis holds theirs. */
export function describedMicroscope(
  description: string,
  rank: number,
  voxelSize?: readonly number[],
  within?: Shape,
): Tensor<"real"> {
  if (rank !== 2 && rank !== 3) throw new InputError(`a microscope's PSF has 2 or 3 axes, but the picture has ${rank}`);
  if (voxelSize?.length !== rank) {
    throw new InputError(
      `a microscope's PSF needs the sides of a voxel; give voxelSize in micrometres, as ${rank > 2 ? "z," : ""}y,x`,
    );
  }
  const microscopes = microscopesIn(description, voxelSize);
  const shapes = microscopes.map(microscopeShape);
  const shape = voxelSize.map((_, axis) =>
    Math.min(Math.max(...shapes.map((each) => each[axis])), within ? (within[axis] - 1) | 1 : Infinity),
  );
  const kernels = microscopes.map((microscope) => microscopePsf({ ...microscope, shape }));
  if (kernels.length === 1) return kernels[0];
  const data = new Float64Array(kernels.length * kernels[0].data.length);
  kernels.forEach((kernel, channel) => data.set(kernel.data, channel * kernel.data.length));
  return { field: "real", shape: [kernels.length, ...shape], data };
}
