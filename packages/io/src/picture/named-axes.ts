import type { Field } from "@csalsa/core";
import { layoutOf, type Picture } from "./picture.ts";

/**
 * Values along axes with these letters, of which the last two are `yx`. Other axes of length 1 are dropped.
 * With `colour`, the first axis is red, green and blue.
 */
export function withAxes(
  values: { field: Field; data: Float64Array },
  letters: string,
  lengths: readonly number[],
  colour = false,
): Pick<Picture, "tensor" | "layout" | "axes"> {
  const kept = [...lengths.keys()].filter((axis) => lengths[axis] > 1 || axis >= lengths.length - 2);
  const axes = kept.map((axis) => letters[axis]).join("");
  const pixels = axes.slice(Number(colour));
  return {
    tensor: { field: values.field, shape: kept.map((axis) => lengths[axis]), data: values.data },
    layout: /^[tz?]?yx$/.test(pixels) ? layoutOf(colour, pixels.length === 3) : "array",
    axes,
  };
}
