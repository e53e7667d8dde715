import * as c from "csalsa";
import { expect, test } from "vitest";

const N = 16;
const image = c.realSpace([N, N]);
const roof = c.tensor(
  [N, N],
  Array.from({ length: N * N }, (_, i) => 20 + 12 * Math.abs((i % N) - 7) + 3 * Math.floor(i / N)),
);
const noisy = (clean, sigma = 2) => {
  const { data } = c.randomTensor(clean);
  return { ...clean, data: clean.data.map((value, i) => value + sigma * data[i]) };
};
const blurred = c.apply(c.convolution(image, c.makePsf("box:3"), { boundary: "reflect" }), roof);
const seen = c.tensor(
  [N, N],
  roof.data.map((_, i) => Number(i % 5 > 1)),
);
const error = ({ x }) => c.norm({ ...roof, data: roof.data.map((value, i) => value - x.data[i]) });

const TASKS = {
  denoise: (options) => c.denoiseTask(noisy(roof), options),
  deblur: (options) => c.deblurTask(noisy(blurred), { psf: "box:3", ...options }),
  inpaint: (options) => c.inpaintTask(noisy(roof), { mask: seen, ...options }),
};

test.each(Object.entries(TASKS))("%s keeps slopes better with TGV than with TV, by an exact step", (_, make) => {
  const [tv, tgv] = ["tv", "tgv"].map((regularizer) => make({ regularizer, sigma: 2 }));
  expect(c.explain(tgv.problem)).toMatch(/over u in .*, w in [^]*x-step: exact/);
  const result = tgv.solve();
  expect(result.status).toBe("converged");
  expect(error(result)).toBeLessThan(0.8 * error(tv.solve()));
});

const angles = Array.from({ length: 16 }, (_, i) => (i * Math.PI) / 16);
const spectrum = c.compose(c.fftshift(c.complexSpace([N, N])), c.fft(image), c.adjoint(c.fftshift(image)));
const OTHERS = {
  upscale: (options) => c.upscaleTask(c.apply(c.subsample(image, { factor: 2 }), roof), { factor: 2, ...options }),
  mri: (options) => c.mriTask(c.apply(spectrum, roof), { mask: c.radialMask([N, N], 12), ...options }),
  ct: (options) =>
    c.ctTask(c.apply(c.radon(image, { angles }), roof), {
      angles: angles.map((a) => (a * 180) / Math.PI),
      size: N,
      ...options,
    }),
};

test.each(Object.entries(OTHERS))("%s takes TGV, and gives the picture alone", (_, make) => {
  const result = make({ regularizer: "tgv", sigma: 1 }).solve({ tolerance: 0.02 });
  expect(result.status).toBe("converged");
  expect(result.x.shape).toEqual([N, N]);
  expect(error(result)).toBeLessThan(0.15 * c.norm(roof));
});
