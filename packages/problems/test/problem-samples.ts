import { readFileSync } from "node:fs";
import * as c from "csalsa";
import { readProblem } from "../src/index.ts";

export const load = (path) => readFileSync(new URL(`problems/${path}`, import.meta.url));
export const stored = load("version-1.json").toString();
export const open = (json) => readProblem(JSON.stringify(json), { load });

export const X = c.realSpace([4, 6]);
export const fileWith = (term, unknown: object = { shape: X.shape }) => ({ version: 1, unknown, minimize: [term] });

const ramp = (shape) =>
  c.tensor(
    shape,
    Array.from({ length: shape.reduce((a, b) => a * b) }, (_, i) => (i * 7) % 5),
  );
const written = ({ shape, data }) => ({ reshape: { array: [...data], shape } });
const [R, K, A, S] = [
  [4, 6],
  [3, 2],
  [5, 24],
  [2, 4, 6],
].map(ramp);
const [r, k, a, s] = [R, K, A, S].map(written);
const guide = ramp([8, 9]);
const search = { groupSize: 2, radius: 1, step: 1 };
const [groupsInFile, groups] = [
  { guide: written(guide), ...search },
  c.patchGroups(c.spaceOf(guide), { guide, ...search }),
];
const wavelets = { wavelet: "db2", levels: 1, undecimated: true } as const;
const triplets = { shape: [3, 24], rows: [0, 2], columns: [5, 23], values: [2, -1] } as const;
const [row, angles] = [c.realSpace([6]), [0, 1]];

/** For each entry: its arguments in a file, and the same made by the library. */
export const operatorSamples = {
  identity: [{}, c.identity(X)],
  diagonal: [{ values: r }, c.diagonal(X, R)],
  mask: [{ observed: r }, c.mask(X, R)],
  crop: [{ shape: [2, 3], offset: 1 }, c.crop(X, { shape: [2, 3], offset: [1, 1] })],
  pad: [{ shape: [5, 9], offset: [0, 3] }, c.pad(X, { shape: [5, 9], offset: [0, 3] })],
  subsample: [{ factor: [2, 3], offset: 1 }, c.subsample(X, { factor: [2, 3], offset: 1 })],
  reshape: [{ shape: [3, 8] }, c.reshape(X, { shape: [3, 8] })],
  transpose: [{ axes: [-1, 0, 1] }, c.transpose(c.spaceOf(S), { axes: [2, 0, 1] })],
  flip: [{ axes: [1] }, c.flip(X, { axes: [1] })],
  slice: [{ axis: 1, start: -5, step: 2 }, c.slice(X, { axis: 1, start: 1, step: 2 })],
  sumAlong: [{ axes: [0] }, c.sumAlong(X, { axes: [0] })],
  broadcast: [{ shape: [4, 2, 6], axes: [1] }, c.broadcast(X, { shape: [4, 2, 6], axes: [1] })],
  toComplex: [{}, c.toComplex(X)],
  fft: [{ axes: [-1], centered: true }, c.fft(c.complexSpace([4, 6]), { axes: [1], centered: true })],
  fftshift: [{ axes: [0] }, c.fftshift(X, { axes: [0] })],
  dct: [{ axes: [1] }, c.dct(X, { axes: [1] })],
  convolution: [{ kernel: k, boundary: "valid" }, c.convolution(X, K, { boundary: "valid" })],
  varyingConvolution: [
    { kernels: written(ramp([2, 2, 3, 2])), boundary: "valid" },
    c.varyingConvolution(X, ramp([2, 2, 3, 2]), { boundary: "valid" }),
  ],
  gradient: [{ spacing: [1, 2], boundary: "periodic" }, c.gradient(X, { spacing: [1, 2], boundary: "periodic" })],
  secondDifferences: [{ boundary: "reflect" }, c.secondDifferences(X, { boundary: "reflect" })],
  symmetrizedGradient: [{ spacing: 2 }, c.symmetrizedGradient(c.gradient(X).codomain, { spacing: 2 })],
  shift: [{ by: [0.5, -1.25] }, c.shift(X, { by: [0.5, -1.25] })],
  haarAnalysis: [{ levels: 1 }, c.haarAnalysis(X, { levels: 1 })],
  haarSynthesis: [{ levels: 2 }, c.haarSynthesis(X, { levels: 2 })],
  waveletAnalysis: [wavelets, c.waveletAnalysis(X, wavelets)],
  waveletSynthesis: [wavelets, c.waveletSynthesis(X, wavelets)],
  dualTreeAnalysis: [{ levels: 2 }, c.dualTreeAnalysis(X, { levels: 2 })],
  dualTreeSynthesis: [{ axes: [1] }, c.dualTreeSynthesis(c.complexSpace([4, 6]), { axes: [1] })],
  matrix: [{ values: a }, c.matrix(A)],
  sparseMatrix: [triplets, c.sparseMatrix(triplets)],
  coilSensitivities: [{ maps: s }, c.coilSensitivities(c.complexSpace([4, 6]), S)],
  radon: [{ angles, detectors: 9, center: 3.5 }, c.radon(X, { angles, detectors: 9, center: 3.5 })],
  fanBeam: [{ angles, sourceDistance: 20, pitch: 1.5 }, c.fanBeam(X, { angles, sourceDistance: 20, pitch: 1.5 })],
  nufft: [{ trajectory: k }, c.nufft(X, { trajectory: K })],
  patchGroups: [groupsInFile, groups],
  compose: [["gradient", "dct"], c.compose(c.gradient(X), c.dct(X))],
  adjoint: ["gradient", c.adjoint(c.gradient(X))],
  scale: [{ factor: -2, operator: "dct" }, c.scale(-2, c.dct(X))],
  sum: [["dct", "identity"], c.sum(c.dct(X), c.identity(X))],
  vstack: [["dct", "identity"], c.vstack(c.dct(X), c.identity(X))],
  hstack: [["dct", "identity"], c.hstack(c.dct(X), c.identity(X))],
  blockDiagonal: [["dct", "fftshift"], c.blockDiagonal(c.dct(X), c.fftshift(X))],
  alongAxes: [{ operator: "gradient", axes: [1] }, c.alongAxes(X, c.gradient(row), { axes: [1] })],
  withDomain: [{ domain: { like: r }, operator: { crop: { shape: [1, 2] } } }, c.crop(X, { shape: [1, 2] })],
};

const same = (name, options, resolved = {}) => ({ [name]: [options, c[name]({ ...options, ...resolved })] });

export const proxSamples = {
  ...same("l2Ball", { center: r, radius: 2 }, { center: R }),
  ...same("weightedL2Ball", { center: r, weights: r, radius: 2 }, { center: R, weights: R }),
  ...same("l1Ball", { center: r, radius: 2 }, { center: R }),
  ...same("lInfinityBall", { radius: 0.5 }),
  ...same("box", { lower: -0.25, upper: r }, { upper: R }),
  ...same("nonNegative", {}),
  ...same("simplex", { total: 3 }),
  ...same("poissonBall", { counts: r, background: 1, bound: 5 }, { counts: R }),
  ...same("l1", { weight: 0.5, weights: r }, { weights: R }),
  ...same("l21", { weight: 2, groupAxes: 2 }),
  ...same("l2", { weight: 2 }),
  ...same("squaredL2", { weight: 2, center: r }, { center: R }),
  ...same("lInfinity", { weight: 2 }),
  ...same("huber", { weight: 2, delta: 0.3, groupAxes: 1 }),
  ...same("elasticNet", { l1Weight: 0.2, l2Weight: 3 }),
  ...same("nuclearNorm", { weight: 2, rowAxes: 1 }),
  ...same("locallyLowRank", { weight: 2, block: [4] }),
  ...same("hessianSchatten", { weight: 2 }),
  ...same("poisson", { counts: r, background: r, weight: 2 }, { counts: R, background: R }),
  ...same("totalVariation", { weight: 0.5, iterations: 3, isotropic: false, axes: [1], warmStart: false }),
  ...same("hardThreshold", { weight: 0.2 }),
  collaborativeFilter: [
    { groups: { patchGroups: groupsInFile }, weight: 0.1 },
    c.collaborativeFilter(groups, { weight: 0.1 }),
  ],
  scaleProx: [{ factor: 0.5, prox: "l1" }, c.scaleProx(0.5, c.l1())],
  translate: [{ prox: "l1", offset: r }, c.translate(c.l1(), R)],
  separableSum: [["l1", "l2", "nonNegative", "l1"], c.separableSum(c.l1(), c.l2(), c.nonNegative(), c.l1())],
  conjugate: ["l2", c.conjugate(c.l2())],
  precompose: [{ prox: "l1", operator: "dct" }, c.precompose(c.l1(), c.dct(X))],
};

/** The shape that the sample of a prox is tried on. */
export const shapeFor = (name) => ({ hessianSchatten: [3, 8], collaborativeFilter: guide.shape })[name] ?? X.shape;

/** A file for every entry, and the stored one. */
export const sampleFiles = [
  JSON.parse(stored),
  ...Object.entries(operatorSamples).map(([name, [args, { domain }]]) =>
    fileWith({ prox: "l1", operator: { [name]: args } }, { shape: domain.shape, field: domain.field }),
  ),
  ...Object.entries(proxSamples).map(([name, [args]]) =>
    fileWith({ prox: { [name]: args } }, { shape: shapeFor(name) }),
  ),
];
