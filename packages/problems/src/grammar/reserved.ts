// The names that no definition may take: the built-ins of version 1. This list never grows, since a stored file may
// have given any other name to a part of its own.

const words = (...lines: string[]): string[] => lines.join(" ").split(" ");

export const RESERVED = {
  operators: words(
    "convolution identity diagonal mask crop pad subsample toComplex fft fftshift dct gradient secondDifferences",
    "haarAnalysis haarSynthesis waveletAnalysis waveletSynthesis matrix sparseMatrix coilSensitivities radon",
    "compose adjoint scale sum vstack hstack blockDiagonal alongAxes withDomain",
  ),
  proxes: words(
    "l2Ball l1Ball lInfinityBall box nonNegative simplex poissonBall l1 l21 l2 squaredL2 lInfinity huber",
    "elasticNet nuclearNorm poisson totalVariation hardThreshold scaleProx translate separableSum conjugate",
    "precompose",
  ),
};
