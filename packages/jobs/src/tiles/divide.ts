// Whether a job is one problem or many, and where it is cut.
import { InputError, MAX_HEAP_BYTES, type Shape, showShape } from "@csalsa/core";
import { centerPsf, makePsf } from "@csalsa/imaging";
import type { Request } from "../request/job.ts";
import { restores } from "../request/settings.ts";
import { spatialAxes } from "../task/axes.ts";
import { problemAxes, psfOf } from "../task/compose.ts";
import type { Input } from "../task/input.ts";
import { factorOf } from "../task/result.ts";
import { type Cut, extentOf, type Tiling, uncut } from "./geometry.ts";
import { inBytes, levelsOf, type Need, needOf } from "./memory.ts";

/** In pixels of the result: how far the edge of a tile is felt within it. A hole carries that further. */
const LEAST_HALO = { deblur: 24, denoise: 24, upscale: 24, inpaint: 48 };
/** Larger tiles save little overlap, and leave less to run side by side and to keep after an interruption. */
const PREFERRED_BYTES = 384 * 2 ** 20;
/** Tiles grow beyond that, if they may, until the step is this many halos. */
const PREFERRED_HALOS = 6;
const LEAST_ALIGNMENT = 8;

export interface Division {
  /** Absent if the job is one problem. */
  readonly tiling?: Tiling;
  /** The memory that the largest problem needs. */
  readonly bytes: number;
}

/** The kernel's size along each axis of the input. */
export async function kernelSizes(job: Request, input: Input): Promise<Shape> {
  const spatial = spatialAxes(problemAxes(job, input));
  const psf = await psfOf(job, input);
  const rank = spatial.length;
  const kernel =
    typeof psf === "string" ? makePsf(psf, rank) : psf && centerPsf(psf, rank, job.settings.psfOrigin).kernel;
  const sizes = kernel?.shape ?? [];
  return input.outline.shape.map((_, axis) => {
    return spatial.includes(axis) ? (sizes.at(spatial.indexOf(axis) - spatial.length) ?? 1) : 1;
  });
}

const roundedUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;

/** As few cuts as keep the step within `longest`, evenly spread. Steps are aligned, so that wavelets share one grid. */
function cutOf(length: number, halo: number, longest: number, alignment: number): Cut {
  const count = Math.ceil((length - 2 * halo) / Math.max(longest, halo));
  if (count < 2) return uncut(length);
  return { length, halo, step: roundedUp(Math.max(halo, (length - 2 * halo) / count), alignment) };
}

/** Tiles have unknown boundaries, whatever the picture has. */
export const asTile = <R extends Request>(job: R): R => ({
  ...job,
  settings: { ...job.settings, boundary: undefined },
});

function refusal({ bytes, heapBytes }: Need, memory: number, subject: string, reason: string): InputError {
  const limit =
    bytes > memory ? `--memory is ${inBytes(memory)}` : `${inBytes(heapBytes)} of it within WebAssembly's 4 GiB`;
  const remedy = heapBytes <= MAX_HEAP_BYTES ? "Raise --memory, or try" : "Crop the input, or try";
  return new InputError(
    `${subject} needs about ${inBytes(bytes)} of memory, but ${limit}. ${reason}${remedy} --precision float32`,
  );
}

export async function divide(job: Request, input: Input, memory: number): Promise<Division> {
  const { task, settings } = job;
  const { shape } = input.outline;
  const kernel = await kernelSizes(job, input);
  const fits = ({ bytes, heapBytes }: Need): boolean => bytes <= memory && heapBytes <= MAX_HEAP_BYTES;
  const axes = problemAxes(job, input);
  const slices = shape.map((length, axis) =>
    axes[axis] !== input.axes[axis] ? { length, step: 1, halo: 0 } : uncut(length),
  );
  const tileable = restores(task);
  // A picture that would fit only by the choice of float32 is solved sooner in tiles, and in a quarter of the memory.
  const asAsked = { task, settings: { ...settings, precision: settings.precision ?? "float64" } };
  const whole = needOf(tileable ? asAsked : job, input, extentOf(slices, 0).shape, kernel);
  if (fits(whole)) return { bytes: whole.bytes, ...(axes !== input.axes && { tiling: slices }) };
  if (!tileable) {
    const reason = "It cannot be tiled, since every measurement depends on the whole image. ";
    throw refusal(whole, memory, `${task} of ${showShape(shape)}`, reason);
  }

  const spatial = spatialAxes(axes);
  const least = Math.max(LEAST_HALO[task], 2 * 2 ** levelsOf(job));
  const halos = kernel.map((size) => roundedUp(Math.max(size, least) / factorOf(job), 2));
  // Reference patches stand at every third pixel, and tiles then have those of the whole picture.
  const alignment = Math.max(LEAST_ALIGNMENT * (settings.regularizer === "nonlocal" ? 3 : 1), 2 ** levelsOf(job));
  const preferredStep = PREFERRED_HALOS * Math.max(...halos);
  for (
    let step = roundedUp(Math.max(...shape), alignment);
    ;
    step -= Math.max(alignment, roundedUp(step / 64, alignment))
  ) {
    const tiling = slices.map((cut, axis) =>
      spatial.includes(axis) ? cutOf(cut.length, halos[axis], step, alignment) : cut,
    );
    const tile = extentOf(tiling, 0).shape;
    const need = needOf(asTile(job), input, tile, kernel);
    if (fits(need) && (need.bytes <= PREFERRED_BYTES || step <= preferredStep)) return { tiling, bytes: need.bytes };
    if (step > alignment) continue;
    if (need.bytes < whole.bytes) throw refusal(need, memory, `even a tile of ${showShape(tile)}`, "");
    throw refusal(whole, memory, `${task} of ${showShape(shape)}`, "Tiles with their overlap would be no smaller. ");
  }
}
