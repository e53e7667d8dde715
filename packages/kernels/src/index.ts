export type { Precision } from "./family.ts";
export { Heap, HeapExhausted, MAX_HEAP_BYTES, type Scratch, type Values } from "./heap.ts";
export { type HeapOptions, onHeap, recycle, withHeap } from "./pool.ts";
export { multiplier, type Vectors, vectors } from "./vectors.ts";
export { fastSize, halfShape } from "./fft/sizes.ts";
export { complexFft, dct, realFft, type Transform } from "./fft/transforms.ts";
export {
  bounds,
  chambolle,
  type Groups,
  groups,
  type PoissonPasses,
  poissonPasses,
  squaredDistance,
} from "./shrink.ts";
export { gatherer } from "./gather.ts";
export { differences, type Direction } from "./gradient.ts";
export { orthogonalWavelet } from "./wavelet/orthogonal.ts";
export { undecimatedBands, undecimatedWavelet } from "./wavelet/undecimated.ts";
export { coilProducts, rowProducts } from "./coils.ts";
export { type CompressedRows, denseProducts, sparseProduct } from "./matrix.ts";
export { projector, projectorTables } from "./radon/projector.ts";
export { gridding, type GriddingTables, griddingTables } from "./nufft/gridding.ts";
export { toeplitzFilter, toeplitzShape } from "./nufft/toeplitz.ts";
export { fanProjector } from "./fan.ts";
export { hessian } from "./second-differences.ts";
export { type Diagonal, type DiagonalData, dropSmall, type SpectrumPasses, spectrumPasses } from "./admm/spectrum.ts";
export { blockMultiplier } from "./admm/blocks.ts";
export { splitPasses } from "./admm/split.ts";
export { type StencilLayout, stencilPasses, type Tap, transposed } from "./admm/stencil.ts";
export { type ShrinkagePasses, type VariationLayout, variationPasses } from "./admm/variation.ts";
export { type BallPasses, ballPasses } from "./admm/ball.ts";
export { type Aliases, filterPasses, folder, type MisfitPasses, misfitPasses } from "./admm/completion.ts";
export { type Matches, matchPatches, PATCH, referencesAlong, type Search } from "./patches/match.ts";
export { groupFilter, groupTransform } from "./patches/passes.ts";
export { toeplitzSolver } from "./completion/toeplitz.ts";
export { halving } from "./completion/halving.ts";
