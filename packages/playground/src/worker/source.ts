// The picture that the tasks work on.
import { centerPsf, InputError, sheppLogan, type Tensor } from "csalsa";
import { channelsFirst, decode, type Picture, type PictureToWrite } from "csalsa/io";
import { type Range, rangeOf } from "../pixels.ts";
import { shrink, toGrey } from "../resample.ts";

export interface Source {
  readonly name: string;
  /** Grey [H, W] or colour [3, H, W]. */
  readonly picture: PictureToWrite;
  /** Whether the user has a file of this name that holds exactly this picture. */
  readonly own: boolean;
  /** The values that are drawn black and white. */
  readonly range: Range;
  readonly notes: readonly string[];
}

/** Larger pictures would keep the user waiting after every move of a slider. */
const MAX_VALUES = 1_500_000;
const PHANTOM_SIDE = 256;

/** Whether a PNG holds such a picture's values as they are. */
export const fitsPng = ({ sampleType, range }: PictureToWrite): boolean =>
  (sampleType === "uint8" && range?.[1] === 255) || (sampleType === "uint16" && range?.[1] === 65535);

/** A picture with other values, which a file gives back unchanged: whole numbers for a PNG, or else float64. */
export function withValues(picture: PictureToWrite, tensor: Tensor, alpha = picture.alpha): PictureToWrite {
  const layout = tensor.shape.length === 3 ? "colour" : "grey";
  if (!fitsPng(picture)) return { tensor, layout, sampleType: "float64" };
  const { sampleType, range, transfer, metadata } = picture;
  const data = tensor.data.map((value) => Math.min(range![1], Math.max(0, Math.round(value))));
  return { tensor: { ...tensor, data }, layout, sampleType, range, alpha, transfer, metadata };
}

async function read(file: File): Promise<Picture> {
  const bytes = await file.arrayBuffer().catch(() => {
    throw new InputError(`${file.name} cannot be read. It may be a folder, or may have been moved`);
  });
  return decode(bytes, { name: file.name });
}

/** The tensor as grey [H, W] or colour [3, H, W]. */
function flat(name: string, { tensor, layout }: Picture): Tensor {
  const { field, shape, data } = tensor;
  if (field === "real" && data.length > 0) {
    if (shape.length === 2 || layout === "colour") return tensor;
    if (layout === "array" && shape.length === 3 && shape[2] === 3) return channelsFirst(tensor);
  }
  throw new InputError(
    `${name} holds a ${field} array of shape [${shape.join(", ")}], but the playground takes one grey or colour ` +
      "picture. The csalsa command takes stacks and k-space too",
  );
}

export async function openPicture(file: File, own: boolean): Promise<Source> {
  const { name } = file;
  const picture = await read(file);
  const tensor = flat(name, picture);
  const [height, width] = tensor.shape.slice(-2);
  const factor = Math.ceil(Math.sqrt(tensor.data.length / MAX_VALUES));
  // Deeper pictures seldom fill their range, and would look black.
  const range = picture.sampleType === "uint8" && picture.range ? picture.range : rangeOf(tensor);
  const notes = [...picture.notes];
  if (factor === 1 && tensor === picture.tensor) return { name, picture, own, range, notes };
  if (factor > 1) {
    notes.push(
      `Scaled down ${factor} times from ${width} × ${height} to stay quick; sizes in pixels refer to the smaller ` +
        "picture. The csalsa command works at full size.",
    );
  }
  const smaller = withValues(picture, shrink(tensor, factor), picture.alpha && shrink(picture.alpha, factor));
  const resolution = picture.metadata?.resolution?.map((density) => density / factor);
  const origin = { camera: picture.camera, ...(resolution && { metadata: { ...picture.metadata, resolution } }) };
  return { name, picture: { ...smaller, ...origin }, own: false, range, notes };
}

export function openPhantom(): Source {
  const tensor = sheppLogan(PHANTOM_SIDE);
  return { name: "phantom", picture: withValues({ tensor }, tensor), own: false, range: [0, 1], notes: [] };
}

/** A grey kernel that sums to 1, with its centre in the middle. */
export async function openKernel(file: File): Promise<Tensor> {
  const picture = await read(file);
  const { shape } = picture.tensor;
  const tensor = shape.length === 1 ? { ...picture.tensor, shape: [1, shape[0]] } : picture.tensor;
  const { kernel } = centerPsf(toGrey(flat(file.name, { ...picture, tensor })), 2);
  const total = kernel.data.reduce((sum, tap) => sum + tap, 0);
  if (total > 0 && total < Infinity) return { ...kernel, data: kernel.data.map((tap) => tap / total) };
  throw new InputError(`${file.name}: the values of a kernel must have a positive sum, but theirs is ${total}`);
}
