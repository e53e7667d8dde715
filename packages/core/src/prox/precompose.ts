import { type Values, vectors } from "@csalsa/kernels";
import { InputError } from "../errors.ts";
import { applyUntyped } from "../operator/apply.ts";
import { adjoint, scale } from "../operator/compose.ts";
import type { LinearOp } from "../operator/linear-op.ts";
import { rowConstant } from "../rules/gramian.ts";
import { lower } from "../rules/lower.ts";
import { lengthOf } from "../space.ts";
import { defineProx, TRUSTED } from "./define.ts";
import { requireProxFits } from "./probe.ts";
import { type Prox, proxAtomOf, type ProxStructure } from "./prox.ts";

/**
 * With M Mᴴ = cI, the map of g ∘ M at s is s + Mᴴ(prox_{c·g}(Ms) − Ms)/c.
 *
 * The same holds, with c = 1, for an M that zeroes some entries and a g whose map leaves zeros zero.
 */
export function absorb(prox: Prox, op: LinearOp, constant: number, structure?: ProxStructure): Prox {
  const outer = proxAtomOf(prox);
  const { convex, trusted, indicator, bound, approximate } = outer;
  return defineProx({
    ...{ convex, indicator, [TRUSTED]: trusted },
    name: `${prox} ∘ ${op}`,
    structure: { ...structure, bound, approximate, space: op.domain },
    prepare(_, workspace) {
      const { heap } = workspace;
      const [inner, action] = [outer.prepare(op.codomain, workspace), workspace.compile(lower(op))];
      const length = lengthOf(op.codomain);
      const [imageScratch, movedScratch] = [heap.scratch(length), heap.scratch(length)];
      const [small, large] = [vectors(heap, length), vectors(heap, lengthOf(op.domain))];
      const through = (measure?: (x: Values) => number): typeof measure =>
        measure &&
        ((x) => {
          const image = imageScratch.take();
          action.forward(x, image);
          const result = measure(image);
          imageScratch.release();
          return result;
        });
      return {
        value: through(inner.value),
        misfit: through(inner.misfit),
        prox(x, step, out) {
          const [image, moved] = [imageScratch.take(), movedScratch.take()];
          action.forward(x, image);
          inner.prox(image, constant * step, moved);
          small.combine(moved, 1, moved, -1, image);
          action.adjoint(moved, out);
          large.combine(out, 1, x, 1 / constant, out);
          movedScratch.release();
          imageScratch.release();
        },
      };
    },
  });
}

/** The function x ↦ g(Mx), for an operator with M Mᴴ = cI: a mask, a unitary transform or a Parseval synthesis. */
export function precompose(prox: Prox, op: LinearOp): Prox {
  const constant = rowConstant(op);
  if (constant === undefined) {
    throw new InputError(`precompose: ${op} is not known to have M Mᴴ = cI; use term(${prox}, ${op}) instead`);
  }
  const atom = proxAtomOf(prox);
  requireProxFits(atom, op.codomain);
  const anchor = atom.anchor && applyUntyped(scale(1 / constant, adjoint(op)), atom.anchor);
  return absorb(prox, op, constant, { norm: atom.norm, anchor });
}
