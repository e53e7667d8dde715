// What tiles must know of the whole picture.
import { InputError, showShape, sizeOf, stridesOf, type Tensor, zeros } from "@csalsa/core";
import { epsilonFor, estimateNoise } from "@csalsa/imaging";
import { type Box, paste } from "../files/blocks.ts";
import type { Job } from "../request/job.ts";
import type { Split } from "../request/orders.ts";
import { libraryShape, spatialAxes, toLibrary } from "../task/axes.ts";
import { problemAxes } from "../task/compose.ts";
import type { Input } from "../task/input.ts";
import { coreOf, partCount, slabsOf } from "./geometry.ts";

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

function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum;
}

/** The number and the sum of the observed values of a block. */
export function observedIn(job: Job, { shape, data }: Tensor, { start }: Box): { count: number; sum: number } {
  const size = sizeOf(shape);
  const total = sumOf(data);
  if (data.length === size && Number.isFinite(total)) return { count: size, sum: total };
  let [count, sum] = [0, 0];
  for (let i = 0; i < data.length; i++) {
    if (Number.isFinite(data[i])) {
      if (i >= size) continue;
      count++;
      sum += data[i];
    } else if (job.task !== "inpaint" || !Number.isNaN(data[i])) {
      const place = stridesOf(shape).map((stride, axis) => start[axis] + (Math.floor(i / stride) % shape[axis]));
      throw new InputError(
        `the picture holds ${data[i]} at ${showShape(place)}; replace it, or set it to NaN and inpaint it`,
      );
    }
  }
  return { count, sum };
}

/** One σ and one ε for the whole picture, in which missing pixels are NaN. */
export function survey(job: Job, input: Input, memory: number): NonNullable<Split["noise"]> {
  const { noise, sigma: given, epsilon, strength = 1 } = job.settings;
  let [count, sum] = [0, 0];
  for (const box of slabsOf(input.outline.shape)) {
    const observed = observedIn(job, input.read(box), box);
    [count, sum] = [count + observed.count, sum + observed.sum];
  }
  if (count === 0) throw new InputError("no pixel was observed: each is NaN or outside the mask");
  const facts = { count, mean: sum / count };
  if (noise === "poisson") return { ...facts, ...(epsilon !== undefined && { epsilon }) };
  const options = { channels: input.axes.includes("c"), quantum: input.quantum };
  const estimate = (): number => estimateNoise(sampleOf(job, input, Math.min(SAMPLE_VALUES, memory / 256)), options);
  const sigma = strength * (epsilon === undefined ? (given ?? estimate()) : epsilon / epsilonFor(1, count));
  return { ...facts, sigma, epsilon: epsilonFor(sigma, count) };
}
