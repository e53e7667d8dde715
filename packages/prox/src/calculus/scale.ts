import { defineProx, lengthOf, type Prox, proxAtomOf, requirePositive, TRUSTED } from "@csalsa/core";
import { vectors } from "@csalsa/kernels";
import { weightedName } from "../shared/parameters.ts";
import { temporary } from "../shared/temporary.ts";

/** The function factor·g, for a factor above zero. */
export function scaleProx(factor: number, prox: Prox): Prox {
  requirePositive("scaleProx: the factor", factor);
  const atom = proxAtomOf(prox);
  const { convex, trusted, indicator, ball, quadratic, groupNorm, bound, anchor, norm, absolute, approximate } = atom;
  return defineProx({
    ...{ convex, indicator, [TRUSTED]: trusted },
    name: weightedName(factor, atom.name),
    structure: {
      ...{
        ball,
        bound,
        anchor,
        norm,
        absolute,
        approximate,
        space: atom.space,
        ...(atom.whitened && { whitened: atom.whitened }),
      },
      quadratic: quadratic && { ...quadratic, weight: factor * quadratic.weight },
      groupNorm: groupNorm && { ...groupNorm, weight: factor * groupNorm.weight },
    },
    prepare(space, workspace) {
      const { prox: map, value, conjugate, dualNorm, misfit } = atom.prepare(space, workspace);
      const { scale } = vectors(workspace.heap, lengthOf(space));
      const withScaled = temporary(workspace.heap, lengthOf(space));
      return {
        misfit,
        prox: (x, step, out) => map(x, factor * step, out),
        value: value && ((x) => factor * value(x)),
        dualNorm: dualNorm && ((p) => dualNorm(p) / factor),
        conjugate:
          conjugate &&
          ((p) =>
            withScaled((scaled) => {
              scale(scaled, 1 / factor, p);
              return factor * conjugate(scaled);
            })),
      };
    },
  });
}
