import { adjoint, InputError, type LinearOp, requireOneOf, requirePositive, type Space } from "@csalsa/core";
import { gradient, waveletAnalysis, type WaveletName, waveletNames } from "@csalsa/operators";
import { l1, l21 } from "@csalsa/prox";
import { type Term, term } from "@csalsa/solvers";
import { perSpatialAxis, spatialAxes } from "./measurement.ts";
import type { TaskOptions } from "./options.ts";
import { reusing } from "./reuse.ts";

export type RegularizerName = "tv" | "nonlocal" | WaveletName | `${WaveletName}-undecimated`;

/** Total variation, the ℓ1 norm of the coefficients in each wavelet basis and undecimated frame, and the non-local prior. */
export const regularizerNames: readonly RegularizerName[] = [
  "tv",
  .../* @__PURE__ */ waveletNames.flatMap((name) => [name, `${name}-undecimated` as const]),
  "nonlocal",
];

const reusedGradient = /* @__PURE__ */ reusing(gradient);
const reusedAnalysis = /* @__PURE__ */ reusing(waveletAnalysis);

export interface Regularizer {
  readonly term: Term;
  /** From the unknown coefficients to the picture. Absent if the unknown is the picture. */
  readonly synthesis?: LinearOp;
}

export function regularizerOf(space: Space, channels: boolean, options: TaskOptions): Regularizer {
  const { regularizer = "tv", levels, synthesis = false } = options;
  requireOneOf("regularizer", regularizer, regularizerNames);
  const spatial = spatialAxes(space.shape, channels);
  const steps = perSpatialAxis("spacing", options.spacing ?? 1, space.shape, channels);
  steps.forEach((step) => requirePositive("spacing", step));
  const long = spatial.filter((axis) => space.shape[axis] > 1);
  const axes = long.length > 0 ? long : spatial.slice(-1);
  // The non-local prior starts from the result of TV.
  if (regularizer === "tv" || regularizer === "nonlocal") {
    if (synthesis)
      throw new InputError(`synthesis needs a wavelet regularizer, such as haar, but it is ${regularizer}`);
    const spacing = axes.map((axis) => steps[spatial.indexOf(axis)]);
    return { term: term(l21({ groupAxes: channels ? 2 : 1 }), reusedGradient(space, { axes, spacing })) };
  }
  const [wavelet, undecimated] = regularizer.split("-") as [WaveletName, string?];
  const analysis = reusedAnalysis(space, { wavelet, levels, axes, undecimated: !!undecimated });
  return synthesis ? { term: term(l1()), synthesis: adjoint(analysis) } : { term: term(l1(), analysis) };
}
