import { type Atom, type LinearOp, productOf, type Space } from "@csalsa/core";

/** An operator on a space with more axes, in which axis i of its own domain stands at `places[i]`. */
export type Rebuild = (space: Space, places: readonly number[]) => LinearOp;

const rebuilders = /* @__PURE__ */ new WeakMap<Atom, Rebuild>();

/** Tells `alongAxes` that an atom takes axes by itself, so that it keeps its kernels and its identity as a basis. */
export function takingAxes<Op extends LinearOp>(
  op: Op,
  axes: readonly number[],
  rebuild: (space: Space, axes: number[]) => LinearOp,
): Op {
  rebuilders.set(productOf(op).factors[0].atom, (space, places) =>
    rebuild(
      space,
      axes.map((axis) => places[axis]),
    ),
  );
  return op;
}

export const rebuilderOf = (atom: Atom): Rebuild | undefined => rebuilders.get(atom);
