import {
  addTensors,
  defineProx,
  finiteTensor,
  lengthOf,
  norm,
  type Prox,
  proxAtomOf,
  requireProxFits,
  spaceOf,
  type Tensor,
  TRUSTED,
  type Values,
} from "@csalsa/core";
import { squaredDistance, vectors } from "@csalsa/kernels";
import { indicate } from "../shared/rounding.ts";
import { temporary } from "../shared/temporary.ts";

/** {@link translate} by a checked offset, under the name that it prints as. */
export function translated(name: string, prox: Prox, offset: Tensor): Prox {
  const atom = proxAtomOf(prox);
  requireProxFits(atom, spaceOf(offset));
  const { convex, trusted, indicator, bound, approximate, ball, quadratic, anchor } = atom;
  const moved = (point?: Tensor): Tensor => (point ? addTensors(point, 1, offset) : offset);
  const reach = norm(offset);
  return defineProx({
    ...{ name, convex, indicator, [TRUSTED]: trusted },
    structure: {
      ...{ bound, approximate, space: offset },
      ball: ball && { ...ball, center: moved(ball.center) },
      quadratic: quadratic && { ...quadratic, center: moved(quadratic.center) },
      // A norm, or a function that ignores signs, is least at zero.
      anchor: anchor || atom.absolute || atom.norm ? moved(anchor) : undefined,
    },
    prepare(space, workspace) {
      const { heap } = workspace;
      const { prox: map, value, conjugate, misfit } = atom.prepare(space, workspace);
      const length = lengthOf(space);
      const [{ combine, dot }, distance] = [vectors(heap, length), squaredDistance(heap, length)];
      const [shift, withShifted, withNearest] = [
        heap.copyOf(offset.data),
        temporary(heap, length),
        temporary(heap, length),
      ];
      const about = <T>(x: Values, use: (shifted: Values) => T): T =>
        withShifted((shifted) => {
          combine(shifted, 1, x, -1, shift);
          return use(shifted);
        });
      // Adding the offset rounds a point by more than a small set allows for.
      const nearlyInside = (x: Values): number =>
        withNearest((nearest) => {
          map(x, 1, nearest);
          return indicate(heap.precision, Math.sqrt(distance(x, nearest)), 0, reach);
        });
      return {
        misfit: misfit && ((x) => about(x, misfit)),
        conjugate: conjugate && ((p) => conjugate(p) + dot(p, shift)),
        value:
          value &&
          ((x) => {
            const result = about(x, value);
            return indicator && result === Infinity ? about(x, nearlyInside) : result;
          }),
        prox(x, step, out) {
          about(x, (shifted) => map(shifted, step, out));
          combine(out, 1, out, 1, shift);
        },
      };
    },
  });
}

/** The function x ↦ g(x − offset). `translate(l1(), y)` is a data term that outliers in y cannot sway. */
export function translate(prox: Prox, offset: Tensor): Prox {
  return translated(`translate(${proxAtomOf(prox)})`, prox, finiteTensor("translate: offset", offset));
}
