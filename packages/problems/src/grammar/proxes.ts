import * as proxes from "@csalsa/prox";
import { partsOf, type ProxBlueprint, proxEntry } from "./blueprint.ts";
import type { Catalogue } from "../form/catalogue.ts";
import { list, record } from "../form/form.ts";
import type { Kinds } from "./kinds.ts";
import { axes, flag, nonNegative, oneOrEach, positive, whole } from "../form/values.ts";

export function proxCatalogue({ array, realArray, numberOrArray, operator, prox }: Kinds): Catalogue<ProxBlueprint> {
  const weight = nonNegative;
  const weighted = record({}, { weight });
  const ball = record({ radius: nonNegative }, { center: array });
  const [counts, background, groupAxes] = [realArray, numberOrArray, whole(0)];
  return {
    l2Ball: proxEntry("The constraint ‖x − center‖₂ ≤ radius.", ball, proxes.l2Ball),
    weightedL2Ball: proxEntry(
      "The constraint ‖weights·(x − center)‖₂ ≤ radius.",
      record({ radius: nonNegative, weights: realArray }, { center: array }),
      proxes.weightedL2Ball,
    ),
    l1Ball: proxEntry("The constraint ‖x − center‖₁ ≤ radius.", ball, proxes.l1Ball),
    lInfinityBall: proxEntry("The constraint max|x − center| ≤ radius.", ball, proxes.lInfinityBall),
    box: proxEntry(
      "The constraint lower ≤ x ≤ upper.",
      record({}, { lower: numberOrArray, upper: numberOrArray }),
      proxes.box,
    ),
    nonNegative: proxEntry("The constraint x ≥ 0.", record({}), proxes.nonNegative),
    simplex: proxEntry("The constraint x ≥ 0 and Σx = total.", record({}, { total: positive }), proxes.simplex),
    poissonBall: proxEntry(
      "The constraint that the Poisson deviance is at most the bound.",
      record({ counts }, { background, bound: nonNegative }),
      proxes.poissonBall,
    ),
    l1: proxEntry("Σ weightsᵢ·|xᵢ|", record({}, { weight, weights: realArray }), proxes.l1),
    l21: proxEntry("Σ‖group‖₂. Of a gradient, total variation.", record({}, { weight, groupAxes }), proxes.l21),
    l2: proxEntry("‖x‖₂", weighted, proxes.l2),
    squaredL2: proxEntry("½‖x − center‖₂²", record({}, { weight, center: array }), proxes.squaredL2),
    lInfinity: proxEntry("max|xᵢ|", weighted, proxes.lInfinity),
    huber: proxEntry(
      "A parabola up to delta, and a line beyond.",
      record({}, { weight: positive, delta: positive, groupAxes }),
      proxes.huber,
    ),
    elasticNet: proxEntry(
      "l1Weight·‖x‖₁ + ½·l2Weight·‖x‖₂²",
      record({}, { l1Weight: weight, l2Weight: weight }),
      proxes.elasticNet,
    ),
    nuclearNorm: proxEntry(
      "The sum of singular values.",
      record({}, { weight, rowAxes: whole(1) }),
      proxes.nuclearNorm,
    ),
    locallyLowRank: proxEntry(
      "The sum of the nuclear norms of blocks that tile the picture.",
      record({}, { weight, rowAxes: whole(1), block: oneOrEach(whole(1)) }),
      proxes.locallyLowRank,
    ),
    hessianSchatten: proxEntry("Σ|eigenvalues| at each point of secondDifferences.", weighted, proxes.hessianSchatten),
    poisson: proxEntry(
      "The negative log-likelihood of photon counts.",
      record({ counts }, { background, weight: positive }),
      proxes.poisson,
    ),
    totalVariation: proxEntry(
      "Σ‖∇x‖ by Chambolle's inner iterations. l21 of a gradient needs none.",
      record({}, { weight, iterations: whole(1), isotropic: flag, axes, warmStart: flag }),
      proxes.totalVariation,
    ),
    hardThreshold: proxEntry("The number of entries that are not zero. Not convex.", weighted, proxes.hardThreshold),
    collaborativeFilter: proxEntry(
      "The filter of BM3D on these patchGroups. Not convex.",
      record({ groups: operator }, { weight, threshold: positive, pilot: array }),
      ({ groups, ...options }, space) => proxes.collaborativeFilter(groups.from(space), options),
    ),
    scaleProx: proxEntry("factor·g(x)", record({ factor: positive, prox }), (args, space) =>
      proxes.scaleProx(args.factor, args.prox(space)),
    ),
    translate: proxEntry("g(x − offset)", record({ prox, offset: array }), (args, space) =>
      proxes.translate(args.prox(space), args.offset),
    ),
    separableSum: proxEntry("f(x) + g(y), on the parts of a stack.", list(prox), (parts, space) =>
      proxes.separableSum(...partsOf(space, parts.length).map((part, i) => parts[i](part))),
    ),
    conjugate: proxEntry("The convex conjugate.", prox, (inner, space) => proxes.conjugate(inner(space))),
    precompose: proxEntry("g(Mx), where MMᴴ = cI.", record({ prox, operator }), (args, space) => {
      const op = args.operator.from(space);
      return proxes.precompose(args.prox(op.codomain), op);
    }),
  };
}
