export { convolution, type ConvolutionBoundary, type ConvolutionOptions } from "./convolution/convolution.ts";
export { cellCenters, varyingConvolution, type VaryingConvolutionOptions } from "./convolution/varying.ts";
export { crop, pad, type WindowOptions } from "./crop.ts";
export { dct } from "./dct.ts";
export { type AxesOptions, fft, type FftOptions, fftshift } from "./fft.ts";
export { gradient, type GradientOptions } from "./gradient.ts";
export { mask } from "./mask.ts";
export { subsample, type SubsampleOptions } from "./subsample.ts";
export { toComplex } from "./to-complex.ts";
export type { HaarOptions, WaveletSpace } from "./wavelets/analysis.ts";
export { haarAnalysis, haarSynthesis } from "./wavelets/haar.ts";
export {
  type WaveletName,
  waveletAnalysis,
  waveletNames,
  type WaveletOptions,
  waveletSynthesis,
} from "./wavelets/wavelet.ts";
export { coilPower, coilSensitivities } from "./coils.ts";
export { matrix, type MatrixOptions } from "./matrix.ts";
export { nufft, type NufftOptions } from "./nufft.ts";
export { radon, type RadonOptions } from "./radon.ts";
export { fanBeam, type FanBeamOptions, nearestSource } from "./fan-beam.ts";
export { secondDifferences, type SecondDifferencesOptions } from "./second-differences.ts";
export { sparseMatrix, type SparseMatrixOptions } from "./sparse-matrix.ts";
export { alongAxes, type AlongAxesOptions } from "./along/along-axes.ts";
export { lineEngine, type LineTransform } from "./line-engine.ts";
export { fourierBasis } from "./fourier-basis.ts";
export { patchGroups, type PatchGroupsOptions } from "./patch-groups.ts";
export { shift, type ShiftOptions } from "./shift.ts";
export { symmetrizedGradient, type SymmetrizedGradientOptions } from "./symmetrized-gradient.ts";
export { broadcast, type BroadcastOptions, sumAlong } from "./arrange/broadcast.ts";
export { flip } from "./arrange/flip.ts";
export { reshape, type ReshapeOptions } from "./arrange/reshape.ts";
export { slice, type SliceOptions } from "./arrange/slice.ts";
export { transpose, type TransposeOptions } from "./arrange/transpose.ts";
export { dualTreeAnalysis, type DualTreeOptions, dualTreeSynthesis } from "./wavelets/dual-tree.ts";
