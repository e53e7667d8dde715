import { InputError, type Tensor } from "@csalsa/core";
import { permuteAxes } from "../binary/axes.ts";
import { hasSignature } from "../binary/bytes.ts";
import type { Picture } from "../picture/picture.ts";
import { openTiff, readDirectory, Tag } from "./directory.ts";

/** For each orientation of TIFF and EXIF: whether to transpose, then whether to reverse the rows and the columns. */
const moves: Record<number, [transpose: boolean, rows: boolean, columns: boolean]> = {
  2: [false, false, true],
  3: [false, true, true],
  4: [false, true, false],
  5: [true, false, false],
  6: [true, false, true],
  7: [true, true, true],
  8: [true, true, false],
};

function swapLastTwo(values: readonly number[]): number[] {
  return [...values.slice(0, -2), ...values.slice(-2).reverse()];
}

/** The picture as a viewer shows it. */
export function upright(picture: Picture, orientation: number | undefined): Picture {
  if (orientation === undefined || !moves[orientation]) return picture;
  const [transpose, rows, columns] = moves[orientation];
  const turn = (tensor: Tensor): Tensor => {
    const axes = [...tensor.shape.keys()];
    const flipped = [...(rows ? [axes.length - 2] : []), ...(columns ? [axes.length - 1] : [])];
    return permuteAxes(tensor, transpose ? swapLastTwo(axes) : axes, flipped);
  };
  return {
    ...picture,
    tensor: turn(picture.tensor),
    ...(picture.alpha && { alpha: turn(picture.alpha) }),
    ...(picture.spacing && transpose && { spacing: swapLastTwo(picture.spacing) }),
    notes: [...picture.notes, `The picture was turned upright, as its orientation tag (${orientation}) asks.`],
  };
}

/** Applies the orientation in an EXIF block, which is laid out like a TIFF file. */
export function uprightByExif(picture: Picture, exif: Uint8Array | undefined): Picture {
  if (!exif) return picture;
  let orientation: number | undefined;
  try {
    const tiff = openTiff(hasSignature(exif, "Exif\0") ? exif.subarray(6) : exif);
    orientation = readDirectory(tiff, tiff.first).number(Tag.orientation);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...picture, notes: [...picture.notes, "The EXIF block is damaged, so its orientation was not applied."] };
  }
  return upright(picture, orientation);
}
