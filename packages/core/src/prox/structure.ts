// What a declared structure must look like, and what follows from it.
import type { Values } from "@csalsa/kernels";
import { InputError, requireInteger, requireKnown, requireNonNegative } from "../errors.ts";
import { makeSpace, sizeOf, type Space } from "../space.ts";
import { finiteTensor, type Tensor } from "../tensor.ts";
import type { ProxAction, ProxStructure } from "./prox.ts";

const MEMBERS = ["ball", "quadratic", "groupNorm", "bound", "anchor", "norm", "absolute", "approximate", "space"];

/** A checked copy, so that what was probed cannot change afterwards. */
export function checkedProxStructure(name: string, structure: ProxStructure, indicator?: boolean): ProxStructure {
  const label = `${name}: structure`;
  const { ball, quadratic, groupNorm, bound, anchor } = structure;
  requireKnown(label, structure, MEMBERS);
  if ([ball || indicator || bound !== undefined, quadratic, groupNorm].filter(Boolean).length > 1) {
    throw new InputError(`${name} cannot be more than one of an indicator, a quadratic and a groupNorm; declare one`);
  }
  if (ball) requireNonNegative(`${label}.ball.radius`, ball.radius);
  if (quadratic) requireNonNegative(`${label}.quadratic.weight`, quadratic.weight);
  if (groupNorm) requireNonNegative(`${label}.groupNorm.weight`, groupNorm.weight);
  if (groupNorm) requireInteger(`${label}.groupNorm.groupAxes`, groupNorm.groupAxes, 0);
  if (bound !== undefined) requireNonNegative(`${label}.bound`, bound);
  const copy = (key: string, data?: Tensor): Tensor | undefined => data && finiteTensor(`${label}.${key}`, data);
  return {
    ...structure,
    ball: ball && { ...ball, center: copy("ball.center", ball.center) },
    quadratic: quadratic && { ...quadratic, center: copy("quadratic.center", quadratic.center) },
    groupNorm: groupNorm && { ...groupNorm },
    anchor: copy("anchor", anchor),
  };
}

/** The structure with all that its ball, quadratic or group norm implies. */
export function completeStructure(structure: ProxStructure): ProxStructure {
  const { ball, quadratic, groupNorm } = structure;
  const center = (ball ?? quadratic)?.center;
  const anchor = center ?? structure.anchor;
  const space = anchor ?? structure.space;
  return {
    ...structure,
    anchor,
    space: space && makeSpace(space.field, space.shape, "signal"),
    bound: ball?.radius ?? structure.bound,
    norm: structure.norm || !!groupNorm,
    absolute: structure.absolute || (!!(ball ?? quadratic ?? groupNorm) && !center),
  };
}

/**
 * A declared ball, quadratic or group norm, by its formula. Each depends only on the lengths of the groups of
 * x − center, so its map scales each group about the centre.
 */
export function closedForm({ ball, quadratic, groupNorm }: ProxStructure, space: Space): ProxAction | undefined {
  const center = (ball ?? quadratic)?.center?.data;
  const count = groupNorm ? sizeOf(space.shape.slice(groupNorm.groupAxes)) : 1;
  const lengths = new Float64Array(count);
  function lengthsOf(x: Values): Float64Array {
    lengths.fill(0);
    for (let i = 0; i < x.length; i++) lengths[i % count] += (x[i] - (center?.[i] ?? 0)) ** 2;
    for (let i = 0; i < count; i++) lengths[i] = Math.sqrt(lengths[i]);
    return lengths;
  }
  const scaling = (factor: (length: number, step: number) => number) => (x: Values, step: number, out: Values) => {
    lengthsOf(x);
    x.forEach((value, i) => (out[i] = value - (1 - factor(lengths[i % count], step)) * (value - (center?.[i] ?? 0))));
  };
  if (ball) return { prox: scaling((r) => (r > ball.radius ? ball.radius / r : 1)), misfit: (x) => lengthsOf(x)[0] };
  if (quadratic) {
    const { weight } = quadratic;
    return { prox: scaling((_, step) => 1 / (1 + step * weight)), value: (x) => (weight * lengthsOf(x)[0] ** 2) / 2 };
  }
  return (
    groupNorm && {
      prox: scaling((r, step) => (r > step * groupNorm.weight ? 1 - (step * groupNorm.weight) / r : 0)),
      value: (x) => groupNorm.weight * lengthsOf(x).reduce((a, b) => a + b),
      dualNorm: (p) => lengthsOf(p).reduce((a, b) => Math.max(a, b)) / groupNorm.weight || 0,
    }
  );
}
