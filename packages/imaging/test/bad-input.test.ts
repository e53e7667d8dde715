import { complexTensor, InputError } from "@csalsa/core";
import { ct, deblur, deblurTask, denoise, inpaint, mri, radialMask, upscale } from "@csalsa/imaging";
import { expect, test } from "vitest";
import { filled, mapped, scene } from "./scenes.ts";

const y = scene([8, 10]);
const colour = scene([3, 8, 10]);
const holding = (bad, x = y) => mapped(x, (value, i) => (i === 23 ? bad : value));
const [zeros, ones] = [0, 1].map((level) => mapped(y, () => level));
const complex = complexTensor(y.shape, y.data);
const psf = "box:3";

test.each([
  ["the picture holds Infinity at [2, 3]", () => deblur(holding(Infinity), { psf })],
  ["the picture holds Infinity at [2, 3]", () => denoise(holding(Infinity))],
  ["the picture holds -Infinity at [2, 3]", () => inpaint(holding(-Infinity), { mask: ones })],
  ["the picture holds -Infinity", () => upscale(holding(-Infinity))],
  ["the k-space holds NaN at [2, 3]", () => mri(holding(NaN))],
  ["the sinogram holds Infinity", () => ct(holding(Infinity))],
  ["the PSF holds NaN", () => deblur(y, { psf: [[1, NaN]] })],
  ["the mask holds NaN", () => inpaint(y, { mask: holding(NaN) })],
  ["a coil map holds NaN", () => mri(colour, { coils: holding(NaN, colour) })],
  ["the picture: expected a tensor", () => denoise(undefined)],
  ["the picture: a shape must be", () => denoise([])],
  ["needs an axis besides its channels", () => denoise([1, 2], { channels: true })],
  ["shape is [3, 3], but the array given is [80]", () => denoise(y.data, { shape: [3, 3] })],
  ["deblur needs a psf", () => deblur(y)],
  ["the PSF is all zero", () => deblur(y, { psf: zeros })],
  ["the PSF is all zero", () => deblur(y, { psf: zeros, normalizePsf: false })],
  ["above its background", () => deblur(y, { psf: ones, psfBackground: 2 })],
  ["psfBackground must be a finite number", () => deblur(y, { psf, psfBackground: NaN })],
  ["the PSF of channel 1 is all zero", () => deblur(colour, { psf: [[[1]], [[0]], [[1]]], channels: true })],
  ["sums to zero", () => deblur(y, { psf: [[1, -1]] })],
  ["the PSF is [3, 8, 10] but the picture is [8, 10]", () => deblur(y, { psf: colour })],
  ["or 3 on its first axis", () => deblur(colour, { psf: [[[1]], [[1]]], channels: true })],
  ["the PSF is complex", () => deblur(y, { psf: complex })],
  ["boundary must be one of unknown, periodic, reflect", () => deblur(y, { psf, boundary: "zero" })],
  ["boundary must be one of", () => upscale(y, { boundary: "zero" })],
  ["the mask is empty", () => inpaint(y, { mask: zeros })],
  ["the mask is empty", () => mri(y, { mask: zeros })],
  ["no pixel was observed", () => inpaint(mapped(y, () => NaN))],
  ["the mask is [10, 8] but the data are [8, 10]", () => inpaint(y, { mask: scene([10, 8]) })],
  ["sigma must be a finite number, zero or more, but is -1", () => denoise(y, { sigma: -1 })],
  ["epsilon must be a finite number", () => denoise(y, { epsilon: NaN })],
  ["sigma or epsilon, not both", () => denoise(y, { sigma: 1, epsilon: 1 })],
  ["strength must be a finite number above zero", () => denoise(y, { strength: 0 })],
  ["quantum must be", () => denoise(y, { quantum: -1 })],
  ["one for each channel (1), but has 2", () => denoise(y, { background: [1, 2] })],
  ["noise must be one of gaussian, poisson", () => denoise(y, { noise: "pink" })],
  ["Poisson noise has no sigma", () => denoise(y, { noise: "poisson", sigma: 1 })],
  ["the data hold -2", () => denoise(holding(-2), { noise: "poisson" })],
  ["the data are complex", () => mri(complex, { noise: "poisson" })],
  ["regularizer must be one of tv, haar", () => denoise(y, { regularizer: "db99" })],
  ["synthesis needs a wavelet", () => denoise(y, { synthesis: true })],
  ["levels must be a whole number", () => denoise(y, { regularizer: "haar", levels: 0.5 })],
  ["one for each of the 2 axes, but has 3", () => denoise(y, { spacing: [1, 1, 1] })],
  ["spacing must be a finite number above zero", () => denoise(y, { spacing: 0 })],
  ["nonnegative needs a real picture", () => mri(complex, { nonnegative: true })],
  ["denoise has no option regulariser", () => denoise(y, { regulariser: "tv" })],
  ["deblur has no option maxIterations", () => deblurTask(y, { psf, maxIterations: 1 })],
  ["start: shape is [8, 10]", () => denoise(y, { start: { ...denoise(colour) } })],
  ["start is real [3, 8, 10], but this task gives real [8, 10]", () => denoise(y, { start: denoise(colour) })],
  ["start must be the result of a task", () => denoise(y, { start: y })],
  ["use a smaller factor", () => upscale(y, { factor: 5000 })],
  ["factor must be a whole number", () => upscale(y, { factor: 1.5 })],
  ["the coil maps are [8, 10] but the k-space is [3, 8, 10]", () => mri(colour, { coils: y })],
  ["the coil maps are all zero", () => mri(y, { coils: zeros })],
  ["must be one of estimate, but is auto", () => mri(colour, { coils: "auto" })],
  ["with coils the k-space is [coils, ...picture]", () => mri([1, 2], { coils: "estimate" })],
  [
    "check that the k-space is centred",
    () => mri(colour, { coils: "estimate", mask: filled([8, 10], (row) => row % 2) }),
  ],
  ["there are 3 angles but the sinogram has 8 rows", () => ct(y, { angles: [0, 1, 2] })],
  ["a sinogram is [angles, bins]", () => ct([1, 2])],
  ["center must lie on the detector", () => ct(y, { center: 300 })],
  ["size must be a whole number", () => ct(y, { size: 0 })],
  ["radialMask needs [height, width]", () => radialMask([4], 2)],
])("%s", (message, run) => {
  expect(run).toThrow(InputError);
  expect(run).toThrow(message);
});
