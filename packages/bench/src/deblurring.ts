// The TV deblurring problem of the rows that need one of any size.
import { deblurTask, apply, convolution, deblur, type DeblurOptions, makePsf, randomTensor, realSpace } from "csalsa";
import type { TaskResult, TaskRunOptions, Tensor } from "csalsa";
import { inProject } from "./paths.ts";
import type { Side } from "./race.ts";
import { mosaic, read } from "./scale/pictures.ts";

export const BLUR = { psf: "box:9", sigma: 1, boundary: "periodic", threads: 1 } as const;

type Options = Partial<DeblurOptions> & TaskRunOptions<Tensor>;

export const scene = async (side: number): Promise<Tensor> =>
  mosaic(await read(inProject("samples/camera-256.png")), side);

export function withNoise(picture: Tensor, sigma: number): Tensor {
  const noise = randomTensor(picture).data;
  return { ...picture, data: picture.data.map((value, i) => value + sigma * noise[i]) };
}

export async function blurredScene(side: number): Promise<Tensor> {
  const blur = convolution(realSpace([side, side]), makePsf(BLUR.psf));
  return withNoise(apply(blur, (await scene(side)) as Tensor<"real">), BLUR.sigma);
}

/**
 * Deblurs, and calls `tick` after each iteration. It does so through the signal, which the solver reads once an
 * iteration: under `onProgress` the solver would measure itself twice as often as in a plain run.
 */
export function deblurTicking(y: Tensor, options: Options, tick: (iteration: number) => void): TaskResult {
  let iteration = 0;
  const signal = Object.defineProperty(new AbortController().signal, "aborted", {
    get: () => (tick(++iteration), false),
  });
  const result = deblur(y, { ...BLUR, ...options, signal });
  // A run that has converged does not ask again.
  const asked = result.iterations - Number(result.status === "converged");
  if (iteration !== asked) throw new Error(`${iteration} ticks in ${result.iterations} iterations`);
  return result;
}

/** The first iterations touch fresh pages. The count is even, because every second iteration does more. */
const SETTLING = 2;

export function timeIterations(y: Tensor, options: Options): { result: TaskResult; each: number } {
  const ticks: number[] = [];
  const result = deblurTicking(y, options, (iteration) => (ticks[iteration] = performance.now() / 1000));
  const last = ticks.length - 1;
  return { result, each: (ticks[last] - ticks[SETTLING]) / (last - SETTLING) };
}

export function oneIteration(y: Tensor, options: Options = {}): Side {
  const maxIterations = SETTLING + Math.max(4, Math.min(80, 2 * Math.round(1e7 / y.data.length)));
  return { name: "", seconds: () => timeIterations(y, { ...options, tolerance: 0, maxIterations }).each };
}

/** Tasks reuse their last operators, and so their plans. Another problem displaces those, so that planning is timed. */
export function forgetPlans(library = { deblurTask }): void {
  void library.deblurTask([[0]], { psf: [[1]], sigma: 1, boundary: "periodic" }).problem;
}
