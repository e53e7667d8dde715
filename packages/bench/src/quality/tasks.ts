// What the quality benchmark measures, and how. Pictures are on 0…255.
import * as csalsa from "csalsa";
import type { LinearOp, RunOptions, TaskOptions, TaskResult, Tensor } from "csalsa";

const { adjoint, apply, compose, crop, mask, randomTensor, spaceOf, tensor } = csalsa;

export const PICTURES = [
  ...["astronaut.png", "brick.png", "camera.png", "chelsea.png", "coffee.png", "coins.png", "grass.png"],
  ...["hubble_deep_field.jpg", "ihc.png", "moon.png", "motorcycle_left.png", "rocket.jpg"],
];

export interface Trial {
  readonly truth: Tensor;
  readonly y: Tensor;
  /** The kernel, the mask or the angles. */
  readonly model: Tensor;
  /** What the data show without a solver. Absent if they are no picture: the first peer then stands in. */
  readonly input?: Tensor;
  restore(options: TaskOptions & RunOptions): TaskResult;
}

export interface Subject {
  readonly title: string;
  /** Of the scene. */
  readonly side: number;
  readonly sigmas: readonly number[];
  readonly peers: readonly string[];
  trial(scene: Tensor, sigma: number, seed: number): Trial;
}

const ONE_THREAD = { threads: 1, lowerBound: false };

function noisy(clean: Tensor, sigma: number, seed: number): Tensor {
  const [noise, share] = [randomTensor(clean, seed).data, clean.field === "complex" ? Math.SQRT1_2 : 1];
  return { ...clean, data: clean.data.map((value, i) => value + share * sigma * noise[i]) };
}

const projection = (selection: LinearOp, x: Tensor): Tensor => apply(compose(adjoint(selection), selection), x);

const denoising: Subject = {
  ...{ title: "Denoising", side: 160, sigmas: [5, 15, 35], peers: ["wavelets", "non-local means"] },
  trial(truth, sigma, seed) {
    const y = noisy(truth, sigma, seed);
    return { truth, y, model: y, input: y, restore: (options) => csalsa.denoise(y, { ...options, ...ONE_THREAD }) };
  },
};

const deblurring = (psf: string): Subject => ({
  ...{ title: `Deblurring \`${psf}\``, side: 174, sigmas: [0.5, 2, 6], peers: ["Wiener", "Richardson–Lucy"] },
  trial(scene, sigma, seed) {
    const model = csalsa.makePsf(psf);
    const middle = crop(spaceOf(scene), { shape: [160, 160], offset: [7, 7] });
    const y = noisy(apply(compose(middle, csalsa.convolution(spaceOf(scene), model)), scene), sigma, seed);
    const restore: Trial["restore"] = (options) => csalsa.deblur(y, { psf, ...options, ...ONE_THREAD });
    return { truth: apply(middle, scene), y, model, input: y, restore };
  },
});

const inpainting: Subject = {
  ...{ title: "Inpainting half of the pixels", side: 160, sigmas: [1, 5, 15], peers: ["biharmonic"] },
  trial(truth, sigma, seed) {
    const model = tensor(
      truth.shape,
      randomTensor(truth, -seed).data.map((value) => Number(value > 0)),
    );
    const y = projection(mask(spaceOf(truth), model), noisy(truth, sigma, seed));
    const restore: Trial["restore"] = (options) => csalsa.inpaint(y, { mask: model, ...options, ...ONE_THREAD });
    return { truth, y, model, input: y, restore };
  },
};

const upscaling: Subject = {
  ...{ title: "Upscaling by 2", side: 160, sigmas: [1, 5, 15], peers: ["splines"] },
  trial(truth, sigma, seed) {
    const [side, half] = [truth.shape[0], truth.shape[0] / 2];
    const coarse = (i: number): number => half * Math.floor(i / side / 2) + ((i % side) >> 1);
    const means = csalsa.zeros(csalsa.realSpace([half, half]));
    truth.data.forEach((value, i) => (means.data[coarse(i)] += value / 4));
    const y = noisy(means, sigma, seed);
    const input = { ...truth, data: truth.data.map((_, i) => y.data[coarse(i)]) };
    return { truth, y, model: y, input, restore: (options) => csalsa.upscale(y, { ...options, ...ONE_THREAD }) };
  },
};

const scanning: Subject = {
  ...{ title: "MRI on 50 radial lines", side: 160, sigmas: [1, 5, 15], peers: [] },
  trial(truth, sigma, seed) {
    const [spectrum, model] = [csalsa.fft(spaceOf(truth), { centered: true }), csalsa.radialMask(truth.shape, 50)];
    const y = projection(mask(spectrum.codomain, model), noisy(apply(spectrum, truth), sigma, seed));
    const restore: Trial["restore"] = (options) =>
      csalsa.mri(y, { mask: model, real: true, ...options, ...ONE_THREAD });
    return { truth, y, model, input: apply(adjoint(spectrum) as LinearOp, y), restore };
  },
};

const tomography: Subject = {
  ...{ title: "CT from 20 views", side: 45, sigmas: [10, 30, 90], peers: ["iradon"] },
  trial(scene, sigma, seed) {
    const side = scene.shape[0];
    const inCircle = (i: number): boolean => Math.hypot(Math.floor(i / side) - 22, (i % side) - 22) < 20;
    const truth = { ...scene, data: scene.data.map((value, i) => (inCircle(i) ? value : 0)) };
    const angles = Array.from({ length: 20 }, (_, view) => (Math.PI * view) / 20);
    const y = noisy(apply(csalsa.radon(spaceOf(truth), { angles, detectors: side }), truth), sigma, seed);
    const restore: Trial["restore"] = (options) => csalsa.ct(y, { ...options, ...ONE_THREAD });
    return { truth, y, model: tensor([angles.length], angles), restore };
  },
};

export const SUBJECTS: Record<string, Subject> = {
  ...{ denoise: denoising, gaussian: deblurring("gaussian:1.6"), motion: deblurring("motion:11,30") },
  ...{ inpaint: inpainting, upscale: upscaling, mri: scanning, ct: tomography },
};
