// Synthesis in an undecimated frame, min ‖x‖₁ + f(B W x). The coarse band carries the picture's level, and at the optimum
// carries it in a few large spikes, so one penalty that suits the details holds it back. In the unknown z = S⁻¹x, where S
// multiplies the coarse band, one penalty suits all. The step stays exact if B begins with a DFT U, since W S² Wᴴ is a filter:
//
//     U W S = F V,   with the diagonal F = (U W S² Wᴴ Uᴴ)^½ and V Vᴴ = I.
import {
  adjoint,
  applyUntyped,
  cut,
  defineBuiltInOperator,
  type LinearOp,
  lower,
  memoize,
  multiply,
  ownedDiagonal,
  type Pass,
  productOf,
  proxAtomOf,
  sizeOf,
  type Space,
  type Tensor,
  zeros,
} from "@csalsa/core";
import { vectors } from "@csalsa/kernels";
import { l1, separableSum } from "@csalsa/prox";
import { minimize, type Problem, term } from "../problem/problem.ts";
import { derive, innerTermOf } from "./derive.ts";

/**
 * The factor of S, whose square divides the coarse band's penalty. The first sweep of the paper's experiment 3B ends 0.85%
 * above the optimum; at 1 and at 10 it ends 1.6% and 1.3% above. Factors taken from the data did no better.
 */
const COARSE = 4;
/**
 * The optimum has at most one coefficient for each pixel, so those that remain are larger than the first estimate's mean:
 * by this times the number of bands. At 0.28 that sweep ends 0.96% above; at 1 small problems take 8% longer.
 */
const GROWTH = 0.5;

export interface BandScaling {
  /** In z. */
  readonly problem: Problem;
  /** How many times the natural penalty at the first estimate is too high. */
  readonly growth: number;
  /** z = S⁻¹x, as a copy. */
  scaled(x: Tensor): Tensor;
  /** x = Sz, in place. */
  restore(z: Float64Array): void;
}

/** Calls `visit` with the coarse band of each plane. */
function eachCoarse<T extends Float64Array | Float32Array>({ shape }: Space, x: T, visit: (band: T) => void): void {
  for (let at = 0; at < x.length; at += sizeOf(shape)) visit(x.subarray(at, at + sizeOf(shape.slice(1))) as T);
}

function coarseScaling(space: Space): LinearOp {
  return defineBuiltInOperator({
    name: "bandScaling",
    domain: space,
    codomain: space,
    prepare({ heap }) {
      const { scale } = vectors(heap, sizeOf(space.shape.slice(1)));
      const pass: Pass = (x, out) => {
        if (out.byteOffset !== x.byteOffset) out.set(x);
        eachCoarse(space, out, (band) => scale(band, COARSE, band));
      };
      return { forward: pass, adjoint: pass, inPlace: true };
    },
  });
}

/** F V, from U W. */
function factorized(spectrum: LinearOp): LinearOp {
  const { domain, codomain } = spectrum;
  const [scaled, size, ones] = [multiply([spectrum, coarseScaling(domain)]), sizeOf(codomain.shape), zeros(codomain)];
  ones.data.fill(1, 0, size);
  const gains = applyUntyped(multiply([scaled, adjoint(scaled)]), ones)
    .data.subarray(0, size)
    .map(Math.sqrt);
  const filter = (data: Float64Array): LinearOp =>
    ownedDiagonal(codomain, { field: "real", shape: codomain.shape, data }, "bandFilter");
  const normalized = multiply([filter(gains.map((gain) => 1 / gain)), scaled]);
  const basis = defineBuiltInOperator({
    name: "scaledFrame",
    domain,
    codomain,
    structure: { cogramian: 1 },
    prepare(workspace) {
      const [keeping, consuming] = [workspace.compile(normalized), workspace.compileConsuming(normalized)];
      return { ...keeping, consuming };
    },
  });
  return multiply([filter(gains), basis]);
}

/** B W S, if the operator is B W and B begins with a DFT along the frame's axes. */
const scaledOperatorOf = memoize((op: LinearOp): LinearOp | undefined => {
  const whole = lower(op);
  const [transform, frame] = whole.factors.slice(-2);
  const [bank, fourier] = [frame?.adjoint && frame.atom.filterBank, transform?.atom.fourier];
  if (!bank || !fourier || transform.adjoint) return undefined;
  if (!bank.every((axis) => fourier.axes.includes(axis) || frame.atom.domain.shape[axis] === 1)) return undefined;
  const [outer, spectrum] = cut(whole, whole.factors.length - 2);
  return multiply([outer, factorized(spectrum)]);
});

/** The problem in z, if it is ℓ1 of x and one term that then stays inside the x-step. */
export function bandScalingOf({ terms, domain }: Problem): BandScaling | undefined {
  const prior = terms.find(({ operator }) => productOf(operator).factors.length === 0);
  const [norm, fit] = [prior && proxAtomOf(prior.prox), terms.find((each) => each !== prior)];
  if (terms.length !== 2 || !prior || !fit || !norm?.trusted || norm.groupNorm?.groupAxes !== 0) return undefined;
  const operator = scaledOperatorOf(fit.operator);
  if (!operator) return undefined;
  const [{ weight }, [bands]] = [norm.groupNorm, domain.shape];
  const parts = Array.from({ length: bands }, (_, band) => l1({ weight: band === 0 ? COARSE * weight : weight }));
  const problem = minimize(
    ...terms.map((each) => (each === prior ? term(separableSum(...parts), prior.operator) : term(fit.prox, operator))),
  );
  const timesCoarse = (factor: number, x: Float64Array): Float64Array => {
    eachCoarse(domain, x, (band) => band.set(band.map((value) => factor * value)));
    return x;
  };
  return (
    innerTermOf(derive(problem)) && {
      problem,
      growth: GROWTH * bands,
      scaled: (x) => ({ ...x, data: timesCoarse(1 / COARSE, Float64Array.from(x.data)) }),
      restore: (z) => void timesCoarse(COARSE, z),
    }
  );
}
