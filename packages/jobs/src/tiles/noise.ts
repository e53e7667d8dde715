// The noise of the whole picture, which its tiles share.
import { InputError, sizeOf, type Tensor, zeros } from "@csalsa/core";
import { choiceNote, epsilonFor, estimateTaskNoise, leftOutReasons, type Survey, tallyLeftOut } from "@csalsa/imaging";
import { isVolumeOfCounts, surveyCounts } from "@csalsa/imaging";
import { type Box, paste, slabsOf } from "../files/blocks.ts";
import type { Stored } from "../files/stored.ts";
import type { Job } from "../request/job.ts";
import type { Split } from "../request/orders.ts";
import { libraryShape, spatialAxes, toLibrary } from "../task/axes.ts";
import { problemAxes, sharedOptions } from "../task/compose.ts";
import type { Input } from "../task/input.ts";
import { coreOf, partCount } from "./geometry.ts";
import { punch } from "./screen.ts";
import { weightOf } from "./weight.ts";

/** Values that σ is estimated from. The estimate then scatters by about 0.2%. */
const SAMPLE_VALUES = 2 ** 21;
const BLOCK_VALUES = 2 ** 12;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** Blocks from all over the picture, one below the other. Rows of NaN part them, since the estimate skips those. */
function sampleOf(job: Job, input: Input, values: number): Tensor {
  const axes = problemAxes(job, input);
  const spatial = spatialAxes(axes);
  const side = 2 * Math.round(BLOCK_VALUES ** (1 / spatial.length) / 2);
  const grid = input.outline.shape.map((length, axis) => {
    const step = spatial.includes(axis) ? Math.min(side, length) : axes[axis] === "c" ? length : 1;
    return { length: length - (length % step), step, halo: 0 };
  });
  const block = libraryShape(coreOf(grid, 0).shape, axes);
  const [blocks, down] = [partCount(grid), Number(axes.includes("c"))];
  const count = Math.min(blocks, Math.ceil(values / sizeOf(block)));
  const pitch = block[down] + 2 + (block[down] % 2);
  const sample = zeros({ field: input.outline.field, shape: block.with(down, count * pitch) });
  sample.data.fill(NaN);
  for (let i = 0; i < count; i++) {
    const index = Math.floor(((i + ((i * GOLDEN_RATIO) % 1)) * blocks) / count);
    const start = block.map((_, axis) => (axis === down ? i * pitch : 0));
    paste(sample, start, toLibrary(input.read(coreOf(grid, count === blocks ? i : index)), axes));
  }
  return sample;
}

/** How many values the estimate of σ takes. */
export const sampleSize = (memory: number): number => Math.min(SAMPLE_VALUES, memory / 256);

/** Cross-validation keeps about four times as much for each value as the estimate of σ. */
const OF_SAMPLE = 1 / 4;

/**
 * One σ, and one weight or one ε, for the whole picture, from the values that its `codes` do not leave out; and the
 * count of each code.
 */
export async function measure(
  job: Job,
  input: Input,
  codes: Stored,
  { white }: Survey,
  memory: number,
): Promise<{ noise: NonNullable<Split["noise"]>; tally: number[]; notes: string[]; warnings?: string[] }> {
  const { noise, sigma: given, epsilon, strength = 1, bestRadius } = job.settings;
  const tally = leftOutReasons.map(() => 0);
  let sum = 0;
  for (const box of slabsOf(input.outline.shape)) {
    const [values, why] = [input.read(box).data, codes.read(box).data];
    tallyLeftOut(why).forEach((count, code) => (tally[code] += count));
    for (let i = 0; i < why.length; i++) if (why[i] === 0) sum += values[i];
  }
  const [count] = tally;
  if (count === 0) throw new InputError("no pixel was observed: each is NaN, transparent, clipped or outside the mask");
  const poisson = noise === "poisson";

  function read(box?: Box): Tensor {
    const [block, why] = [input.read(box), codes.read(box).data];
    punch(block, (i) => why[i] !== 0);
    return block;
  }
  const options = { ...(await sharedOptions(job, input)), white };
  const survey = poisson ? surveyCounts(sampleOf(job, { ...input, read }, sampleSize(memory)), options) : undefined;
  const facts = { count, mean: sum / count, ...(survey && { countLevels: survey.levels }) };
  const { notes: ofCounts = [], warnings } = survey ?? {};
  const sizes = spatialAxes(problemAxes(job, input)).map((axis) => input.outline.shape[axis]);
  if (poisson && (epsilon !== undefined || (job.task === "deblur" && isVolumeOfCounts(sizes, options)))) {
    return { tally, notes: ofCounts, warnings, noise: { ...facts, ...(epsilon !== undefined && { epsilon }) } };
  }
  const stated = epsilon === undefined ? given : epsilon / epsilonFor(1, count);
  const rough =
    poisson || stated !== undefined
      ? undefined
      : estimateTaskNoise(sampleOf(job, { ...input, read }, sampleSize(memory)), options);
  const guess = { sigma: stated ?? rough?.sigma, noiseFloor: rough?.floor.sigma, white, countLevels: survey?.levels };
  const chooses = epsilon === undefined && guess.sigma !== 0 && (given === undefined || bestRadius);
  const choice = chooses && (await weightOf(job, input, codes, guess, OF_SAMPLE * sampleSize(memory)));
  if (choice) {
    const notes = [...ofCounts, `${choiceNote(choice, rough?.floor, choice.crops)} That holds for all tiles.`];
    const own = { weight: choice.weight / strength ** 2, ...(choice.sigma && { sigma: strength * choice.sigma }) };
    return { tally, notes, warnings, noise: { ...facts, ...own } };
  }
  if (guess.sigma === undefined) return { tally, notes: ofCounts, warnings, noise: facts };
  const notes = rough ? [`σ was estimated as ${Number(rough.sigma.toPrecision(3))} for all tiles.`] : [];
  const sigma = strength * guess.sigma;
  return { tally, notes, noise: { ...facts, sigma, epsilon: epsilonFor(sigma, count) } };
}
