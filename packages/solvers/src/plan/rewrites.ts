// Fast paths that the planner finds from structure. None changes the iteration.
import {
  adjoint,
  applyUntyped,
  cut,
  lengthOf,
  type LinearOp,
  lowerProduct,
  memoize,
  multiply,
  planesOf,
  Product,
  productOf,
  sizeOf,
  stencilOf,
  stridesOf,
  type Tensor,
} from "@csalsa/core";
import type { StencilLayout, VariationLayout } from "@csalsa/kernels";
import type { Method, Split } from "./derive.ts";

/** The ball ‖Mv − center‖ ≤ radius, or else the quadratic ½·weight·‖Mv − center‖², where M selects entries. */
export interface SelectedBall {
  readonly selection: LinearOp;
  readonly center: Tensor;
  readonly radius: number;
  readonly weight?: number;
}

/** If the split is a group norm of a gradient: its layout for the fused passes. */
export function fusedLayout({ prox, operator, outer, projection }: Split): VariationLayout | undefined {
  const [factor, ...others] = operator.factors;
  const role = factor && !factor.adjoint && others.length === 0 && !outer ? factor.atom.gradient : undefined;
  // The group's first axis is the gradient's own; the others must be channels, along which nothing is differenced.
  const channelAxes = (prox.groupNorm?.groupAxes ?? 0) - 1;
  if (!role || !prox.groupNorm?.weight || channelAxes < 0 || channelAxes > role.axes[0]) return undefined;
  const { shape } = operator.domain;
  return {
    planes: planesOf(operator.domain),
    channels: sizeOf(shape.slice(0, channelAxes)),
    grid: shape.slice(channelAxes),
    directions: role.axes.map((axis, i) => ({
      stride: stridesOf(shape)[axis],
      length: shape[axis],
      weight: operator.scale / role.spacing[i],
    })),
    edge: projection ? "free" : role.periodic ? "periodic" : "zero",
  };
}

/** MᴴM, if M only drops entries and leaves the others at their positions in a grid of this size. */
function keptBy({ outer }: Split, size: number): LinearOp | undefined {
  const { factors, scale } = productOf(outer!.operator);
  const indices = scale === 1 && factors.length === 1 && !factors[0].adjoint && factors[0].atom.selection?.();
  const stays = indices && indices.every((index, i) => index % size === i % size);
  return stays ? multiply([adjoint(outer!.operator), outer!.operator]) : undefined;
}

/** If the split is a group norm of some other stencil, or of some of its entries: its layout for the fused passes. */
export const stencilLayout = memoize((split: Split): StencilLayout | undefined => {
  const { prox, operator, outer, projection } = split;
  const { domain, codomain, factors } = operator;
  if (!prox.groupNorm?.weight || fusedLayout(split)) return undefined;
  const grid = (outer?.operator ?? operator).codomain.shape.slice(prox.groupNorm.groupAxes);
  // R may itself end by dropping the differences that wrap around.
  const own = !outer && !projection && !factors[0]?.adjoint ? factors[0]?.atom.projected?.() : undefined;
  const wrapping = own
    ? multiply([new Product(codomain, codomain, [], operator.scale), own.inner, cut(operator, 1)[1]])
    : operator;
  const taps = grid.length > 0 ? stencilOf(wrapping, grid) : undefined;
  if (!taps?.some(({ shift }) => shift.some((by) => by !== 0))) return undefined;
  const kept = outer && keptBy(split, sizeOf(grid));
  if (outer && !kept) return undefined;
  const [inputs, outputs] = [domain, codomain].map(({ shape }) => sizeOf(shape) / sizeOf(grid));
  const imaginary = taps.map((tap) => ({ ...tap, to: outputs + tap.to, from: inputs + tap.from }));
  return {
    grid,
    inputs: planesOf(domain) * inputs,
    taps: domain.field === "complex" ? [...taps, ...imaginary] : taps,
    free: !own,
    mask() {
      const ones = { ...codomain, data: new Float64Array(lengthOf(codomain)).fill(1) };
      const dropping = kept ?? projection?.() ?? own?.projection;
      return (dropping ? applyUntyped(dropping, ones) : ones).data;
    },
  };
});

/** If the split is a ball or a quadratic around entries that were absorbed: that one, for the fused passes. */
export function selectedBall({ prox, outer }: Split): SelectedBall | undefined {
  const { factors, scale } = outer ? productOf(outer.operator) : { factors: [], scale: 0 };
  const selects = scale === 1 && factors.every(({ atom, adjoint }) => atom.selection && !adjoint);
  const [center, weight] = [(prox.ball ?? prox.quadratic)?.center, prox.quadratic?.weight];
  return outer && selects && center
    ? { selection: outer.operator, center, radius: prox.bound ?? 0, weight }
    : undefined;
}

/** If R ends in the x-step's basis V: the shorter operator R Vᴴ, which takes the coefficients of x. */
export function onCoefficients(split: Split, method: Method): Product | undefined {
  if (method.name !== "basis" || !method.forms[0].unitary || fusedLayout(split)) return undefined;
  const shorter = lowerProduct(split.operator, adjoint(method.forms[0].basis));
  return shorter.factors.length < split.operator.factors.length ? shorter : undefined;
}
