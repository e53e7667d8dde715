import {
  adjoint,
  defineBuiltInOperator,
  indexMap,
  lazy,
  lengthOf,
  type LinearOp,
  multiply,
  ownedDiagonal,
  planesOf,
  productOf,
  sizeOf,
  type Space,
  stridesOf,
  type Tensor,
  type Values,
  withWorkspace,
  wrap,
} from "@csalsa/core";
import { multiplier, withHeap } from "@csalsa/kernels";
import { fourierBasis } from "../fourier-basis.ts";

/** Adds a multiple of the kernel to `out`, with its centre at the origin, wrapped around if it is the larger. */
function place({ shape }: Space, kernel: Tensor, axes: readonly number[], factor: number, out: Values): void {
  const support = shape.map((size, axis) => (axes.includes(axis) ? kernel.shape[axis] : size));
  const from = indexMap(support, kernel.shape, (axis, i) => i % kernel.shape[axis]);
  const to = indexMap(support, shape, (axis, i) =>
    axes.includes(axis) ? wrap(i - (support[axis] >> 1), shape[axis]) : i,
  );
  const [size, taps] = [sizeOf(shape), sizeOf(kernel.shape)];
  for (let plane = 0; plane < planesOf(kernel); plane++) {
    for (let i = 0; i < to.length; i++) out[plane * size + to[i]] += factor * kernel.data[plane * taps + from[i]];
  }
}

/** Multiplies by √2 the frequencies of a half spectrum that are their own mirror images along the halved axis. */
function raiseUnpaired({ shape }: Space, halved: number, spectrum: Values): void {
  const [n, stride] = [shape[halved], stridesOf(shape)[halved]];
  for (const k of n % 2 === 0 ? [0, n / 2] : [0]) {
    for (let start = k * stride; start < spectrum.length; start += ((n >> 1) + 1) * stride) {
      for (let i = start; i < start + stride; i++) spectrum[i] *= Math.SQRT2;
    }
  }
}

/** The basis is unitary and weighs by √2 the frequencies whose mirror it omits; a filter's gain has neither factor. */
function gainsOf(basis: LinearOp, kernel: Tensor, axes: readonly number[]): Tensor {
  const { domain: space, codomain } = basis;
  const real = space.field === "real";
  const factor = Math.sqrt(sizeOf(axes.map((axis) => space.shape[axis])) / (real ? 2 : 1));
  return withWorkspace(lengthOf(space), {}, (workspace) => {
    const { forward } = workspace.compile(basis);
    const [placed, spectrum] = [workspace.allocate(lengthOf(space)), workspace.allocate(lengthOf(codomain))];
    place(space, kernel, axes, factor, placed);
    forward(placed, spectrum);
    if (real) raiseUnpaired(space, axes.findLast((axis) => space.shape[axis] > 1) ?? axes[0], spectrum);
    return { field: "complex", shape: codomain.shape, data: new Float64Array(spectrum) };
  });
}

/** The rules could derive these from the gains, but in a fresh process a kernel is milliseconds faster. */
function squaredGains({ shape, data }: Tensor): Tensor {
  return withHeap(data.length, {}, (heap) => {
    const values = heap.copyOf(data);
    multiplier(heap, sizeOf(shape))(values, values, values, true);
    return { field: "real", shape, data: new Float64Array(values.subarray(0, sizeOf(shape))) };
  });
}

/** Periodic convolution as Vᴴ D V. The kernel has the rank of the space. */
export function periodicConvolution(space: Space, kernel: Tensor, axes: readonly number[]): LinearOp {
  const basis = fourierBasis(space, axes);
  const gains = gainsOf(basis, kernel, axes);
  const power = lazy(() => ({ values: squaredGains(gains) }));
  const filter = defineBuiltInOperator({
    ...productOf(ownedDiagonal(basis.codomain, gains, "filter")).factors[0].atom,
    structure: {
      get gramian() {
        return power();
      },
      get cogramian() {
        return power();
      },
    },
  });
  return multiply([adjoint(basis), filter, basis]);
}
