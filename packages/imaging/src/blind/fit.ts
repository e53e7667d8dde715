// With the picture fixed: the kernel that fits the gradients best, min ½‖x ∗ k − y‖²_W + ½‖k‖²_R over the simplex.
// The misfit depends on the picture only through two correlations at short lags, so it is posed on a small grid.
import {
  adjoint,
  applyUntyped,
  type ComputeOptions,
  diagonal,
  type LinearOp,
  multiply,
  realSpace,
  type Shape,
  type Space,
  vstack,
  type Tensor,
  withWorkspace,
  wrap,
} from "@csalsa/core";
import { fastSize } from "@csalsa/kernels";
import { crop, fourierBasis, mask } from "@csalsa/operators";
import { box, separableSum, simplex, squaredL2 } from "@csalsa/prox";
import { minimize, solve, term } from "@csalsa/solvers";
import type { Regions } from "./pyramid.ts";
import type { Kernel } from "./taps.ts";

/** Frequencies count by |∇|² to this power. At 1, which fits the gradients, the faint tails of long shakes fade. */
const EMPHASIS = 0.75;
/** The weights of ‖k‖² and ‖∇k‖², as shares of the picture's energy. Without the second, a trail breaks into dots. */
const [RIDGE, SMOOTHNESS] = [0.008, 0.015];
/** The Gramian is scaled to a mean of 1, and the start is near, so one penalty and few iterations serve. */
const RUN = { penalty: 0.5, maxIterations: 12, tolerance: 0, lowerBound: false, threads: 1 };
/** The side of the small grid in kernels: two hold every lag, and the rest lets the correlation taper off. */
const GRID = 2.5;

/** Over the half spectrum of a plane: |∇|², and the basis's own weight, which a product of two spectra has once too often. */
function frequenciesOf(rows: number, columns: number): { laplacian: Float64Array; weights: Float64Array } {
  const half = (columns >> 1) + 1;
  const [laplacian, weights] = [new Float64Array(rows * half), new Float64Array(rows * half)];
  const [down, across] = [rows, columns].map((n) =>
    Float64Array.from({ length: n }, (_, k) => 2 - 2 * Math.cos((2 * Math.PI * k) / n)),
  );
  for (let i = 0; i < weights.length; i++) {
    const k = i % half;
    laplacian[i] = down[Math.floor(i / half)] + across[k];
    weights[i] = (k === 0 || 2 * k === columns ? 1 : Math.SQRT2) / Math.sqrt(rows * columns);
  }
  return { laplacian, weights };
}

function emphasisOf(rows: number, columns: number): Float64Array {
  const { laplacian, weights } = frequenciesOf(rows, columns);
  return laplacian.map((value, i) => value ** EMPHASIS / weights[i]);
}

/** Σ over the regions of the weighted correlations of x with itself and with the residual, at the lags of a side × side grid. */
function correlations(
  x: Regions,
  residual: Regions,
  emphasis: Float64Array,
  side: number,
  compute: ComputeOptions,
): Float64Array[] {
  const [count, rows, columns] = x.shape;
  const size = emphasis.length;
  return withWorkspace(x.data.length, compute, (workspace) => {
    const basis = workspace.compile(fourierBasis(realSpace([rows, columns]), [0, 1]));
    const plane = workspace.allocate(rows * columns);
    const [a, b, auto, cross] = [0, 1, 2, 3].map(() => workspace.allocate(2 * size));
    for (let region = 0; region < count; region++) {
      for (const [{ data }, spectrum] of [
        [x, a],
        [residual, b],
      ] as const) {
        plane.set(data.subarray(region * plane.length, (region + 1) * plane.length));
        basis.forward(plane, spectrum);
      }
      for (let re = 0, im = size; re < size; re++, im++) {
        auto[re] += emphasis[re] * (a[re] * a[re] + a[im] * a[im]);
        cross[re] += emphasis[re] * (a[re] * b[re] + a[im] * b[im]);
        cross[im] += emphasis[re] * (a[re] * b[im] - a[im] * b[re]);
      }
    }
    const lag = (i: number): number => (2 * i < side ? i : i - side);
    return [auto, cross].map((spectrum) => {
      basis.adjoint(spectrum, plane);
      return new Float64Array(side * side).map(
        (_, i) => plane[wrap(lag(Math.floor(i / side)), rows) * columns + wrap(lag(i % side), columns)],
      );
    });
  });
}

/** The grid of a kernel of this side, and the operator that gives the taps and all that lies around them. */
function gridOf(taps: number) {
  const side = fastSize(Math.ceil(GRID * taps));
  const space: Space = realSpace([side, side]);
  const window = crop(space, { shape: [taps, taps], offset: [0, 0] }) as LinearOp;
  const data = new Float64Array(side * side).map((_, i) => Number(i % side >= taps || i >= taps * side));
  const parts = vstack(window, mask(space, { field: "real", shape: space.shape, data })) as LinearOp;
  // Flat over the lags between two taps, so that on the kernel's support the Gramian stays exact.
  const taper = Float64Array.from({ length: side }, (_, i) => {
    const rise = Math.min(1, (side / 2 - Math.min(i, side - i)) / (side / 2 - taps + 1));
    return Math.sin((Math.PI / 2) * rise) ** 2;
  });
  return { side, space, window, parts, taper, basis: fourierBasis(space, [0, 1]), ...frequenciesOf(side, side) };
}

/**
 * A better kernel, on the simplex to within a short run of the solver.
 * `residual` is y − kernel ∗ x where the data count, and zero elsewhere. The edges of x are taken to
 * be softened by 1/(1 + softness·|∇|²).
 */
export type KernelFit = (x: Regions, residual: Regions, kernel: Kernel, softness: number) => Kernel;

/** For regions on a grid of this shape, and kernels of this side. */
export function kernelFit([, rows, columns]: Shape, taps: number, compute: ComputeOptions): KernelFit {
  const emphasis = emphasisOf(rows, columns);
  const { side, space, window, parts, taper, basis, laplacian, weights } = gridOf(taps);
  const [{ shape }, size, middle] = [basis.codomain, weights.length, taps >> 1];
  const onSimplex = term(separableSum(simplex(), box({ lower: 0, upper: 0 })), parts);

  function spectrumOf(value: (row: number, column: number) => number): Float64Array {
    const data = new Float64Array(side * side).map((_, i) => value(Math.floor(i / side), i % side));
    return applyUntyped(basis, { field: "real", shape: space.shape, data }).data;
  }

  return (x, residual, kernel, softness) => {
    const [auto, cross] = correlations(x, residual, emphasis, side, compute);
    const energy = auto[0];
    if (!(energy > 0)) return kernel;
    const power = spectrumOf((row, column) => (auto[row * side + column] * taper[row] * taper[column]) / energy);
    const descent = spectrumOf((row, column) =>
      row < taps && column < taps ? cross[wrap(row - middle, side) * side + wrap(column - middle, side)] / energy : 0,
    );
    // The step starts from the exact slope, so an error in the Gramian, as from holes in the data, only slows it.
    const gramian = weights.map((weight, i) => Math.max(0, power[i] / weight));
    const start = applyUntyped(adjoint(window), kernel);
    const soft = laplacian.map((value) => 1 / (1 + softness * value));
    const root = gramian.map((value, i) => Math.sqrt(value * soft[i] ** 2 + RIDGE + SMOOTHNESS * laplacian[i]));
    const data = applyUntyped(basis, start).data.map(
      (value, i) => (soft[i % size] * (gramian[i % size] * value + descent[i])) / root[i % size],
    );
    const center: Tensor = { field: "complex", shape, data };
    const weighted = multiply([diagonal(basis.codomain, { field: "real", shape, data: root }), basis]);
    const problem = minimize(onSimplex, term(squaredL2({ center }), weighted));
    return applyUntyped(window, solve(problem, { ...RUN, start }).x) as Kernel;
  };
}
