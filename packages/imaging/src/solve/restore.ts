// What the tasks on pictures share: values that are not data are left out, and blur is undone in linear light.
import { type ArrayInput, type LikeInput, likeInput, type Tensor } from "@csalsa/core";
import { enlargedAlpha, withAlpha } from "../model/alpha.ts";
import { fillHoles } from "../model/fill.ts";
import { CLIPPED, FRAME, leftOutNotes, tally, TRANSPARENT, USED } from "../model/left-out.ts";
import { addBackground, type Measurement } from "../model/measurement.ts";
import { type Picture, requireSomeData, without } from "../model/missing.ts";
import type { PictureOptions } from "../model/options.ts";
import { curveFor, linearLight } from "../model/light.ts";
import { blurs } from "../model/optics.ts";
import { checkCamera, inPhotons } from "../model/photons.ts";
import { surveyCounts } from "../noise/counts.ts";
import { noiseOfPicture } from "../noise/estimate.ts";
import { anchorsOf } from "../screen/anchors.ts";
import { screen } from "../screen/screen.ts";
import { keepFrame, keepHighlights } from "../screen/keep.ts";
import { assemble, type Model } from "./assemble.ts";
import { cropped, type CroppedModel, masked } from "./cropped.ts";
import type { Part } from "./formulate.ts";
import { review } from "./review.ts";
import type { Task } from "./task.ts";

export interface PictureModel
  extends
    Omit<Model, "start" | "estimateNoise" | "crops" | "measured" | "inexact" | "volume" | "varies">,
    CroppedModel {
  /** From the picture, with any margin, to all of the data. */
  readonly operator: Model["operator"];
  /** Whether `isVolumeOfCounts` holds. */
  readonly isVolume?: boolean;
}

/** The data that are fitted: those that are used, and the guess at the anchors. */
function fitted(picture: Picture, anchors: Uint8Array | undefined, guess: () => Tensor): Measurement {
  const { y, codes } = picture;
  const anchored = anchors?.includes(1) ? guess().data : undefined;
  const [data, pattern] = [anchored ? y.data.slice() : y.data, new Float64Array(codes.length)];
  let count = 0;
  for (let i = 0; i < codes.length; i++) {
    if (codes[i] === USED) pattern[i] = 1;
    else if (anchored && anchors?.[i]) [pattern[i], data[i], count] = [1, anchored[i], count + 1];
  }
  return { ...picture, y: { ...y, data }, observed: { field: "real", shape: y.shape, data: pattern }, anchors: count };
}

/** Poisson data as photons, and what they say of their camera unless the whole picture has said that. */
function counted(picture: Picture, options: PictureOptions) {
  const { countLevels: known } = options;
  const survey = known
    ? { levels: known, notes: [], warnings: [] }
    : surveyCounts(
        without(picture, () => true),
        { ...options, channels: picture.channels },
      );
  const photons = inPhotons(picture.y, options, survey.levels.readNoise);
  return { ...survey, ...photons, notes: [...photons.notes, ...survey.notes] };
}

export function restore<Input extends ArrayInput>(
  input: Input,
  picture: Picture,
  model: PictureModel,
  options: PictureOptions,
): Task<LikeInput<Input>> {
  const { y, channels, codes } = picture;
  const { optics, start, operator } = model;
  requireSomeData(picture);
  checkCamera(options);
  const curve = curveFor(picture, options);
  const { white } = screen(picture, options, optics);
  const photons = options.noise === "poisson" ? counted(picture, options) : undefined;
  for (const level of [options.offset, options.background]) addBackground(y, channels, level, -1);
  const counts = tally(codes);
  const light = curve && optics && linearLight(picture, curve, white, optics);
  const linear = { ...picture, y: photons?.counts ?? light?.decode({ ...y, data: y.data.slice() }) ?? y };
  const units = photons ?? light;
  const filled = (): Tensor =>
    fillHoles(
      without(linear, (code) => code !== CLIPPED),
      channels,
    );
  const anchoring =
    counts[CLIPPED] + counts[FRAME] + counts[TRANSPARENT] > 0 && options.noise !== "poisson" && y.field === "real";
  const measurement: Measurement =
    counts[USED] < codes.length ? fitted(linear, anchoring ? anchorsOf(picture, optics) : undefined, filled) : linear;
  const { observed } = measurement;
  const alpha = picture.alpha && enlargedAlpha(picture.alpha, optics?.factor?.slice(Number(channels)) ?? []);
  const compression = "psf" in options && options.psf !== undefined ? options.noiseFloor : 0;

  function rough(): Tensor {
    const data = observed ? filled() : linear.y;
    if (!photons) return data;
    const own = { ...data, data: data.data.slice() };
    addBackground(own, channels, photons.background, -1);
    return own;
  }
  const first = start && ((): Tensor => start(rough(), operator.domain.shape));
  function measured(): Part {
    const own = fitted(linear, undefined, filled);
    return { measurement: own, operator: masked(operator, own.observed), start: first };
  }

  function present(x: Tensor): LikeInput<Input> {
    const shown = units ? units.encode(x) : counts[FRAME] + counts[CLIPPED] > 0 ? { ...x, data: x.data.slice() } : x;
    if (counts[CLIPPED] > 0) keepHighlights(shown, picture, optics);
    if (counts[FRAME] > 0) keepFrame(shown, picture);
    return withAlpha(likeInput(shown, input), alpha);
  }

  return assemble(
    measurement,
    {
      ...model,
      operator: masked(operator, observed),
      notes: [...(model.notes ?? []), ...leftOutNotes(counts), ...(light ? [light.note] : (photons?.notes ?? []))],
      warnings: [...(model.warnings ?? []), ...(photons?.warnings ?? [])],
      volume: model.isVolume && photons && optics ? { kernel: optics.kernel, levels: photons.levels } : undefined,
      start: first,
      measured: measurement.anchors ? measured : undefined,
      inexact: blurs(optics, channels),
      varies: !!model.local,
      crops: () => cropped(linear, model),
      estimateNoise: () =>
        noiseOfPicture({ ...picture, y: without(picture, () => true) }, { compression, uneven: !!light, optics }),
      review: blurs(optics, channels) ? (solution) => review(linear, optics, !!curve, solution) : undefined,
      decode: units?.decode,
      alpha,
    },
    photons ? { ...options, background: photons.background } : options,
    present,
  );
}
