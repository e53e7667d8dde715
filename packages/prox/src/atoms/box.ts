import { copyOfTensor, defineProx, InputError, lengthOf, type Prox, type Tensor, TRUSTED } from "@csalsa/core";
import { bounds, groups } from "@csalsa/kernels";
import { requireRealSpace, requireShapeOf } from "../shared/parameters.ts";
import { indicate, rounding } from "../shared/rounding.ts";

export interface BoxOptions {
  /** One bound for all entries, or one for each. Default: −∞. */
  readonly lower?: number | Tensor<"real">;
  /** One bound for all entries, or one for each. Default: ∞. */
  readonly upper?: number | Tensor<"real">;
}

type Bound = number | Tensor;

const entry = (bound: Bound, i: number): number => (typeof bound === "number" ? bound : bound.data[i]);

function checkedBound(name: string, bound: Bound): Bound {
  if (typeof bound === "number") return bound;
  const copy = copyOfTensor(name, bound);
  if (copy.field !== "real") throw new InputError(`${name} must be real, but is complex`);
  return copy;
}

function requireOrdered(lower: Bound, upper: Bound): void {
  const tensors = [lower, upper].filter((bound) => typeof bound !== "number");
  if (tensors.length === 2) requireShapeOf("box: upper", tensors[1], tensors[0]);
  for (let i = 0; i < (tensors[0]?.data.length ?? 1); i++) {
    const [low, high] = [entry(lower, i), entry(upper, i)];
    if (!(low <= high && low < Infinity && high > -Infinity)) {
      const where = tensors.length > 0 ? ` at flat index ${i}` : "";
      throw new InputError(`box: no number lies between lower ${low} and upper ${high}${where}`);
    }
  }
}

/** The indicator of a box, under the name that it prints as. */
export function namedBox(name: string, options: BoxOptions): Prox {
  const lower = checkedBound("box: lower", options.lower ?? -Infinity);
  const upper = checkedBound("box: upper", options.upper ?? Infinity);
  requireOrdered(lower, upper);
  return defineProx({
    [TRUSTED]: true,
    name,
    indicator: true,
    structure: { space: [lower, upper].find((bound) => typeof bound !== "number") },
    prepare(space, { heap }) {
      requireRealSpace(name, space);
      const [low, high] = [lower, upper].map((bound) => (typeof bound === "number" ? bound : heap.copyOf(bound.data)));
      const { clamp, excess } = bounds(heap, lengthOf(space), low, high);
      const largest = groups(heap, 1, lengthOf(space)).maximum;
      return {
        prox: (x, _, out) => clamp(out, x),
        value(x) {
          const outside = excess(x);
          return outside === 0 ? 0 : indicate(heap.precision, outside, 0, largest(x));
        },
        conjugate(p) {
          const negligible = rounding(heap.precision) * largest(p);
          let support = 0;
          for (let i = 0; i < p.length; i++) {
            const corner = entry(p[i] > 0 ? upper : lower, i);
            if (Number.isFinite(corner) || Math.abs(p[i]) > negligible) support += p[i] * corner;
          }
          return support;
        },
      };
    },
  });
}

/**
 * The indicator of lower ≤ xᵢ ≤ upper, for real x.
 *
 * Its proximal map clamps each entry, whatever the step.
 */
export function box(options: BoxOptions = {}): Prox {
  return namedBox("box", options);
}
