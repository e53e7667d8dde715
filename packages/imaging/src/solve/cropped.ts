// Crops of a large picture, each with an operator of its own.
import { identity, type LinearOp, multiply, type Shape, sizeOf, spaceOf, type Tensor } from "@csalsa/core";
import { mask } from "@csalsa/operators";
import { type Crop, cropsOf } from "../model/crops.ts";
import { fillHoles } from "../model/fill.ts";
import { USED } from "../model/left-out.ts";
import { resampled } from "../model/margin.ts";
import { spatialAxes } from "../model/measurement.ts";
import type { Picture } from "../model/missing.ts";
import type { Optics } from "../model/optics.ts";
import type { Part } from "./formulate.ts";

export interface CroppedModel {
  /** Absent if nothing is blurred. */
  readonly optics?: Optics;
  /** The operator for a crop of the data in this shape. Default: the identity. */
  readonly operatorFor?: (shape: Shape) => LinearOp;
  /** Where the blur varies: crops in each of which one kernel nearly holds, and the operator with that kernel. */
  readonly local?: { readonly crops: readonly Crop[]; operatorOn(crop: Crop): LinearOp };
  /** A rough picture, from data without holes. `whole` is the shape of the operator's domain. */
  readonly start?: (data: Tensor, whole: Shape) => Tensor;
}

export const masked = (operator: LinearOp, observed?: Tensor<"real">): LinearOp =>
  observed ? multiply([mask(operator.codomain, observed), operator]) : operator;

/** With their margins and set-ups, crops that hold more than this share of the picture save nothing. */
const LARGEST_SHARE = 1 / 3;

/** Nothing if the picture is small, or if its data lie in so small a part of it that most crops have none. */
export function cropped(picture: Picture, { optics, operatorFor, local, start }: CroppedModel): Part[] | undefined {
  const { y, channels, codes, quantum } = picture;
  const kernel = y.shape.map((_, axis) => (optics ? optics.kernel.shape[axis] / (optics.factor?.[axis] ?? 1) : 1));
  const crops = local?.crops ?? cropsOf(y.shape, spatialAxes(y.shape, channels), kernel);
  const [{ shape }] = crops;
  if (!local && crops.length * sizeOf(shape) > LARGEST_SHARE * codes.length) return undefined;
  const shared = operatorFor?.(shape) ?? identity(spaceOf({ ...y, shape }));
  const parts = crops.flatMap((crop): Part[] => {
    const place = (axis: number, i: number): number => crop.start[axis] + i;
    const data = resampled(y, shape, place);
    const why = resampled({ field: "real", shape: y.shape, data: codes }, shape, place).data;
    if (!why.includes(USED)) return [];
    const whole = local?.operatorOn(crop) ?? shared;
    const pattern = why.map((code) => Number(code === USED));
    const observed = pattern.includes(0) ? ({ field: "real", shape, data: pattern } as const) : undefined;
    const holed = (): Tensor => ({ ...data, data: data.data.map((value, i) => (pattern[i] === 0 ? NaN : value)) });
    const first = start && ((): Tensor => start(observed ? fillHoles(holed(), channels) : data, whole.domain.shape));
    return [{ measurement: { y: data, channels, quantum, observed }, operator: masked(whole, observed), start: first }];
  });
  return 2 * parts.length > crops.length ? parts : undefined;
}
