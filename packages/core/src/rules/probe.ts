import { gatherer } from "@csalsa/kernels";
import { norm2, relativeDistance } from "../arithmetic.ts";
import { InputError } from "../errors.ts";
import { memoize } from "../lazy.ts";
import { adjoint, identity, scale } from "../operator/compose.ts";
import { defineBuiltInOperator } from "../operator/define.ts";
import { ownedDiagonal } from "../operator/diagonal.ts";
import { type Atom, type Diagonalization, type LinearOp, single } from "../operator/linear-op.ts";
import { multiply } from "../operator/product.ts";
import { randomTensor } from "../random.ts";
import { lengthOf, sizeOf, type Space } from "../space.ts";
import { dot } from "../tensor.ts";
import { withWorkspace } from "../operator/workspace.ts";

/** Loose enough for an operator that computes in float32, and far below any mistake in a formula. */
const TOLERANCE = 1e-5;
const SEEDS: readonly number[] = [1, 2];

/** Vᴴ diag(values) V, or a multiple of the identity, as an operator. */
export function declaredOperator(space: Space, claim: number | Diagonalization): LinearOp {
  if (typeof claim === "number") return scale(claim, identity(space));
  const { basis = identity(space), values } = claim;
  return multiply([adjoint(basis), ownedDiagonal(basis.codomain, values), basis]);
}

function run(op: LinearOp, x: Float64Array): Float64Array {
  return withWorkspace(Math.max(x.length, lengthOf(op.codomain)), {}, (workspace) => {
    const [input, out] = [workspace.heap.copyOf(x), workspace.allocate(lengthOf(op.codomain))];
    workspace.compile(op).forward(input, out);
    if (input.some((value, i) => !Object.is(value, x[i]))) {
      throw new InputError(`${op} changes its input; it may write only to out`);
    }
    return new Float64Array(out);
  });
}

/** The largest relative difference between two operators on random vectors. NaN if either gives NaN. */
export function mismatch(actual: LinearOp, claimed: LinearOp, seeds = SEEDS): number {
  const errors = seeds.map((seed) => {
    const { data } = randomTensor(actual.domain, seed);
    return relativeDistance(run(actual, data), run(claimed, data));
  });
  return Math.max(...errors);
}

/** The largest |⟨Ax, y⟩ − ⟨x, Aᴴy⟩| on random vectors, relative to the typical size of these products. */
export function adjointMismatch(op: LinearOp, seeds = SEEDS): number {
  const errors = seeds.map((seed) => {
    const [x, y] = [randomTensor(op.domain, seed).data, randomTensor(op.codomain, -seed).data];
    const [image, back] = [run(op, x), run(adjoint(op), y)];
    return Math.abs(dot(image, y) - dot(x, back)) / Math.max(norm2(image), norm2(back), Number.MIN_VALUE);
  });
  return Math.max(...errors);
}

/** The atom with the code of the selection that it declares in place of its own. */
function declaredSelection({ name, domain, codomain }: Atom, indices: Int32Array): LinearOp {
  const prepare: Atom["prepare"] = ({ heap }) => gatherer(heap, indices, sizeOf(domain.shape), true);
  return defineBuiltInOperator({ name, domain, codomain, prepare });
}

/** Each thing that an atom declares, with the operator that it is about and the one that it claims it to be. */
export function claimsOf(atom: Atom): { claim: string; actual: LinearOp; claimed: LinearOp }[] {
  const op = single({ atom, adjoint: false });
  const uncancelled = (outer: LinearOp, inner: LinearOp): LinearOp => multiply([outer, inner], () => undefined);
  const { gramian, cogramian, diagonalIn, equals } = atom.structure ?? {};
  const claims: [string, LinearOp, LinearOp | 0 | undefined][] = [
    ["selection", op, atom.selection && declaredSelection(atom, atom.selection())],
    ["equals", op, equals],
    ["gramian", uncancelled(adjoint(op), op), gramian && declaredOperator(atom.domain, gramian)],
    ["cogramian", uncancelled(op, adjoint(op)), cogramian && declaredOperator(atom.codomain, cogramian)],
    ["diagonalIn", op, diagonalIn && declaredOperator(atom.domain, diagonalIn)],
  ];
  return claims.flatMap(([claim, actual, claimed]) => (claimed ? [{ claim, actual, claimed }] : []));
}

export function requireTrueClaim(name: string, claim: string, error: number): void {
  if (error <= TOLERANCE) return;
  throw new InputError(
    `${name} declares structure.${claim}, but it is off by ${error.toPrecision(2)} (relative) on random vectors; ` +
      "correct the declaration or remove it",
  );
}

/** Throws if a user's atom has a wrong adjoint or declares a structure that it lacks. */
export const probe = memoize((atom: Atom): void => {
  if (atom.trusted) return;
  const error = adjointMismatch(single({ atom, adjoint: false }));
  if (Number.isNaN(error)) throw new InputError(`${atom.name} gives NaN on finite input; check its indices`);
  if (error > TOLERANCE) {
    throw new InputError(
      `${atom.name}: adjoint is not the adjoint of forward: ⟨Ax, y⟩ and ⟨x, Aᴴy⟩ differ by ${error.toPrecision(2)} ` +
        "(relative) on random vectors; correct one of the two",
    );
  }
  for (const each of claimsOf(atom)) requireTrueClaim(atom.name, each.claim, mismatch(each.actual, each.claimed));
});
