import {
  complexTensor,
  defineBuiltInOperator,
  finiteTensor,
  InputError,
  lazyMember,
  type LinearOp,
  makeSpace,
  memoize,
  requireTensor,
  sameShape,
  sizeOf,
  type Space,
  type Tensor,
} from "@csalsa/core";
import { coilProducts } from "@csalsa/kernels";

type CoilImages<X extends Space> = Space<"complex", readonly [number, ...X["shape"]], X["kind"]>;

/** Σ|s|² over the coils, at each pixel. It is remembered, so neither it nor the maps may be changed afterwards. */
export const coilPower = /* @__PURE__ */ memoize(({ shape, data }: Tensor): Float64Array => {
  const power = new Float64Array(sizeOf(shape.slice(1)));
  for (let at = 0; at < data.length; at += power.length) {
    for (let i = 0; i < power.length; i++) power[i] += data[at + i] * data[at + i];
  }
  return power;
});

/**
 * What each receiver coil sees of an image: x ↦ (s₁x, s₂x, …), for `maps` of shape [coils, ...image].
 * Its Gramian is the diagonal Σ|s|², so maps normalised to Σ|s|² = 1 at every pixel make it an isometry.
 */
export function coilSensitivities<X extends Space>(space: X, maps: Tensor): LinearOp<X, CoilImages<X>> {
  requireTensor("coilSensitivities: maps", maps);
  if (maps.shape.length === 0 || !sameShape(maps.shape.slice(1), space.shape)) {
    const [expected, given] = [["coils", ...space.shape].join(", "), maps.shape.join(", ")];
    throw new InputError(`coilSensitivities: maps must be a tensor of shape [${expected}], but are [${given}]`);
  }
  const own = finiteTensor("coilSensitivities: maps", maps);
  const size = sizeOf(space.shape);
  const codomain = makeSpace("complex", maps.shape, space.kind) as CoilImages<X>;
  const complexMaps = own.field === "complex" ? own : complexTensor(own.shape, own.data);
  return defineBuiltInOperator({
    name: "coilSensitivities",
    domain: space,
    codomain,
    structure: lazyMember("gramian", () => ({
      values: { field: "real", shape: space.shape, data: coilPower(complexMaps) },
    })),
    prepare: ({ heap }) => coilProducts(heap, size, heap.copyOf(complexMaps.data)),
  });
}
