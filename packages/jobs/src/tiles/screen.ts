// Finds what is left out once, for the whole picture, so that tiles agree where they overlap.
import { existsSync } from "node:fs";
import { InputError, type Shape, showShape, sizeOf, stridesOf, type Tensor } from "@csalsa/core";
import { findLeftOut, type Survey, surveyPicture } from "@csalsa/imaging";
import { type Box, cut, enlarged, within } from "../files/blocks.ts";
import { writeNpyBlocks } from "../files/npy-blocks.ts";
import type { Job } from "../request/job.ts";
import { fileShape, libraryShape, toFile, toLibrary } from "../task/axes.ts";
import { coverOf, problemAxes, sharedOptions } from "../task/compose.ts";
import type { Input } from "../task/input.ts";
import { factorOf } from "../task/result.ts";
import { coresOf, extentOf, type Tiling } from "./geometry.ts";

/** The library would give the place within its block. */
function requireNoInfinity({ shape, data }: Tensor, { start }: Box): void {
  if (!data.includes(Infinity) && !data.includes(-Infinity)) return;
  const at = data.findIndex((value) => Math.abs(value) === Infinity);
  const place = stridesOf(shape).map((stride, axis) => start[axis] + (Math.floor(at / stride) % shape[axis]));
  throw new InputError(
    `the picture holds ${data[at]} at ${showShape(place)}; set it to NaN, or to 0 in the mask, to have it filled in`,
  );
}

/** Sets values to NaN in place, wherever `isHole` holds of their index. */
export function punch({ shape, data }: Tensor, isHole: (index: number) => boolean): void {
  const size = sizeOf(shape);
  for (let i = 0; i < size; i++) if (isHole(i)) data[i] = data[i + data.length - size] = NaN;
}

/** The input as the library reads it in blocks. */
export function blocksOf(input: Input): { shape: Shape; read(first: Shape, shape: Shape): Tensor } {
  const { axes, mask, alpha } = input;
  function read(first: Shape, shape: Shape): Tensor {
    const start = fileShape(first, axes).map((index, axis) => (axes[axis] === "-" ? 0 : index));
    const box = { start, shape: fileShape(shape, axes) };
    const block = input.read(box);
    for (const cover of [mask?.under(box), alpha && enlarged(alpha(box), box.shape)]) {
      if (cover) punch(block, (i) => cover.data[i] === 0);
    }
    requireNoInfinity(block, box);
    return toLibrary(block, axes);
  }
  return { shape: libraryShape(input.outline.shape, axes), read };
}

/** The levels and bars of the whole picture, or of all slices of a stack. */
export async function surveyOf(job: Job, input: Input): Promise<Survey> {
  return surveyPicture(blocksOf(input), await sharedOptions(job, input));
}

/** Stores why each value is left out, as the library's codes, unless an earlier run did. */
export async function storeCodes(job: Job, input: Input, tiling: Tiling, survey: Survey, path: string): Promise<void> {
  if (existsSync(path)) return;
  const axes = problemAxes(job, input);
  const options = { ...(await sharedOptions(job, input)), survey, factor: factorOf(job) };
  function codesIn(core: Box, index: number): Tensor {
    const box = extentOf(tiling, index);
    const own = { ...coverOf(input, axes, box), origin: libraryShape(box.start, axes) };
    return cut(toFile(findLeftOut(toLibrary(input.read(box), axes), { ...options, ...own }), axes), within(box, core));
  }
  await writeNpyBlocks(
    { path, field: "real", shape: input.outline.shape, sampleType: "uint8" },
    coresOf(tiling),
    codesIn,
  );
}
