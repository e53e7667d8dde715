// Which values of a mask's file mean "observed". Paint programs smooth a mask's edges, and JPEG makes them ring.
import { magnitude, type Tensor } from "@csalsa/core";
import { slabsOf } from "../files/blocks.ts";
import type { Stored } from "../files/stored.ts";

/** A pixel counts as painted in full within this share of the mask's span. One that is partly covered is damaged. */
const SOFT_MARGIN = 0.02;
/** The same under JPEG's ringing. */
const LOSSY_MARGIN = 0.25;
/** Whole numbers up to this are labels or counts, and no shades of grey. */
const MOST_LABELS = 15;

export interface MaskLevels {
  readonly isObserved: (value: number) => boolean;
  readonly note?: string;
  readonly warning?: string;
}

export const realValues = (tensor: Tensor): Float64Array => (tensor.field === "real" ? tensor : magnitude(tensor)).data;

function forEachValue({ outline, read }: Stored, visit: (value: number) => void): void {
  for (const box of slabsOf(outline.shape)) {
    const values = realValues(read(box));
    for (let i = 0; i < values.length; i++) visit(values[i]);
  }
}

export const plainLevels = (inverted: boolean): MaskLevels => ({ isObserved: (value) => (value === 0) === inverted });

/** With `inverted`, the bright pixels are the missing ones. */
export function levelsOf(mask: Stored, inverted: boolean): MaskLevels {
  const { lossy, format } = mask.outline;
  let [low, high, whole] = [Infinity, -Infinity, true];
  forEachValue(mask, (value) => {
    low = Math.min(low, value);
    high = Math.max(high, value);
    whole &&= Number.isInteger(value);
  });
  if (!(low >= 0 && low < high / 2) || (whole && high <= MOST_LABELS)) return plainLevels(inverted);

  const margin = (lossy ? LOSSY_MARGIN : SOFT_MARGIN) * (high - low);
  const isObserved = (value: number): boolean => (inverted ? value <= low + margin : value >= high - margin);
  const plain = plainLevels(inverted);
  let [observed, disputed] = [0, 0];
  forEachValue(mask, (value) => {
    if (isObserved(value)) observed++;
    if (isObserved(value) !== plain.isObserved(value)) disputed++;
  });
  if (disputed === 0) return plain;
  if (!lossy && !inverted && low === 0 && disputed > observed) {
    const warning =
      "the mask is mostly shades of grey, and every pixel that is not zero was taken as observed. " +
      "If only the white ones are, save --mask in black and white";
    return { ...plain, warning };
  }
  const limit = Number((inverted ? low + margin : high - margin).toPrecision(3));
  const cause = lossy ? `is a lossy ${format.toUpperCase()}` : "has shades of grey";
  return {
    isObserved,
    note: `The mask ${cause}, so values ${inverted ? "above" : "below"} ${limit} mark missing pixels.`,
  };
}
