// An approximate inverse of a·L + b + λW, for the periodic Laplacian L and a diagonal W ≥ 0: the additive multilevel
// preconditioner of Bramble, Pasciak and Xu. It is Σ φφᵀ/⟨φ, (aL + b + λW)φ⟩ over the hats φ of widths 1, 2, 4, …
import { planesOf, type Shape, sizeOf, type Space, type Values } from "@csalsa/core";
import { halving, type Heap, misfitPasses } from "@csalsa/kernels";

/** An axis this short, such as that of the colours, is not halved. */
const SHORTEST = 4;

/** a·L + b, by the mean and the least of its eigenvalues. */
export interface Stiffness {
  readonly mean: number;
  readonly least: number;
}

export interface Multilevel {
  /** Takes W from the first plane of an array like x. */
  setWeights(weights: Values): void;
  /** In place. */
  solve(x: Values, stiffness: Stiffness, lambda: number): void;
}

/** ‖φ‖² along one axis, for a hat that falls to zero over this distance. */
const massOf = (spacing: number): number => (2 * spacing ** 2 + 1) / (3 * spacing);

export function multilevel(heap: Heap, space: Space, along: Shape): Multilevel {
  const planes = planesOf(space);
  const isLong = (shape: Shape) => (axis: number) => shape[axis] > SHORTEST;
  const axes = along.filter(isLong(space.shape));

  /** The sum over the hats with these spacings along `axes`, and all wider ones. */
  function level(shape: Shape, spacings: readonly number[]): Multilevel {
    const own = heap.allocate(sizeOf(shape));
    const { weigh } = misfitPasses(heap, own, planes === 2);
    const mass = spacings.reduce((product, spacing) => product * massOf(spacing), 1);
    const slopes = spacings.reduce((sum, spacing) => sum + mass / (massOf(spacing) * spacing * axes.length), 0);
    const halved = axes.filter(isLong(shape));
    const wider = spacings.map((spacing, i) => (halved.includes(axes[i]) ? 2 * spacing : spacing));
    const divide: Multilevel = {
      setWeights: (weights) => own.set(weights.subarray(0, own.length)),
      solve: (x, { mean, least }, lambda) => weigh(x, x, (mean - least) * slopes + least * mass, lambda),
    };
    return halved.length > 0 ? descent(shape, halved, wider, divide) : divide;
  }

  /** Halves one axis after another, down to the next level. The sum of `beside` is added to that level's. */
  function descent(shape: Shape, [axis, ...rest]: Shape, spacings: readonly number[], beside?: Multilevel): Multilevel {
    const half = shape.with(axis, Math.ceil(shape[axis] / 2));
    const hats = halving(heap, planes * sizeOf(shape.slice(0, axis)), shape[axis], sizeOf(shape.slice(axis + 1)));
    const scratch = heap.scratch(planes * sizeOf(half));
    const next = rest.length > 0 ? descent(half, rest, spacings) : level(half, spacings);
    return {
      setWeights(weights) {
        const coarse = scratch.take();
        hats.restrict(weights, coarse);
        next.setWeights(coarse);
        beside?.setWeights(weights);
        scratch.release();
      },
      solve(x, stiffness, lambda) {
        const coarse = scratch.take();
        hats.restrict(x, coarse);
        next.solve(coarse, stiffness, lambda);
        beside?.solve(x, stiffness, lambda);
        hats.prolong(coarse, x, !!beside);
        scratch.release();
      },
    };
  }

  return level(
    space.shape,
    axes.map(() => 1),
  );
}
