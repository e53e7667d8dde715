import type { Tensor } from "@csalsa/core";
import { leftOutReasons, tallyLeftOut } from "@csalsa/imaging";
import type { Box } from "../files/blocks.ts";
import type { Stored } from "../files/stored.ts";
import { punch } from "./screen.ts";

/** For each code, whether the value under it means nothing at all. */
const HIDDEN = leftOutReasons.map((reason) => reason === "masked" || reason === "transparent");

/** A box of the picture with NaN for what is hidden, why each of its values is left out, and how many are not. */
export function readTile(
  source: Pick<Stored, "read">,
  leftOut: Stored,
  box: Box,
): { block: Tensor; codes: Tensor; count: number } {
  const [block, codes] = [source.read(box), leftOut.read(box)];
  const [count] = tallyLeftOut(codes.data);
  if (count < codes.data.length) punch(block, (i) => HIDDEN[codes.data[i]]);
  return { block, codes, count };
}
