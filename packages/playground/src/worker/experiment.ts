// From the page's settings to a task. The task is built from the recipe, so that the two cannot differ.
import {
  deblurTask,
  denoiseTask,
  inpaintTask,
  makePsf,
  mriTask,
  type PsfEstimate,
  type Task,
  type Tensor,
} from "csalsa";
import { encodingOf, type PictureToWrite } from "csalsa/io";
import type { Recipe, Settings } from "../protocol.ts";
import { blurred, masked, noisy, observedPixels, scanned } from "./damage.ts";
import { toGrey } from "../resample.ts";
import { fitsPng, type Source, withValues } from "./source.ts";

interface NamedPicture {
  readonly name: string;
  readonly picture: PictureToWrite;
}

/** What was measured, and how. */
interface Measurement {
  readonly input: NamedPicture;
  readonly options?: Recipe["options"];
  readonly arrays?: Readonly<Record<string, NamedPicture>>;
  /** What to show beside the estimate. Default: the input. */
  readonly before?: Tensor;
  /** The right answer, where the damage was simulated. */
  readonly truth?: Tensor;
}

export interface Experiment {
  readonly task: Task;
  readonly recipe: Recipe;
  /** Every file that the recipe reads, the input first. */
  readonly files: readonly NamedPicture[];
  readonly before: Tensor;
  readonly truth?: Tensor;
  /** What is in doubt before the task is asked. */
  readonly warnings: readonly string[];
  readonly estimate?: PsfEstimate;
}

const TASKS = { deblur: deblurTask, inpaint: inpaintTask, denoise: denoiseTask, mri: mriTask };
const OUTCOMES = { deblur: "deblurred", inpaint: "inpainted", denoise: "denoised", mri: "reconstructed" };

/** Browsers rename downloads with unusual names, which would part them from the code that reads them. */
function stemOf({ name }: Source): string {
  const words = name.replace(/\.[^.]*$/, "").match(/[\p{L}\p{N}]+/gu);
  return words ? [...words.join("-")].slice(0, 48).join("") : "picture";
}

function named(source: Source, suffix: string, picture: PictureToWrite): NamedPicture {
  return { name: `${stemOf(source)}-${suffix}.${fitsPng(picture) ? "png" : "tif"}`, picture };
}

const array = (source: Source, suffix: string, tensor: Tensor): NamedPicture => ({
  name: `${stemOf(source)}-${suffix}.npy`,
  picture: { tensor },
});

const untouched = (source: Source): NamedPicture => (source.own ? source : named(source, "input", source.picture));

const sigmaOf = ({ range }: Source, share: number): number => Number((share * (range[1] - range[0])).toPrecision(3));

/** Rounding to whole numbers adds a variance of 1/12. */
const withRounding = ({ picture }: Source, sigma: number): number =>
  fitsPng(picture) ? Number(Math.sqrt(sigma ** 2 + 1 / 12).toPrecision(3)) : sigma;

function damaged(source: Source, suffix: string, noise: number | undefined, distort = (x: Tensor) => x): Measurement {
  if (noise === undefined) return { input: untouched(source) };
  const { picture } = source;
  const data = withValues(picture, noisy(distort(picture.tensor), sigmaOf(source, noise)));
  return { input: named(source, suffix, data), truth: picture.tensor };
}

function measure(source: Source, settings: Settings, kernel: Tensor | undefined): Measurement {
  const { tensor } = source.picture;
  switch (settings.task) {
    case "denoise":
      return damaged(source, "noisy", settings.noise);
    case "deblur": {
      const { psf, noise, transfer } = settings;
      return {
        ...damaged(source, "blurred", noise, (x) => blurred(x, psf ? makePsf(psf) : kernel!)),
        options: {
          ...(psf && { psf }),
          ...(transfer !== "linear" && { transfer }),
          ...(noise && { sigma: withRounding(source, sigmaOf(source, noise)), bestRadius: true }),
        },
        arrays: psf ? {} : { psf: array(source, "kernel", kernel!) },
      };
    }
    case "inpaint": {
      const observed = observedPixels(tensor.shape.slice(-2), settings.painted, settings.lost);
      const mask = named(source, "mask", { tensor: observed, layout: "grey", sampleType: "uint8", range: [0, 255] });
      const before = masked(tensor, observed, source.range[0]);
      return { input: untouched(source), arrays: { mask }, before, truth: tensor };
    }
    case "mri": {
      const [truth, sigma] = [toGrey(tensor), sigmaOf(source, settings.noise)];
      const { kSpace, zeroFilled } = scanned(truth, settings.lines, sigma);
      return {
        input: array(source, "kspace", kSpace),
        options: { real: true, sigma, ...(sigma > 0 && { bestRadius: true }) },
        before: zeroFilled,
        truth,
      };
    }
  }
}

/** What the command reads from such a file. */
export function impliedBy(picture: PictureToWrite, settings: Settings): Recipe["implied"] {
  const { layout, sampleType = "float64", spacing = [], range, compressionNoise: noiseFloor } = picture;
  return {
    ...(noiseFloor && { noiseFloor }),
    ...(range && settings.task === "deblur" && settings.transfer !== "linear" && { white: range[1] }),
    ...(layout === "colour" && { channels: true }),
    ...(sampleType.includes("int") && { quantum: 1 }),
    ...(new Set(spacing).size > 1 && { spacing: spacing.map((step) => step / Math.min(...spacing)) }),
  };
}

/** A blur that the page made itself acted on the values as they are. */
function lightWarnings({ picture }: Source, settings: Settings): string[] {
  const encoding = encodingOf(picture);
  if (!encoding || settings.task !== "deblur" || settings.noise !== undefined || settings.transfer !== "linear")
    return [];
  const choice = encoding.transfer === "srgb" ? "sRGB" : "that gamma";
  return [
    `${encoding.reason}, but its values are taken as linear light. If a lens or motion made the blur, choose ${choice} under Kernel`,
  ];
}

/** From 0 to 1. */
export const opacityOf = ({ alpha, range }: PictureToWrite): Float64Array | undefined =>
  alpha?.data.map((opacity) => opacity / (range?.[1] ?? 1));

/** An `estimate` takes the place of the settings' kernel, and is offered as a file. */
export function prepare(source: Source, settings: Settings, opened?: Tensor, estimate?: PsfEstimate): Experiment {
  const [wanted, kernel] =
    estimate && settings.task === "deblur" ? [{ ...settings, psf: undefined }, estimate.psf] : [settings, opened];
  const { input, options, arrays = {}, before = input.picture.tensor, truth } = measure(source, wanted, kernel);
  const { regularizer } = settings;
  const strength = Number((settings.strength * (estimate?.strength ?? 1)).toPrecision(4));
  const { tensor, alpha, range } = input.picture;
  const opaque = alpha && (range?.[1] ?? 1);
  const eachArray = <T>(pick: (file: NamedPicture) => T): Record<string, T> =>
    Object.fromEntries(Object.entries(arrays).map(([option, file]) => [option, pick(file)]));
  const files = [input, ...Object.values(arrays)];
  const recipe: Recipe = {
    task: settings.task,
    input: input.name,
    output: `${stemOf(source)}-${OUTCOMES[settings.task]}`,
    options: {
      ...options,
      ...(regularizer !== "tv" && { regularizer }),
      ...(strength !== 1 && { strength }),
      ...(!settings.detect && settings.task !== "mri" && { detect: false }),
    },
    arrays: eachArray(({ name }) => name),
    implied: impliedBy(input.picture, settings),
    opaque,
    downloads: files.filter((file) => file !== source).map(({ name }) => name),
  };
  const describe = TASKS[settings.task] as (data: Tensor, options: object) => Task;
  const all = { ...eachArray(({ picture }) => picture.tensor), ...recipe.options, ...recipe.implied };
  const task = describe(tensor, { ...all, alpha: opacityOf(input.picture) });
  const warnings = [...lightWarnings(source, settings), ...(estimate?.warnings ?? [])];
  return { task, recipe, files, before, truth, warnings, estimate };
}
