// A blur that varies over the array: y = Σₖ hₖ ∗ (wₖ·x), where the weights wₖ interpolate linearly between the places of
// the kernels and add up to 1. So each entry of x spreads by the blend of the kernels around it (Hirsch, Sra, Schölkopf
// and Harmeling's efficient filter flow). Each wₖ·x is a patch, and all patches are filtered by one batch of small FFTs.
import {
  adjoint,
  defineBuiltInOperator,
  describeSpace,
  indexMap,
  InputError,
  type LinearOp,
  makeSpace,
  multiply,
  ownedDiagonal,
  planesOf,
  requireAllFinite,
  requireTensor,
  type Shape,
  sizeOf,
  type Space,
  type Tensor,
  wrap,
} from "@csalsa/core";
import { fastSize, gatherer } from "@csalsa/kernels";
import { bounded, type Convolved, type ConvolutionBoundary, shapeUnder } from "./convolution.ts";
import { periodicConvolution } from "./periodic.ts";

export interface VaryingConvolutionOptions<Boundary extends ConvolutionBoundary = ConvolutionBoundary> {
  /** As for `convolution`. Default: "periodic". */
  readonly boundary?: Boundary;
  /** How many of the last axes the kernels work along. Default: half as many as `kernels` has, rounded down. */
  readonly rank?: number;
  /**
   * Along each of those axes, the rising indices at which the kernels hold. They may be fractional or lie outside.
   * Default: the centres of equal cells.
   */
  readonly positions?: readonly (readonly number[])[];
}

/** The indices of the centres of `count` equal cells of an axis. */
export const cellCenters = (length: number, count: number): number[] =>
  Array.from({ length: count }, (_, cell) => ((cell + 0.5) * length) / count - 0.5);

/** The weights of one kernel along one axis, from the index `start` on. */
interface Window {
  readonly node: number;
  readonly start: number;
  readonly weights: readonly number[];
}

/** Beyond the outer positions their kernels hold alone. Kernels that weigh nothing on the axis get no window. */
function windowsOf(positions: readonly number[], length: number): Window[] {
  return positions.flatMap((position, node) => {
    const [before = -Infinity, after = Infinity] = [positions[node - 1], positions[node + 1]];
    const [start, end] = [Math.max(0, Math.floor(before) + 1), Math.min(length, Math.ceil(after))];
    const weightAt = (i: number): number => 1 - (i - position) / ((i < position ? before : after) - position);
    return end > start
      ? [{ node, start, weights: Array.from({ length: end - start }, (_, i) => weightAt(start + i)) }]
      : [];
  });
}

/** `kernels` is [...grid, ...one], where `one` has the rank of the space. */
function periodicBlend(space: Space, kernels: Tensor, positions: readonly (readonly number[])[]): LinearOp {
  const [rank, one] = [positions.length, kernels.shape.slice(positions.length)];
  const first = space.shape.length - rank;
  const windows = positions.map((along, axis) => windowsOf(along, space.shape[first + axis]));
  const counts = windows.map(({ length }) => length);
  // A patch holds its window and all the light that leaves it, unless the whole axis is shorter.
  const patch = space.shape.map((size, axis) => {
    if (axis < first) return size;
    const longest = windows[axis - first].reduce((most, { weights }) => Math.max(most, weights.length), 0);
    return Math.min(size, fastSize(longest + one[axis] - 1));
  });
  const patches = makeSpace(space.field, [sizeOf(counts), ...patch], space.kind);
  const [size, total] = [sizeOf(patch), sizeOf(patches.shape)];
  const [indices, weights] = [new Int32Array(total), new Float64Array(total)];
  for (let k = 0; k < patches.shape[0]; k++) {
    const own = windows.map((along, axis) => along[Math.floor(k / sizeOf(counts.slice(axis + 1))) % along.length]);
    const origins = space.shape.map((_, axis) => (axis < first ? 0 : own[axis - first].start - (one[axis] >> 1)));
    indices.set(
      indexMap(patch, space.shape, (axis, i) => wrap(origins[axis] + i, space.shape[axis])),
      k * size,
    );
    const product = patch.reduce<Float64Array>((outer, length, axis) => {
      const weightAt = (i: number): number =>
        axis < first ? 1 : (own[axis - first].weights[wrap(i - (one[axis] >> 1), length)] ?? 0);
      const line = Float64Array.from({ length }, (_, i) => weightAt(i));
      const both = new Float64Array(outer.length * length);
      for (let i = 0; i < both.length; i++) both[i] = outer[Math.floor(i / length)] * line[i % length];
      return both;
    }, Float64Array.of(1));
    weights.set(product, k * size);
  }
  const planes = planesOf(kernels);
  const used = indexMap([planes, ...counts, ...one], [planes, ...kernels.shape], (axis, i) =>
    axis > 0 && axis <= rank ? windows[axis - 1][i].node : i,
  );
  const taps = { ...kernels, shape: [sizeOf(counts), ...one], data: Float64Array.from(used, (i) => kernels.data[i]) };
  const cut = defineBuiltInOperator({
    ...{ name: "patches", domain: space, codomain: patches },
    prepare: ({ heap }) => gatherer(heap, indices, sizeOf(space.shape), false),
  });
  const axes = positions.map((_, axis) => 1 + first + axis);
  const weigh = ownedDiagonal(patches, { field: "real", shape: patches.shape, data: weights }, "windows");
  return multiply([adjoint(cut), periodicConvolution(patches, taps, axes), weigh, cut]);
}

/** The shape of one kernel, with the rank of the space. */
function shapeOfOne(space: Space, kernels: Tensor, rank: number): Shape {
  const misfit = (remedy: string): InputError =>
    new InputError(
      `varyingConvolution: ${describeSpace(kernels)} kernels do not fit ${describeSpace(space)}; ${remedy}`,
    );
  const [own, axes] = [kernels.shape.slice(rank), space.shape.length];
  if (!Number.isInteger(rank) || rank < 1 || own.length < rank || own.length > axes) {
    throw misfit("they need the axes of the grid, and then as many or more for a kernel");
  }
  if (kernels.field === "complex" && space.field === "real") throw misfit("use a complex space");
  const one = [...new Array<number>(axes - own.length).fill(1), ...own];
  if (one.some((size, axis) => axis < axes - rank && size !== 1 && size !== space.shape[axis])) {
    throw misfit("along the other axes they need size 1 or the size of the space");
  }
  return one;
}

/**
 * Convolution with a kernel that varies from place to place, from `kernels` of shape [...grid, ...kernel] with their
 * centres at ⌊k/2⌋. Each entry of x spreads by the linear blend of the kernels around it.
 */
export function varyingConvolution<X extends Space, Boundary extends ConvolutionBoundary = "periodic">(
  space: X,
  kernels: Tensor,
  options: VaryingConvolutionOptions<Boundary> = {},
): LinearOp<X, Convolved<X, Boundary>> {
  requireTensor("varyingConvolution: the kernels", kernels);
  requireAllFinite("varyingConvolution: the kernels", kernels.data);
  const { rank = options.positions?.length ?? kernels.shape.length >> 1, boundary = "periodic" } = options;
  const [grid, one] = [kernels.shape.slice(0, rank), shapeOfOne(space, kernels, rank)];
  const axes = [...space.shape.keys()].slice(-rank);
  const positions = (options.positions ?? grid.map((count, i) => cellCenters(space.shape[axes[i]], count))).map(
    (along) => Array.from(along),
  );
  const rises = (along: number[], axis: number): boolean =>
    along.length === grid[axis] && along.every((place, i) => Number.isFinite(place) && !(place <= along[i - 1]));
  if (positions.length !== rank || !positions.every(rises)) {
    const given = JSON.stringify(positions);
    throw new InputError(`varyingConvolution: positions needs ${grid.join(" and ")} rising numbers, but is ${given}`);
  }
  const taps = { field: kernels.field, shape: [...grid, ...one], data: Float64Array.from(kernels.data) };
  const shape = shapeUnder("varyingConvolution", space, { field: kernels.field, shape: one }, axes, boundary);
  const blend = (on: Space, shift: Shape): LinearOp =>
    periodicBlend(
      on,
      taps,
      positions.map((along, i) => along.map((place) => place + shift[axes[i]])),
    );
  return defineBuiltInOperator({
    name: "varyingConvolution",
    domain: space,
    codomain: (boundary === "valid" ? makeSpace(space.field, shape, space.kind) : space) as Convolved<X, Boundary>,
    expansion: () => bounded(space, shape, one, axes, boundary, blend),
  });
}
