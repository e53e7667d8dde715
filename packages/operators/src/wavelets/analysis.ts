import {
  defineBuiltInOperator,
  InputError,
  type LinearOp,
  makeSpace,
  requireInteger,
  resolveAxes,
  type Space,
} from "@csalsa/core";
import { orthogonalWavelet, undecimatedBands, undecimatedWavelet } from "@csalsa/kernels";
import { takingAxes } from "../taking-axes.ts";

/** No array has an axis long enough for more. */
const MOST_LEVELS = 32;

export interface HaarOptions<Undecimated extends boolean = boolean> {
  /** How often the coarse band is split. Default: 4. */
  readonly levels?: number;
  /** A shift-invariant Parseval frame, with its bands on a new first axis, in place of a basis. Default: false. */
  readonly undecimated?: Undecimated;
  /** The axes to transform; −1 is the last. Default: all. */
  readonly axes?: readonly number[];
}

/** The coefficients of arrays in `X`: of the same shape, or with bands on a new first axis if undecimated. */
export type WaveletSpace<X extends Space, Undecimated extends boolean> = Space<
  X["field"],
  Undecimated extends true ? readonly [number, ...X["shape"]] : X["shape"],
  "coefficients"
>;

export function checkedWaveletOptions(
  prefix: string,
  { shape }: Space,
  { levels = 4, axes: chosen }: HaarOptions,
): { levels: number; axes: number[] } {
  requireInteger(`${prefix} transform: levels`, levels, 1);
  if (levels > MOST_LEVELS) {
    throw new InputError(`${prefix} transform: levels must be ${MOST_LEVELS} or fewer, but is ${levels}`);
  }
  const axes = resolveAxes(`${prefix} transform`, shape, chosen);
  if (axes.length === 0) throw new InputError(`${prefix} transform: the space needs at least one axis`);
  return { levels, axes };
}

/** The atom behind the four wavelet operators. It prints as `${prefix}Analysis`, and its adjoint as the synthesis. */
export function analysis<X extends Space, Undecimated extends boolean>(
  prefix: string,
  scalingFilter: readonly number[],
  space: X,
  options: HaarOptions<Undecimated>,
): LinearOp<X, WaveletSpace<X, Undecimated>> {
  const { field, shape } = space;
  const { undecimated } = options;
  const { levels, axes } = checkedWaveletOptions(prefix, space, options);
  const bands = undecimated ? [undecimatedBands(axes.length, levels)] : [];
  const op = defineBuiltInOperator({
    name: `${prefix}Analysis`,
    adjointName: `${prefix}Synthesis`,
    key: `wavelet ${scalingFilter} levels ${levels} axes ${axes} bands ${bands}`,
    domain: space,
    codomain: makeSpace(field, [...bands, ...shape], "coefficients") as Space as WaveletSpace<X, Undecimated>,
    filterBank: undecimated ? axes : undefined,
    structure: undecimated ? { gramian: 1 } : { gramian: 1, cogramian: 1 },
    prepare({ heap }) {
      const { forward, inverse } = undecimated
        ? undecimatedWavelet(heap, shape, axes, levels, scalingFilter)
        : orthogonalWavelet(heap, shape, axes, levels, () => scalingFilter);
      return { forward, adjoint: inverse };
    },
  });
  return takingAxes(op, axes, (whole, moved) =>
    analysis(prefix, scalingFilter, whole, { levels, undecimated, axes: moved }),
  );
}
