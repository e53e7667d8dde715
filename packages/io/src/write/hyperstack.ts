// Pictures whose axes have names, as formats with channels, depth and time take them.
import { type Shape, sizeOf } from "@csalsa/core";
import { permuteAxes } from "../binary/axes.ts";
import { layoutOf, type PictureToWrite } from "../picture/picture.ts";

type Outline = Omit<PictureToWrite, "tensor" | "alpha"> & { readonly shape: Shape; readonly alpha?: object };

const ofLayout = { grey: "yx", colour: "cyx", stack: "zyx", "colour-stack": "czyx", array: undefined };

/**
 * One of c, t, z, y and x for each axis, or `-` for an unknown one of length 1. A lone unknown axis counts as depth.
 * Undefined if that does not settle them all.
 */
export function lettersOf({ shape, layout = "array", axes }: Outline): string | undefined {
  // A picture whose tensor was replaced may still carry the axes of the old one.
  const fits = axes?.length === shape.length && (layout === "array" || axes.replace(/[t?]/, "z") === ofLayout[layout]);
  if (!fits) return ofLayout[layout];
  const letters = axes.replace(/\?/g, (_, axis: number) => (shape[axis] === 1 ? "-" : "z"));
  return /^(?!.*([^-]).*\1)(?=.*y)(?=.*x)[-ctzyx]+$/.test(letters) ? letters : undefined;
}

/** How many frames, slices and channels the pages of a file are, in that order, the channels fastest. */
export interface PageCounts {
  readonly t: number;
  readonly z: number;
  readonly c: number;
}

interface Hyperstack {
  /** The picture's axes in the order of the pages, after the colours if it has them. */
  readonly order: readonly number[];
  readonly colour: boolean;
  readonly counts: PageCounts;
}

/** Undefined for a picture without time or `channelNames`, whose pages need no explanation. */
export function hyperstackOf(outline: Outline): Hyperstack | undefined {
  const { shape, layout = "array", channelNames, alpha } = outline;
  const letters = lettersOf(outline);
  if (!letters || letters.indexOf("y") > letters.indexOf("x")) return undefined;
  const [t, z, channels] = [..."tzc"].map((letter) => shape[letters.indexOf(letter)] ?? 1);
  const named = channelNames?.length === channels;
  const colour = channels === 3 && (!named || alpha !== undefined);
  const c = colour ? 1 : channels;
  if (c > 1 ? !named || alpha : (t === 1 && !(named && channelNames[0])) || (alpha && layout === "array"))
    return undefined;
  const wanted = colour ? "-ctzyx" : "-tzcyx";
  const order = [...shape.keys()].sort((a, b) => wanted.indexOf(letters[a]) - wanted.indexOf(letters[b]));
  return { order, colour, counts: { t, z, c } };
}

/** The same values as a plain stack of pages. */
export function asPages(picture: PictureToWrite, { order, colour, counts }: Hyperstack): PictureToWrite {
  const inOrder = order.every((axis, i) => axis === i) ? picture.tensor : permuteAxes(picture.tensor, order);
  const pages = [sizeOf(Object.values(counts)), ...inOrder.shape.slice(-2)];
  return { ...picture, tensor: { ...inOrder, shape: colour ? [3, ...pages] : pages }, layout: layoutOf(colour, true) };
}
