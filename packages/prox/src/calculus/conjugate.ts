import { defineProx, InputError, lengthOf, type Prox, proxAtomOf, requireProxFits, TRUSTED } from "@csalsa/core";
import { vectors } from "@csalsa/kernels";
import { temporary } from "../shared/temporary.ts";

/**
 * The convex conjugate g*(p) = sup ⟨p, x⟩ − g(x).
 *
 * By Moreau's identity, its proximal map is p − step·prox_{g/step}(p/step).
 */
export function conjugate(prox: Prox): Prox {
  const atom = proxAtomOf(prox);
  if (!atom.convex) throw new InputError(`conjugate: ${prox} is not convex, so Moreau's identity does not hold for it`);
  const { absolute, approximate, norm: indicator } = atom;
  return defineProx({
    [TRUSTED]: atom.trusted,
    name: `conjugate(${prox})`,
    indicator,
    structure: { absolute, approximate, space: atom.space },
    prepare(space, workspace) {
      requireProxFits(atom, space);
      const inner = atom.prepare(space, workspace);
      const { combine, scale } = vectors(workspace.heap, lengthOf(space));
      const withScaled = temporary(workspace.heap, lengthOf(space));
      return {
        value: inner.conjugate,
        conjugate: inner.value,
        prox(p, given, out) {
          const step = indicator ? 1 : given;
          if (step === 0) return out.set(p);
          withScaled((scaled) => {
            scale(scaled, 1 / step, p);
            inner.prox(scaled, 1 / step, out);
            // In this order, an entry that g's map leaves alone comes out as exactly zero.
            combine(out, 1, scaled, -1, out);
            scale(out, step, out);
          });
        },
      };
    },
  });
}
