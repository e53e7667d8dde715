import {
  adjoint,
  diagonal,
  identity,
  type LinearOp,
  makeSpace,
  resolveAxes,
  type Shape,
  type Space,
  wrap,
} from "@csalsa/core";
import * as operators from "@csalsa/operators";
import { bounded, domainUnknown, type OperatorBlueprint, operatorEntry } from "./blueprint.ts";
import type { Catalogue } from "../form/catalogue.ts";
import { type Form, oneOf, record } from "../form/form.ts";
import type { Kinds } from "./kinds.ts";
import { axes, flag, integer, nonNegative, number, oneOrEach, positive, shape, whole } from "../form/values.ts";

/** The domain from which an operator leads to `codomain`. */
type DomainRule<A> = (codomain: Space, args: A) => Space;

const reshaped = ({ field, kind }: Space, sizes: Shape): Space => makeSpace(field, sizes, kind);
const same = (space: Space): Space => space;
const withoutFirstAxis = (space: Space): Space => reshaped(space, space.shape.slice(1));

function leaf<A>(
  description: string,
  args: Form<A>,
  make: (domain: Space, args: A) => LinearOp,
  domainOf: DomainRule<A> = domainUnknown,
): Form<OperatorBlueprint> {
  return operatorEntry(description, args, (value) => ({
    from: (domain) => make(domain, value),
    onto: (codomain) => make(bounded(domainOf(codomain, value)), value),
  }));
}

function beforeWavelets({ field, shape }: Space, { undecimated }: operators.HaarOptions): Space {
  return makeSpace(field, shape.slice(undecimated ? 1 : 0), "signal");
}

/** A complex array has 2ᵈ orientations along d axes, and a real one half as many. */
function beforeDualTree({ shape: [orientations, ...shape] }: Space, options: operators.DualTreeOptions): Space {
  return makeSpace(orientations === 2 ** (options.axes ?? shape).length ? "complex" : "real", shape, "signal");
}

function wavelets<A extends operators.HaarOptions>(
  family: string,
  args: Form<A>,
  analysis: (image: Space, args: A) => LinearOp,
  imageOf: DomainRule<A> = beforeWavelets,
): Catalogue<OperatorBlueprint> {
  return {
    [`${family}Analysis`]: leaf("From an array to its wavelet coefficients.", args, analysis, imageOf),
    [`${family}Synthesis`]: operatorEntry("From wavelet coefficients to the array.", args, (value) => ({
      from: (coefficients) => adjoint(analysis(imageOf(coefficients, value), value)),
      onto: (image) => adjoint(analysis(image, value)),
    })),
  };
}

/** A valid convolution loses the kernel's size less one along each of its axes. */
function beforeConvolution(codomain: Space, kernel: Shape, options: operators.ConvolutionOptions): Space {
  if (options.boundary !== "valid") return codomain;
  const rank = codomain.shape.length;
  const along = resolveAxes("convolution", codomain.shape, options.axes ?? kernel.map((_, i) => i - kernel.length));
  const margin = (axis: number): number =>
    along.includes(axis) ? (kernel[kernel.length === rank ? axis : along.indexOf(axis)] ?? 1) - 1 : 0;
  const sizes = codomain.shape.map((size, axis) => size + margin(axis));
  return reshaped(codomain, sizes);
}

function beforeTranspose(codomain: Space, options: operators.TransposeOptions): Space {
  const { shape } = operators.transpose(codomain, options).codomain;
  const order = options.axes?.map((axis) => wrap(axis, shape.length));
  return reshaped(codomain, order?.map((_, axis) => codomain.shape[order.indexOf(axis)]) ?? shape);
}

export function operatorCatalogue({ array, realArray }: Kinds): Catalogue<OperatorBlueprint> {
  const none = record({});
  const spacing = oneOrEach(positive);
  const window = record({ shape }, { offset: oneOrEach(whole(0)) });
  const placed = ({ shape, offset }: { shape: Shape; offset?: number | number[] }) => ({
    shape,
    offset: typeof offset === "number" ? shape.map(() => offset) : offset,
  });
  const haar = { levels: whole(1, 64), undecimated: flag, axes };
  return {
    convolution: leaf(
      "Convolution with a kernel, which is used as given. Its centre is ⌊k/2⌋ on each axis.",
      record({ kernel: array }, { boundary: oneOf("periodic", "reflect", "zero", "valid"), axes }),
      (space, { kernel, ...options }) => operators.convolution(space, kernel, options),
      (space, { kernel, ...options }) => beforeConvolution(space, kernel.shape, options),
    ),
    varyingConvolution: leaf(
      "Convolution with a blend of kernels, [...grid, ...kernel], each of which holds at the centre of its cell.",
      record({ kernels: array }, { boundary: oneOf("periodic", "reflect", "zero", "valid"), rank: whole(1) }),
      (space, { kernels, ...options }) => operators.varyingConvolution(space, kernels, options),
      (space, { kernels, boundary, rank = kernels.shape.length >> 1 }) =>
        beforeConvolution(space, kernels.shape.slice(-rank), { boundary }),
    ),
    identity: leaf("The array itself.", none, identity, same),
    diagonal: leaf(
      "Multiplication entry by entry.",
      record({ values: array }),
      (x, { values }) => diagonal(x, values),
      same,
    ),
    mask: leaf(
      "The entries where the pattern is not zero, flat.",
      record({ observed: array }),
      (space, { observed }) => operators.mask(space, observed),
      (space, { observed }) => reshaped(space, observed.shape),
    ),
    crop: leaf("A box of the array, centred unless offset is given.", window, (x, box) =>
      operators.crop(x, placed(box)),
    ),
    pad: leaf("The array among zeros, centred unless offset is given.", window, (x, box) => {
      bounded(reshaped(x, box.shape));
      return operators.pad(x, placed(box));
    }),
    subsample: leaf(
      "Every factor-th sample.",
      record({ factor: oneOrEach(whole(1)) }, { offset: oneOrEach(whole(0)) }),
      operators.subsample,
      (space, { factor }) => {
        const sizes = space.shape.map((size, axis) => size * (Array.isArray(factor) ? (factor[axis] ?? 1) : factor));
        return reshaped(space, sizes);
      },
    ),
    reshape: leaf("The same entries in another shape.", record({ shape }), operators.reshape),
    transpose: leaf(
      "Axis i of the result is axes[i] of the array. By default the axes are reversed.",
      record({}, { axes }),
      operators.transpose,
      beforeTranspose,
    ),
    flip: leaf("The array backward along each of the axes.", record({}, { axes }), operators.flip, same),
    slice: leaf(
      "x[start:stop:step] or x[index] along one axis.",
      record({}, { axis: integer, index: integer, start: integer, stop: integer, step: whole(1) }),
      operators.slice,
    ),
    sumAlong: leaf("The sum along the axes, which the result lacks.", record({}, { axes }), operators.sumAlong),
    broadcast: leaf("The array repeated along new axes of a shape.", record({ shape }, { axes }), (x, options) => {
      bounded(reshaped(x, options.shape));
      return operators.broadcast(x, options);
    }),
    toComplex: leaf(
      "The same values, complex. Its adjoint takes the real part.",
      none,
      (space) => operators.toComplex(space as Space<"real">),
      ({ shape, kind }) => makeSpace("real", shape, kind),
    ),
    fft: leaf("The unitary DFT.", record({}, { axes, centered: flag }), operators.fft, same),
    fftshift: leaf("Index 0 moved to ⌊n/2⌋.", record({}, { axes }), operators.fftshift, same),
    dct: leaf("The orthonormal DCT-II.", record({}, { axes }), operators.dct, same),
    gradient: leaf(
      "Forward differences, on a new first axis.",
      record({}, { axes, spacing, boundary: oneOf("reflect", "periodic") }),
      operators.gradient,
      withoutFirstAxis,
    ),
    secondDifferences: leaf(
      "The Hessian's distinct entries, on a new first axis.",
      record({}, { axes, spacing, boundary: oneOf("interior", "reflect", "periodic") }),
      operators.secondDifferences,
      withoutFirstAxis,
    ),
    symmetrizedGradient: leaf(
      "The distinct entries of ½(∇w + ∇wᵀ), for a vector field w with its components on the first axis.",
      record({}, { axes, spacing, boundary: oneOf("interior", "reflect", "periodic") }),
      operators.symmetrizedGradient,
      // d components give d(d + 1)/2 entries.
      (space) => reshaped(space, [Math.floor(Math.sqrt(2 * space.shape[0])), ...space.shape.slice(1)]),
    ),
    shift: leaf(
      "The periodic shift y[i] = x[i − by], which may be fractional.",
      record({ by: oneOrEach(number) }, { axes }),
      operators.shift,
      same,
    ),
    ...wavelets("haar", record({}, haar), operators.haarAnalysis),
    ...wavelets("wavelet", record({ wavelet: oneOf(...operators.waveletNames) }, haar), operators.waveletAnalysis),
    ...wavelets("dualTree", record({}, { levels: haar.levels, axes }), operators.dualTreeAnalysis, beforeDualTree),
    matrix: leaf(
      "The product with a matrix of [rows, columns].",
      record({ values: array }),
      (domain, { values }) => operators.matrix(values, { domain }),
      (space, { values }) => reshaped(space, values.shape.slice(-1)),
    ),
    sparseMatrix: leaf(
      "The product with a matrix of triplets, counted from 0.",
      record({ shape, rows: realArray, columns: realArray, values: array }),
      (domain, { shape, rows, columns, values }) => {
        bounded(reshaped(domain, shape.slice(0, 1)));
        const size = shape as [number, number];
        return operators.sparseMatrix({ domain, shape: size, rows: rows.data, columns: columns.data, values });
      },
      (space, { shape }) => reshaped(space, shape.slice(-1)),
    ),
    coilSensitivities: leaf(
      "The image times each map of [coils, ...image].",
      record({ maps: array }),
      (space, { maps }) => operators.coilSensitivities(space, maps),
      withoutFirstAxis,
    ),
    nufft: leaf(
      "The centred DFT at the frequencies [...samples, d], in cycles across the last d axes.",
      record({ trajectory: realArray }),
      (space, options) => operators.nufft(space, options),
    ),
    patchGroups: leaf(
      "The transforms of groups of patches that are alike in the guide.",
      record({ guide: array }, { groupSize: whole(1), radius: whole(0), step: whole(1), parseval: flag }),
      (space, options) => {
        const op = operators.patchGroups(space, options);
        bounded(op.codomain);
        return op;
      },
    ),
    radon: leaf(
      "Parallel-beam projections. The angles are in radians.",
      record({ angles: realArray }, { detectors: whole(1), center: number }),
      (space, { angles, ...options }) => operators.radon(space, { angles: angles.data, ...options }),
    ),
    fanBeam: leaf(
      "Fan-beam projections onto a flat detector. The angles are in radians, and the lengths in pixels.",
      record(
        { angles: realArray, sourceDistance: positive },
        { detectorDistance: nonNegative, pitch: positive, detectors: whole(1), center: number },
      ),
      (space, { angles, ...options }) => operators.fanBeam(space, { angles: angles.data, ...options }),
    ),
  };
}
