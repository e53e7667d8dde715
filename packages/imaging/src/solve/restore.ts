// What the tasks on pictures share: values that are not data are left out, and blur is undone in linear light.
import {
  type ArrayInput,
  identity,
  type LikeInput,
  likeInput,
  multiply,
  type Shape,
  sizeOf,
  spaceOf,
  type Tensor,
} from "@csalsa/core";
import { mask } from "@csalsa/operators";
import { enlargedAlpha, withAlpha } from "../model/alpha.ts";
import { cropsOf } from "../model/crops.ts";
import { fillHoles } from "../model/fill.ts";
import { CLIPPED, FRAME, leftOutNotes, tally, USED } from "../model/left-out.ts";
import { resampled } from "../model/margin.ts";
import { addBackground, spatialAxes } from "../model/measurement.ts";
import { type Picture, requireSomeData, without } from "../model/missing.ts";
import type { PictureOptions } from "../model/options.ts";
import { curveFor, linearLight } from "../model/light.ts";
import { blurs, type Optics } from "../model/optics.ts";
import { noiseOfPicture } from "../noise/estimate.ts";
import { screen } from "../screen/screen.ts";
import { keepFrame, keepHighlights } from "../screen/keep.ts";
import { assemble, type Model } from "./assemble.ts";
import type { Part } from "./formulate.ts";
import { review } from "./review.ts";
import type { Task } from "./task.ts";

export interface PictureModel extends Omit<Model, "start" | "estimateNoise" | "crops" | "inexact"> {
  /** From the picture, with any margin, to all of the data. */
  readonly operator: Model["operator"];
  /** Absent if nothing is blurred. */
  readonly optics?: Optics;
  /** The operator for a crop of the data in this shape. Default: the identity. */
  readonly operatorFor?: (shape: Shape) => Model["operator"];
  /** A rough picture, from data without holes. `whole` is the shape of the operator's domain. */
  readonly start?: (data: Tensor, whole: Shape) => Tensor;
}

function patternOf({ y, codes }: Picture): Tensor<"real"> {
  const data = new Float64Array(codes.length);
  for (let i = 0; i < codes.length; i++) if (codes[i] === USED) data[i] = 1;
  return { field: "real", shape: y.shape, data };
}

const masked = (operator: Model["operator"], observed?: Tensor<"real">): Model["operator"] =>
  observed ? multiply([mask(operator.codomain, observed), operator]) : operator;

export function restore<Input extends ArrayInput>(
  input: Input,
  picture: Picture,
  model: PictureModel,
  options: PictureOptions,
): Task<LikeInput<Input>> {
  const { y, channels, codes } = picture;
  const { optics, start, operator } = model;
  requireSomeData(picture);
  const curve = curveFor(picture, options);
  const { white } = screen(picture, options, optics);
  if (options.noise !== "poisson") addBackground(y, channels, options.background, -1);
  const counts = tally(codes);
  const observed = counts[USED] < codes.length ? patternOf(picture) : undefined;
  const light = curve && optics && linearLight(picture, curve, white, optics);
  const linear = light ? { ...picture, y: light.decode({ ...y, data: y.data.slice() }) } : picture;
  const filled = (): Tensor =>
    observed
      ? fillHoles(
          without(linear, (code) => code !== CLIPPED),
          channels,
        )
      : linear.y;
  const alpha = picture.alpha && enlargedAlpha(picture.alpha, optics?.factor?.slice(Number(channels)) ?? []);
  const compression = "psf" in options && options.psf !== undefined ? options.noiseFloor : 0;

  function crops(): Part[] | undefined {
    const kernel = y.shape.map((_, axis) => (optics ? optics.kernel.shape[axis] / (optics.factor?.[axis] ?? 1) : 1));
    const places = cropsOf(y.shape, spatialAxes(y.shape, channels), kernel);
    const [{ shape }] = places;
    if (3 * places.length * sizeOf(shape) > codes.length) return undefined;
    const whole = model.operatorFor?.(shape) ?? identity(spaceOf({ ...y, shape }));
    const parts = places.flatMap((place): Part[] => {
      const cut = <T extends Tensor>(x: T): T => resampled(x, shape, (axis, i) => place.start[axis] + i) as T;
      const [data, pattern] = [cut(linear.y), observed && cut(observed)];
      if (pattern && !pattern.data.includes(1)) return [];
      const seen = pattern?.data.includes(0) ? pattern : undefined;
      const holed = (): Tensor => ({ ...data, data: data.data.map((value, i) => (seen?.data[i] === 0 ? NaN : value)) });
      const unbroken = (): Tensor => (seen ? fillHoles(holed(), channels) : data);
      return [
        {
          measurement: { y: data, channels, quantum: picture.quantum, observed: seen },
          operator: masked(whole, seen),
          start: start && (() => start(unbroken(), whole.domain.shape)),
        },
      ];
    });
    // Where most crops are empty, the data lie in a small part of the picture, which the others do not stand for.
    return 2 * parts.length > places.length ? parts : undefined;
  }

  function present(x: Tensor): LikeInput<Input> {
    const shown = light ? light.encode(x) : counts[FRAME] + counts[CLIPPED] > 0 ? { ...x, data: x.data.slice() } : x;
    if (counts[CLIPPED] > 0) keepHighlights(shown, picture, optics);
    if (counts[FRAME] > 0) keepFrame(shown, picture);
    return withAlpha(likeInput(shown, input), alpha);
  }

  return assemble(
    { ...linear, observed },
    {
      ...model,
      operator: masked(operator, observed),
      notes: [...(model.notes ?? []), ...leftOutNotes(counts), ...(light ? [light.note] : [])],
      start: start && (() => start(filled(), operator.domain.shape)),
      inexact: blurs(optics, channels),
      crops,
      estimateNoise: () =>
        noiseOfPicture({ ...picture, y: without(picture, () => true) }, { compression, uneven: !!light }),
      review: blurs(optics, channels) ? (solution) => review(linear, optics, !!curve, solution) : undefined,
      decode: light?.decode,
      alpha,
    },
    options,
    present,
  );
}
