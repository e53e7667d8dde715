import type { Tensor } from "@csalsa/core";
import { permuteAxes } from "../binary/axes.ts";
import type { Picture, Quantisation } from "./picture.ts";

function swapLastTwo(values: readonly number[]): number[] {
  return [...values.slice(0, -2), ...values.slice(-2).reverse()];
}

function transposed({ component, table, subsampling }: Quantisation): Quantisation {
  return {
    component,
    table: table.map((_, i) => table[8 * (i & 7) + (i >> 3)]),
    subsampling: swapLastTwo(subsampling),
  };
}

/** The picture as a viewer shows it. Orientations 5 to 8 are transposed before rows or columns are reversed. */
export function upright(picture: Picture, orientation = 1): Picture {
  if (![2, 3, 4, 5, 6, 7, 8].includes(orientation)) return picture;
  const transpose = orientation > 4;
  const [rows, columns] = [[3, 4, 7, 8].includes(orientation), [2, 3, 6, 7].includes(orientation)];
  const resolution = picture.metadata?.resolution;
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
    ...(picture.voxelSize && transpose && { voxelSize: swapLastTwo(picture.voxelSize) }),
    ...(resolution && transpose && { metadata: { ...picture.metadata, resolution: swapLastTwo(resolution) } }),
    ...(picture.quantisation && transpose && { quantisation: picture.quantisation.map(transposed) }),
    notes: [...picture.notes, `The picture was turned upright, as its orientation tag (${orientation}) asks.`],
  };
}
