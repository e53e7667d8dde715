import { InputError } from "@csalsa/core";
import type { Outline } from "./format.ts";

/** For formats of one page, in whose shape any long axis is a side. */
export function requireSidesWithin(format: string, longest: number): (outline: Outline) => void {
  return ({ shape }) => {
    const side = Math.max(...shape);
    if (side <= longest) return;
    throw new InputError(`${format} holds at most ${longest} pixels a side, but this has ${side}. Write .png or .tif`);
  };
}
