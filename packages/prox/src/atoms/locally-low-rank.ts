import {
  describeSpace,
  indexMap,
  InputError,
  makeSpace,
  planesOf,
  type Prox,
  requireInteger,
  requireNonNegative,
  type Shape,
  sizeOf,
  type Space,
  type Values,
} from "@csalsa/core";
import { type UnitNorm, weightedNorm } from "../shared/norm.ts";
import { sumOfSingularValues } from "../shared/singular-values.ts";
import type { NuclearNormOptions } from "./nuclear-norm.ts";

export interface LocallyLowRankOptions extends NuclearNormOptions {
  /** The side of a block, for all axes after the first `rowAxes` or for each. Default: 8. */
  readonly block?: number | readonly number[];
}

/** The flat indices of each block, which spans the rows. Blocks at the far edges may be smaller. */
function blocksOf(shape: Shape, sides: Shape): Int32Array[] {
  const corners = shape.reduce<number[][]>(
    (list, size, axis) =>
      list.flatMap((corner) =>
        Array.from({ length: Math.ceil(size / sides[axis]) }, (_, i) => [...corner, i * sides[axis]]),
      ),
    [[]],
  );
  return corners.map((corner) => {
    const box = shape.map((size, axis) => Math.min(sides[axis], size - corner[axis]));
    return indexMap(box, shape, (axis, i) => corner[axis] + i);
  });
}

function sumOverBlocks(space: Space, rowAxes: number, sides: Shape): UnitNorm {
  const [rows, planes] = [space.shape.slice(0, rowAxes), planesOf(space)];
  const blocks = blocksOf([planes, ...space.shape], [planes, ...rows, ...sides]);
  const kinds = new Map(
    [...new Set(blocks.map(({ length }) => length))].map((length) => {
      const matrices = makeSpace(space.field, [sizeOf(rows), length / planes / sizeOf(rows)], space.kind);
      const arrays = { matrix: new Float64Array(length), shrunk: new Float64Array(length) };
      return [length, { ...arrays, ...sumOfSingularValues(matrices, 1) }];
    }),
  );
  function read(x: Values, block: Int32Array): UnitNorm & Record<"matrix" | "shrunk", Float64Array> {
    const kind = kinds.get(block.length)!;
    for (let i = 0; i < block.length; i++) kind.matrix[i] = x[block[i]];
    return kind;
  }
  const measure = (x: Values, block: Int32Array, which: "norm" | "dualNorm"): number => {
    const kind = read(x, block);
    return kind[which](kind.matrix);
  };
  return {
    norm: (x) => blocks.reduce((total, block) => total + measure(x, block, "norm"), 0),
    dualNorm: (p) => blocks.reduce((largest, block) => Math.max(largest, measure(p, block, "dualNorm")), 0),
    shrink(out, x, threshold) {
      for (const block of blocks) {
        const { shrink, matrix, shrunk } = read(x, block);
        shrink(shrunk, matrix, threshold);
        for (let i = 0; i < block.length; i++) out[block[i]] = shrunk[i];
      }
    },
  };
}

/**
 * weight·Σ‖block‖_*, the nuclear norms of blocks that tile the picture. A block is a matrix with a row for each frame
 * or channel and a column for each of its pixels.
 *
 * Its proximal map is the soft threshold of each block's singular values.
 */
export function locallyLowRank({ weight = 1, rowAxes = 1, block = 8 }: LocallyLowRankOptions = {}): Prox {
  requireNonNegative("locallyLowRank: weight", weight);
  requireInteger("locallyLowRank: rowAxes", rowAxes, 1);
  const given = [block].flat();
  given.forEach((side) => requireInteger("locallyLowRank: block", side, 1));
  return weightedNorm("locallyLowRank", weight, {}, (space) => {
    const picture = space.shape.slice(rowAxes);
    const sides = typeof block === "number" ? picture.map(() => block) : given;
    if (picture.length > 0 && sides.length === picture.length) return sumOverBlocks(space, rowAxes, sides);
    throw new InputError(
      `locallyLowRank: rowAxes is ${rowAxes}, which leaves ${picture.length} axes of ${describeSpace(space)} for ` +
        `blocks of ${given.join(" × ")}; put frames or channels first, and give one side or one for each other axis`,
    );
  });
}
