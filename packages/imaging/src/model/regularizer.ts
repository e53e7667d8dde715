import { adjoint, InputError, type LinearOp, requireOneOf, requirePositive, type Space } from "@csalsa/core";
import { compose, defineBuiltInOperator, realSpace, scale, sum, unknowns, type Values } from "@csalsa/core";
import { gradient, symmetrizedGradient, waveletAnalysis, type WaveletName, waveletNames } from "@csalsa/operators";
import { l1, l21 } from "@csalsa/prox";
import { type Term, term } from "@csalsa/solvers";
import { perSpatialAxis, spatialAxes } from "./measurement.ts";
import type { TaskOptions } from "./options.ts";
import { reusing } from "./reuse.ts";

export type RegularizerName = "tv" | "tgv" | "nonlocal" | WaveletName | `${WaveletName}-undecimated`;

/** Total variation, the ℓ1 norm of the coefficients in each wavelet basis and undecimated frame, the non-local prior, and TGV. */
export const regularizerNames: readonly RegularizerName[] = [
  "tv",
  .../* @__PURE__ */ waveletNames.flatMap((name) => [name, `${name}-undecimated` as const]),
  "nonlocal",
  "tgv",
];

const reusedGradient = /* @__PURE__ */ reusing(gradient);
const reusedAnalysis = /* @__PURE__ */ reusing(waveletAnalysis);

export interface Regularizer {
  readonly terms: readonly Term[];
  /** From the unknown, such as coefficients, to the picture. Absent if the unknown is the picture. */
  readonly synthesis?: LinearOp;
}

/** Second-order total generalised variation: ‖∇u − w‖ + 2‖Ew‖, with the weight 2 in units of the finest spacing. */
function generalizedVariation(
  space: Space,
  grid: { axes: number[]; spacing: number[] },
  groupAxes: number,
): Regularizer {
  const D = gradient(space, grid);
  const { u, w } = unknowns({ u: space, w: D.codomain });
  const weight = 2 * Math.min(...grid.spacing);
  const terms = [
    term(l21({ groupAxes }), sum(compose(D, u), scale(-1, w))),
    term(l21({ groupAxes, weight }), compose(symmetrizedGradient(D.codomain, grid), w)),
  ];
  return { terms, synthesis: u };
}

/** TV(Re x) + TV(Im x). The unknown is real, with the two parts on its first axis. */
function variationOfParts(space: Space, { axes, spacing }: { axes: number[]; spacing: number[] }): Regularizer {
  const parts = realSpace([2, ...space.shape]);
  const copy = (input: Values, out: Values): void => out.set(input);
  const synthesis = defineBuiltInOperator({
    ...{ name: "fromParts", adjointName: "toParts", domain: parts, codomain: space },
    structure: { gramian: 1, cogramian: 1 },
    prepare: () => ({ forward: copy, adjoint: copy }),
  });
  const differences = reusedGradient(parts, { axes: axes.map((axis) => axis + 1), spacing });
  return { terms: [term(l21({ groupAxes: 1 }), differences)], synthesis };
}

/** With `separateParts`, the real and the imaginary part of a picture do not share their edges in TV. */
export function regularizerOf(
  space: Space,
  channels: boolean,
  options: TaskOptions,
  separateParts = false,
): Regularizer {
  const { regularizer = "tv", levels, synthesis = false } = options;
  requireOneOf("regularizer", regularizer, regularizerNames);
  const spatial = spatialAxes(space.shape, channels);
  const steps = perSpatialAxis("spacing", options.spacing ?? 1, space.shape, channels);
  steps.forEach((step) => requirePositive("spacing", step));
  const long = spatial.filter((axis) => space.shape[axis] > 1);
  const axes = long.length > 0 ? long : spatial.slice(-1);
  // The non-local prior starts from the result of TV.
  if (regularizer === "tv" || regularizer === "tgv" || regularizer === "nonlocal") {
    if (synthesis)
      throw new InputError(`synthesis needs a wavelet regularizer, such as haar, but it is ${regularizer}`);
    const spacing = axes.map((axis) => steps[spatial.indexOf(axis)]);
    const groupAxes = channels ? 2 : 1;
    if (regularizer === "tgv") return generalizedVariation(space, { axes, spacing }, groupAxes);
    if (separateParts && regularizer === "tv" && space.field === "complex")
      return variationOfParts(space, { axes, spacing });
    return { terms: [term(l21({ groupAxes }), reusedGradient(space, { axes, spacing }))] };
  }
  const [wavelet, undecimated] = regularizer.split("-") as [WaveletName, string?];
  const analysis = reusedAnalysis(space, { wavelet, levels, axes, undecimated: !!undecimated });
  return synthesis ? { terms: [term(l1())], synthesis: adjoint(analysis) } : { terms: [term(l1(), analysis)] };
}
