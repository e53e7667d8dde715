import { InputError, requireOneOf, sameShape, type Shape, showShape } from "@csalsa/core";
import { hasColour, type Layout, type OutputFormat } from "../picture/picture.ts";

/** A format of pixels. One for display holds a single page of unsigned samples, with straight alpha. */
export interface Target {
  readonly format: OutputFormat;
  readonly holds: "pages" | "display";
}

/** How a tensor's axes become pages of pixels. */
export interface Arrangement {
  readonly pages: number;
  readonly height: number;
  readonly width: number;
  /** 1 for grey, 3 for colour; 2 and 4 where an array's last channel is alpha. */
  readonly channels: number;
  readonly channelsLast: boolean;
  readonly note?: string;
}

const ranks: Record<Layout, number | undefined> = { grey: 2, colour: 3, stack: 3, "colour-stack": 4, array: undefined };

export function requireLayoutFits(layout: Layout, shape: Shape, alphaShape: Shape | undefined): void {
  requireOneOf("layout", layout, Object.keys(ranks));
  if ((ranks[layout] ?? shape.length) !== shape.length || (hasColour(layout) && shape[0] !== 3)) {
    throw new InputError(
      `shape ${showShape(shape)} does not fit the layout "${layout}": grey is [H, W], colour [3, H, W], ` +
        "stack [Z, H, W] and colour-stack [3, Z, H, W]",
    );
  }
  const pixels = hasColour(layout) ? shape.slice(1) : shape;
  if (alphaShape && !sameShape(alphaShape, pixels)) {
    throw new InputError(`alpha must have one value a pixel, ${showShape(pixels)}, but is ${showShape(alphaShape)}`);
  }
}

function arrangement(spatial: Shape, channels: number, channelsLast = false, note?: string): Arrangement {
  const [pages, height, width] = [1, 1, 1, ...spatial].slice(-3);
  return { pages, height, width, channels, channelsLast, note };
}

function arrangeArray(onePage: boolean, fullShape: Shape, hasAlpha: boolean): Arrangement | undefined {
  const shape = fullShape.length > 2 ? fullShape.filter((length) => length > 1) : fullShape;
  if (shape.length <= 2) return arrangement(shape, 1);
  if (shape.length > 4) return undefined;
  const [first, last] = [shape[0], shape[shape.length - 1]];
  const taken = (what: string): string => `The array ${showShape(fullShape)} was written as ${what}.`;
  // TIFF can hold [3, H, W] as three pages, which keeps the shape and guesses nothing.
  const colourFirst = !hasAlpha && first === 3 && (onePage || shape.length === 4);
  const colourLast = !hasAlpha && (last === 3 || last === 4);
  if (colourFirst && colourLast) {
    throw new InputError(
      `either the first or the last axis of ${showShape(fullShape)} could be colour. Say which with a layout, ` +
        "or write .npy",
    );
  }
  if (colourFirst) return arrangement(shape.slice(1), 3, false, taken("colour, from its first axis"));
  const channels = colourLast ? (last === 4 ? "colour and alpha" : "colour") : "grey and alpha";
  if (colourLast || (onePage && shape.length === 3 && last === 2 && !hasAlpha)) {
    return arrangement(shape.slice(0, -1), last, true, taken(`${channels}, from its last axis`));
  }
  return shape.length === 3 ? arrangement(shape, 1, false, taken(`${first} pages`)) : undefined;
}

/** Throws if the format cannot hold the shape. */
export function arrange({ format, holds }: Target, shape: Shape, layout: Layout, hasAlpha: boolean): Arrangement {
  const name = `${format.toUpperCase()} cannot hold shape ${showShape(shape)}`;
  if (shape.includes(0)) throw new InputError(`${name}, which has no values. Write .npy or .mat`);
  const found =
    layout === "array"
      ? arrangeArray(holds === "display", shape, hasAlpha)
      : arrangement(hasColour(layout) ? shape.slice(1) : shape, hasColour(layout) ? 3 : 1);
  if (!found) throw new InputError(`${name}, which has too many axes. Write .npy, .mat, .cfl or .nii`);
  if (holds === "display" && found.pages > 1) {
    throw new InputError(`${name}, a stack of ${found.pages} pictures. Write .tif, .npy, .mat or .cfl`);
  }
  return found;
}
