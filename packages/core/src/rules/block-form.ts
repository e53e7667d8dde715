// The Gramian Vᴴ D V in which D is a Hermitian block at each coefficient. It is read off the operator's action, so it
// does not depend on how the operator was written.
import { multiplier, type Tap, type Values, vectors } from "@csalsa/kernels";
import { memoize } from "../lazy.ts";
import { adjoint } from "../operator/compose.ts";
import type { LinearOp, Pass } from "../operator/linear-op.ts";
import { type PlanWorkspace, withWorkspace } from "../operator/workspace.ts";
import { uniformStream } from "../random.ts";
import { lengthOf, sizeOf } from "../space.ts";
import { type BlockBasis, sameBlockBasis } from "./block-basis.ts";
import { lowerProduct } from "./lower.ts";
import { stencilOf } from "./stencil.ts";

/** Rounding leaves about 1e-15, and an edge that does not wrap around about one over the root of the picture's side. */
const COMMUTES = 1e-12;

export interface BlockForm {
  readonly basis: BlockBasis;
  /** One block after another, row by row: real parts on and below the diagonal, and above it the imaginary parts of those below. */
  readonly entries: Float64Array;
  /** The largest diagonal entry of each slice, to which the rounding errors are relative. */
  readonly largest: readonly number[];
}

/** Random coefficients of the transform, which for a half spectrum must be those of a real array. */
function randomCoefficients(workspace: PlanWorkspace, transform: LinearOp, seed: number): Values {
  const [x, out] = [transform.domain, transform.codomain].map((space) => workspace.allocate(lengthOf(space)));
  const uniform = uniformStream(seed);
  for (let i = 0; i < x.length; i++) x[i] = uniform() - 0.5;
  workspace.compile(transform).forward(x, out);
  return out;
}

/** D has blocks if it commutes with I ⊗ R for a diagonal R whose entries differ. A random R and vector decide that. */
function hasBlocks(workspace: PlanWorkspace, { order, each, transform }: BlockBasis, D: Pass): boolean {
  const { heap } = workspace;
  const [x, own] = [randomCoefficients(workspace, transform, 1), randomCoefficients(workspace, each, 2)];
  const [R, before, after] = [0, 1, 2].map(() => heap.allocate(x.length));
  const count = sizeOf(each.codomain.shape);
  for (let slice = 0; slice * count < R.length; slice++) {
    const plane = Math.floor(slice / order);
    R.set(own.subarray(plane * count, (plane + 1) * count), slice * count);
  }
  const [multiply, { combine, dot }] = [multiplier(heap, order * count), vectors(heap, x.length)];
  D(x, after);
  multiply(after, after, R);
  multiply(x, x, R);
  D(x, before);
  combine(after, 1, after, -1, before);
  return dot(after, after) <= COMMUTES ** 2 * dot(before, before);
}

/** Column j of every block at once is D times the vector that is one throughout slice j. */
function readBlocks({ heap }: PlanWorkspace, basis: BlockBasis, D: Pass): BlockForm {
  const { order, transform } = basis;
  const [size, length] = [sizeOf(transform.codomain.shape), lengthOf(transform.codomain)];
  const [count, area] = [size / order, order * order];
  const [ones, column, entries] = [heap.allocate(length), heap.allocate(length), new Float64Array(count * area)];
  const largest = Array.from({ length: order }, (_, j) => {
    D(ones.fill(0).fill(1, j * count, (j + 1) * count), column);
    let most = 0;
    for (let c = 0; c < count; c++) {
      most = Math.max(most, column[j * count + c]);
      for (let i = j; i < order; i++) {
        entries[c * area + i * order + j] = column[i * count + c];
        if (i > j && length > size) entries[c * area + j * order + i] = column[size + i * count + c];
      }
    }
    return most;
  });
  return { basis, entries, largest };
}

/** A stencil commutes with shifts, so it has blocks in a DFT along the axes on which it shifts, and in any basis if there are none. */
function isStencilIn(op: LinearOp, { each: { factors, domain }, steps }: BlockBasis): boolean {
  if (steps) return false;
  const axes = factors.length === 1 ? factors[0].atom.fourier?.axes : undefined;
  const stays = ({ shift }: Tap): boolean => shift.every((by, axis) => by === 0 || axes?.includes(axis));
  return !!stencilOf(op, domain.shape)?.every(stays);
}

function measured(op: LinearOp, basis: BlockBasis): BlockForm | undefined {
  const { transform } = basis;
  return withWorkspace(Math.max(lengthOf(op.domain), lengthOf(op.codomain)), {}, (workspace) => {
    const D = workspace.compile(lowerProduct(transform, adjoint(op), op, adjoint(transform))).forward;
    return isStencilIn(op, basis) || hasBlocks(workspace, basis, D) ? readBlocks(workspace, basis, D) : undefined;
  });
}

const knownOf = memoize<LinearOp, { basis: BlockBasis; form?: BlockForm }[]>(() => []);

/** AᴴA as blocks in this basis, if it has that form. */
export function blockGramianOf(op: LinearOp, basis: BlockBasis): BlockForm | undefined {
  const known = knownOf(op);
  let found = known.find((each) => sameBlockBasis(each.basis, basis));
  if (!found) known.push((found = { basis, form: measured(op, basis) }));
  return found.form;
}
