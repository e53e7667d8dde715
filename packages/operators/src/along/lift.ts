// I ⊗ A, one factor of A at a time, so that the rules find in it what they find in A.
import {
  adjoint,
  type Atom,
  defineBuiltInOperator,
  describeSpace,
  type Diagonalization,
  entriesAsArray,
  gramianOf,
  identity,
  isScalar,
  lazy,
  type LinearOp,
  lower,
  memoize,
  multiply,
  ownedDiagonal,
  type Pass,
  type PlanWorkspace,
  scale,
  single,
  sizeOf,
  type Space,
  type Structure,
} from "@csalsa/core";
import { selection } from "../selection.ts";
import { toComplex } from "../to-complex.ts";
import { rebuilderOf } from "../taking-axes.ts";
import { type Frame, repeated, repeatedIndices, type Slices, slicesOf } from "./slices.ts";

let atomsSeen = 0;
const keyOf = /* @__PURE__ */ memoize((atom: Atom): string => atom.key ?? `atom ${atomsSeen++}`);

function sliceBySlice(workspace: PlanWorkspace, source: Slices, target: Slices, pass: Pass): Pass {
  const [from, to, sources, targets] = [source.offsets(), target.offsets(), source.starts(), target.starts()];
  const [input, result] = [workspace.allocate(from.length), workspace.allocate(to.length)];
  return (x, out) => {
    for (let slice = 0; slice < sources.length; slice++) {
      for (let i = 0, start = sources[slice]; i < from.length; i++) input[i] = x[start + from[i]];
      pass(input, result);
      for (let i = 0, start = targets[slice]; i < to.length; i++) out[start + to[i]] = result[i];
    }
  };
}

/** What the rules derive for AᴴA, where it can be stated as a declaration. */
function derivedGramian(op: LinearOp): Structure["gramian"] {
  const form = gramianOf(op);
  if (form && isScalar(form)) return form.shift || undefined;
  if (!form?.unitary) return undefined;
  const { shape } = form.basis.codomain;
  return { basis: form.basis, values: { field: "real", shape, data: entriesAsArray(form.entries, sizeOf(shape)) } };
}

function liftStructure(frame: Frame, atom: Atom): Structure {
  const liftClaim = (claim: Structure["gramian"], side: Space): number | Diagonalization | undefined => {
    if (typeof claim !== "object") return claim;
    const { basis = identity(side), values } = claim;
    return { basis: lift(frame, basis), values: repeated(slicesOf(frame, basis.codomain), values) };
  };
  const op = single({ atom, adjoint: false });
  const joined = atom.stack ?? atom.blocks;
  return {
    gramian: liftClaim(joined ? derivedGramian(op) : atom.structure?.gramian, atom.domain),
    cogramian: liftClaim(joined ? derivedGramian(adjoint(op)) : atom.structure?.cogramian, atom.codomain),
  };
}

function liftAtom(frame: Frame, atom: Atom): LinearOp {
  const [source, target] = [slicesOf(frame, atom.domain), slicesOf(frame, atom.codomain)];
  const [domain, codomain] = [source.whole, target.whole];
  const rank = atom.domain.shape.length;
  const rebuild = rebuilderOf(atom);
  // A new first axis of the result stands first in the whole only if the slice already fills every chosen axis.
  if (rebuild && (rank >= frame.axes.length || rank === atom.codomain.shape.length))
    return rebuild(domain, source.places);
  if (atom.embedding) return toComplex(domain as Space<"real">);
  if (atom.diagonal) return ownedDiagonal(domain, repeated(source, atom.diagonal), atom.name);
  const { name, adjointName, selection: indices, decimation: steps, projected } = atom;
  const details = {
    name,
    adjointName,
    key: `${keyOf(atom)} on ${describeSpace(atom.domain)} along ${frame.axes} of ${frame.shape.length}`,
  };
  if (indices) {
    const decimation = steps && domain.shape.map((_, axis) => steps[source.places.indexOf(axis)] ?? 1);
    return selection(domain, codomain, () => repeatedIndices(source, target, indices()), { ...details, decimation });
  }
  return defineBuiltInOperator({
    ...details,
    name: `each ${name}`,
    adjointName: adjointName && `each ${adjointName}`,
    domain,
    codomain,
    dense: atom.dense,
    structure: liftStructure(frame, atom),
    projected:
      projected &&
      lazy(() => ({ projection: lift(frame, projected().projection), inner: lift(frame, projected().inner) })),
    prepare(workspace) {
      const action = workspace.compile(single({ atom, adjoint: false }));
      return {
        forward: sliceBySlice(workspace, source, target, action.forward),
        adjoint: sliceBySlice(workspace, target, source, action.adjoint),
      };
    },
  });
}

/** The operator on every slice of a frame. */
export function lift(frame: Frame, op: LinearOp): LinearOp {
  const { factors, scale: factor } = lower(op);
  const lifted = factors.map((each) =>
    each.adjoint ? adjoint(liftAtom(frame, each.atom)) : liftAtom(frame, each.atom),
  );
  return multiply([...lifted, scale(factor, identity(slicesOf(frame, op.domain).whole))]);
}
