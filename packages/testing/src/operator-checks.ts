import {
  adjoint,
  adjointMismatch,
  applyUntyped,
  type Atom,
  claimsOf,
  compose,
  declaredOperator,
  describeForm,
  expansionOf,
  gramianOf,
  identity,
  inverseOfIPlusGramian,
  type LinearOp,
  mismatch,
  mix,
  multiply,
  type NormalForm,
  productOf,
  randomTensor,
  relativeDistance,
  requirePositive,
  scale,
  sum,
} from "@csalsa/core";
import { toUndefined } from "fp-ts/lib/Option.js";
import { CheckError, type CheckOptions, judge } from "./check.ts";
import { gain, significance } from "./gain.ts";

const TOLERANCE = 1e-10;
/** Factors of both signs and of very different sizes, which expose clipping, offsets and thresholds. */
const MIXES = [
  [1, 1],
  [-1e3, 0.7],
  [1e-3, -2e-3],
];

/** AᴴA as two passes. A sum is one factor, so nothing in it can cancel on the strength of the claim under test. */
function plainGramian(op: LinearOp): LinearOp {
  const sealed = sum(op, scale(0, op));
  return multiply([adjoint(sealed), sealed]);
}

/** Throws unless A(ax + by) = aAx + bAy for real a and b, and likewise for Aᴴ. */
export function checkLinearity(op: LinearOp, options: CheckOptions = {}): void {
  const { seeds, require } = judge(options, TOLERANCE);
  const share = significance(op);
  for (const side of [op, adjoint(op)]) {
    for (const seed of seeds) {
      const [x, y] = [randomTensor(side.domain, seed), randomTensor(side.domain, -seed)];
      const image = (data: Float64Array): Float64Array => applyUntyped(side, { ...x, data }).data;
      const [first, second] = [image(x.data), image(y.data)];
      for (const [a, b] of MIXES) {
        const error = relativeDistance(image(mix(a, x.data, b, y.data)), mix(a, first, b, second));
        require(share * error, `${side} is not linear: A(ax + by) is not aAx + bAy for a = ${a} and b = ${b}`);
      }
    }
  }
}

/** Throws unless Re⟨Ax, y⟩ = Re⟨x, Aᴴy⟩, and both passes leave their inputs as they are. */
export function checkAdjoint(op: LinearOp, options: CheckOptions = {}): void {
  const { seeds, require } = judge(options, TOLERANCE);
  require(significance(op) * adjointMismatch(op, seeds), `${op} has a wrong adjoint: ⟨Ax, y⟩ is not ⟨x, Aᴴy⟩`);
}

export interface TightFrameOptions extends CheckOptions {
  /** The frame bound c. Default: 1, a Parseval frame. */
  readonly constant?: number;
}

/** Throws unless AᴴA = cI, so that A is the analysis operator of a tight frame. For a synthesis, pass its adjoint. */
export function checkTightFrame(op: LinearOp, options: TightFrameOptions = {}): void {
  const { seeds, require } = judge(options, TOLERANCE);
  const { constant = 1 } = options;
  requirePositive("checkTightFrame: constant", constant);
  const error = mismatch(plainGramian(op), scale(constant, identity(op.domain)), seeds);
  require(error, `${op} is not a tight frame: AᴴA is not ${constant === 1 ? "" : constant}I`);
}

function atomsIn(op: LinearOp): Atom[] {
  return productOf(op).factors.flatMap(({ atom }) => {
    const parts = atom.sum ?? atom.stack ?? atom.blocks ?? [expansionOf(atom) ?? []].flat();
    return [atom, ...parts.flatMap(atomsIn)];
  });
}

/** αI + Vᴴ D V */
function operatorOf({ shift, basis, entries }: NormalForm): LinearOp {
  const projected =
    typeof entries === "number"
      ? scale(entries, multiply([adjoint(basis), basis]))
      : declaredOperator(basis.domain, {
          basis,
          values: { field: "real", shape: basis.codomain.shape, data: entries },
        });
  return sum(scale(shift, identity(basis.domain)), projected);
}

/** Throws unless all structure declared within an expression is true, as are the Gramians derived from it. */
export function checkStructure(op: LinearOp, options: CheckOptions = {}): void {
  const { seeds, require } = judge(options, TOLERANCE);
  for (const atom of new Set(atomsIn(op))) {
    for (const { claim, actual, claimed } of claimsOf(atom)) {
      require(mismatch(actual, claimed, seeds), `${atom.name} declares a false structure.${claim}`);
    }
  }
  for (const side of [op, adjoint(op)]) {
    const form = gramianOf(side);
    if (!form) continue;
    const error = significance(op) ** 2 * mismatch(plainGramian(side), operatorOf(form), seeds);
    require(error, `the Gramian of ${side} is not the derived ${describeForm(form)}`);
  }
}

export interface InverseOptions extends CheckOptions {
  /** An inverse of your own. Default: the one that `inverseOfIPlusGramian` derives. */
  readonly inverse?: LinearOp;
}

/** Throws unless the rules derive an inverse of I + AᴴA, and it does invert it. */
export function checkInverse(op: LinearOp, options: InverseOptions = {}): void {
  const { seeds, require } = judge(options, TOLERANCE);
  const { inverse = toUndefined(inverseOfIPlusGramian(op)) } = options;
  if (!inverse) throw new CheckError(`no rule derives the inverse of I + AᴴA for ${op}; declare its structure`);
  const unit = identity(op.domain);
  const normal = sum(unit, plainGramian(op));
  // Even an exact inverse rounds in proportion to the condition number.
  const error = mismatch(compose(inverse, normal), unit, seeds) / gain(normal);
  require(error, `${inverse} is not the inverse of I + AᴴA for ${op}`);
}

/** Checks linearity, the adjoint and the structure, and the derived inverse if there is one. */
export function checkOperator(op: LinearOp, options: CheckOptions = {}): void {
  checkLinearity(op, options);
  checkAdjoint(op, options);
  checkStructure(op, options);
  const inverse = toUndefined(inverseOfIPlusGramian(op));
  if (inverse) checkInverse(op, { ...options, inverse });
}
