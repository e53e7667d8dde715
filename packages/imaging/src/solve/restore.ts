// What the tasks on pictures share: values that are not data are left out, and blur is undone in linear light.
import { type ArrayInput, type LikeInput, likeInput, multiply, type Tensor } from "@csalsa/core";
import { mask } from "@csalsa/operators";
import { enlargedAlpha, withAlpha } from "../model/alpha.ts";
import { fillHoles } from "../model/fill.ts";
import { CLIPPED, leftOutNotes, tally, USED } from "../model/left-out.ts";
import { addBackground } from "../model/measurement.ts";
import { type Picture, requireSomeData, without } from "../model/missing.ts";
import type { PictureOptions } from "../model/options.ts";
import { curveOf } from "../model/transfer.ts";
import { noiseOfPicture } from "../noise/estimate.ts";
import { type Optics, screen } from "../screen/screen.ts";
import { assemble, type Model } from "./assemble.ts";
import type { Task } from "./task.ts";

export interface PictureModel extends Omit<Model, "start" | "estimateNoise"> {
  /** From the picture, with any margin, to all of the data. */
  readonly operator: Model["operator"];
  /** Absent if nothing is blurred. */
  readonly optics?: Optics;
  /** A rough picture, from data without holes. */
  readonly start?: (data: Tensor) => Tensor;
}

export function restore<Input extends ArrayInput>(
  input: Input,
  picture: Picture,
  model: PictureModel,
  options: PictureOptions,
): Task<LikeInput<Input>> {
  const { y, channels, codes } = picture;
  const { optics, start } = model;
  requireSomeData(picture);
  curveOf(options.transfer);
  screen(picture, options, optics);
  if (options.noise !== "poisson") addBackground(y, channels, options.background, -1);
  const counts = tally(codes);
  const observed: Tensor<"real"> | undefined =
    counts[USED] === codes.length
      ? undefined
      : { field: "real", shape: y.shape, data: Float64Array.from(codes, (code) => Number(code === USED)) };
  const alpha = picture.alpha && enlargedAlpha(picture.alpha, optics?.factor?.slice(Number(channels)) ?? []);
  return assemble(
    { ...picture, observed },
    {
      ...model,
      operator: observed ? multiply([mask(model.operator.codomain, observed), model.operator]) : model.operator,
      notes: [...(model.notes ?? []), ...leftOutNotes(counts)],
      start:
        start &&
        (() =>
          start(
            fillHoles(
              without(picture, (code) => code !== CLIPPED),
              channels,
            ),
          )),
      estimateNoise: () => noiseOfPicture({ ...picture, y: without(picture, () => true) }),
      alpha,
    },
    options,
    (x) => withAlpha(likeInput(x, input), alpha),
  );
}
