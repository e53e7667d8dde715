import {
  defineBuiltInOperator,
  finiteTensor,
  InputError,
  lazy,
  lazyMember,
  lengthOf,
  type LinearOp,
  makeSpace,
  requireInteger,
  sameShape,
  type Shape,
  showShape,
  sizeOf,
  type Space,
  type Tensor,
} from "@csalsa/core";
import {
  groupTransform,
  type Matches,
  matchPatches,
  multiplier,
  PATCH,
  referencesAlong,
  type Search,
} from "@csalsa/kernels";

export interface PatchGroupsOptions {
  /** The picture on which patches are compared. Distances add over any axes before its last two. */
  readonly guide: Tensor;
  /** Patches in a group: 1, 2, 4, … or 64. Default: 16. */
  readonly groupSize?: number;
  /** How far a match may lie from its reference along each axis, up to 64 pixels. Default: 16. */
  readonly radius?: number;
  /** Pixels between reference patches, from 1 to 8. Default: 3. */
  readonly step?: number;
  /** Divides each pixel by the root of the number of patches over it. Otherwise that number is the Gramian. Default: true. */
  readonly parseval?: boolean;
}

/** It bounds each thread's room for a group and for the distances, to under 1 MiB. */
const MOST = 64;

function requireUpTo(name: string, value: number, least: number, most: number): void {
  requireInteger(`patchGroups: ${name}`, value, least);
  if (value > most) throw new InputError(`patchGroups: ${name} must be from ${least} to ${most}, but is ${value}`);
}

function searchOf(shape: Shape, { groupSize = 16, radius = 16, step = 3 }: PatchGroupsOptions): Search {
  requireUpTo("groupSize", groupSize, 1, MOST);
  requireUpTo("radius", radius, 0, MOST);
  requireUpTo("step", step, 1, PATCH);
  if (groupSize & (groupSize - 1)) {
    throw new InputError(`patchGroups: groupSize must be a power of two, but is ${groupSize}`);
  }
  const [height, width] = shape.slice(-2);
  if (!(height >= PATCH && width >= PATCH)) {
    throw new InputError(`patchGroups needs two last axes of ${PATCH} or more, but the shape is ${showShape(shape)}`);
  }
  const inCorner = Math.min(radius + 1, height - PATCH + 1) * Math.min(radius + 1, width - PATCH + 1);
  if (inCorner < groupSize) {
    throw new InputError(
      `patchGroups: only ${inCorner} patches lie within ${radius} pixels of a corner of ${showShape(shape)}, but ` +
        `groupSize is ${groupSize}; use smaller groups, a larger radius or a larger picture`,
    );
  }
  return { height, width, groupSize, radius, step };
}

/** How many patches lie over each pixel. */
function coverage({ members, height, width }: Matches): Float64Array {
  const [corners, counts] = [new Float64Array(height * width), new Float64Array(height * width)];
  for (const corner of members) corners[corner]++;
  corners.forEach((count, corner) => {
    for (let row = 0; count > 0 && row < PATCH; row++) {
      for (let i = 0; i < PATCH; i++) counts[corner + row * width + i] += count;
    }
  });
  return counts;
}

/**
 * The frame of BM3D. Each reference patch of 8 × 8 pixels is stacked with those most like it in the guide, and the stack
 * is transformed by a DCT within the patches and by Haar across them. The result's shape is
 * [...leading axes, groups, groupSize, 8, 8], with the horizontal frequency before the vertical one.
 *
 * That is over 100 coefficients for each pixel; `collaborativeFilter` shrinks them without storing them.
 */
export function patchGroups<X extends Space>(
  space: X,
  options: PatchGroupsOptions,
): LinearOp<X, Space<X["field"], Shape, "coefficients">> {
  let guide: Tensor | undefined = finiteTensor("patchGroups: guide", options?.guide);
  const [search, { parseval = true }] = [searchOf(space.shape, options), options];
  const { height, width, step, groupSize } = search;
  if (!sameShape(guide.shape.slice(-2), [height, width])) {
    throw new InputError(`patchGroups: the guide must end in [${height}, ${width}], but is ${showShape(guide.shape)}`);
  }
  let found: Matches | undefined;
  function matches(threads?: number): Matches {
    found ??= matchPatches(guide!.data, search, { threads });
    guide = undefined;
    return found;
  }
  const counts = lazy(() => {
    const [one, data] = [coverage(matches()), new Float64Array(sizeOf(space.shape))];
    for (let at = 0; at < data.length; at += one.length) data.set(one, at);
    return { field: "real", shape: space.shape, data } as const;
  });
  const count = referencesAlong(height, step) * referencesAlong(width, step);
  const shape: Shape = [...space.shape.slice(0, -2), count, groupSize, PATCH, PATCH];
  return defineBuiltInOperator({
    name: "patchGroups",
    domain: space,
    codomain: makeSpace<X["field"], Shape, "coefficients">(space.field, shape, "coefficients"),
    matches,
    structure: parseval ? { gramian: 1 } : lazyMember("gramian", () => ({ values: counts() })),
    prepare({ heap }) {
      const transform = groupTransform(heap, matches(heap.threads));
      if (!parseval) return transform;
      const factors = heap.copyOf(counts().data.map((patches) => patches ** -0.5));
      const [multiply, scratch] = [multiplier(heap, factors.length), heap.scratch(lengthOf(space))];
      return {
        forward(x, out) {
          const scaled = scratch.take();
          multiply(scaled, x, factors);
          transform.forward(scaled, out);
          scratch.release();
        },
        adjoint(y, out) {
          transform.adjoint(y, out);
          multiply(out, out, factors);
        },
      };
    },
  });
}
