// Programs disagree on whether a mask marks what is kept or what is damaged.
import type { Tensor } from "@csalsa/core";
import { type Box, slabsOf } from "../files/blocks.ts";
import type { Oriented } from "./companions.ts";

/** Nobody restores a picture from fewer of its pixels than this, but a map of specks marks about as many. */
const FEWEST_SAMPLES = 0.02;

/** Boyer and Moore's vote, and a second pass: whether more than half of the values with this mark are the same. */
function mostlyOneValue(input: Oriented, maskUnder: (box: Box) => Tensor, mark: number): boolean {
  function each(visit: (value: number) => void): void {
    for (const box of slabsOf(input.outline.shape)) {
      const [values, marks] = [input.read(box).data, maskUnder(box).data];
      for (let i = 0; i < marks.length; i++) if (marks[i] === mark) visit(values[i]);
    }
  }
  let [leader, lead, balance] = [0, 0, 0];
  each((value) => {
    if (lead === 0) leader = value;
    lead += Object.is(value, leader) ? 1 : -1;
  });
  each((value) => (balance += Object.is(value, leader) ? 1 : -1));
  return balance > 0;
}

/**
 * The share of the pixels that a mask of 0 and 1 keeps, if it looks the wrong way round: it drops most of a picture that
 * is there, and what it keeps is strokes, specks or one flat colour. Samples that are spread at random are none of these.
 */
export function suspectShare(input: Oriented, maskUnder: (box: Box) => Tensor): number | undefined {
  let [all, kept, pairs] = [0, 0, 0];
  const step = input.axes.endsWith("c") ? input.outline.shape.at(-1)! : 1;
  for (const box of slabsOf(input.outline.shape)) {
    const { data } = maskUnder(box);
    all += data.length;
    for (let i = 0; i < data.length; i++) {
      kept += data[i];
      if (i >= step) pairs += data[i] * data[i - step];
    }
  }
  const share = kept / all;
  if (!(share > 0 && share < 1 / 2) || mostlyOneValue(input, maskUnder, 0)) return undefined;
  const clustered = pairs / kept > (1 + share) / 2;
  return clustered || share < FEWEST_SAMPLES || mostlyOneValue(input, maskUnder, 1) ? share : undefined;
}
