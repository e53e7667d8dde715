// The seeded problems on which the rules for the penalty and for stopping are judged.
import * as csalsa from "csalsa";
import type { LinearOp, Result, RunOptions, Shape, TaskOptions, Tensor } from "csalsa";
import { uniformStream } from "@csalsa/core";
import { pictureOf, type Random, SCENES } from "./pictures.ts";

const { apply, convolution, makePsf, randomTensor, spaceOf, tensor, term } = csalsa;

export interface Member {
  readonly name: string;
  solve(options?: RunOptions): Result<unknown>;
}

interface Setting {
  readonly truth: Tensor<"real">;
  readonly options: TaskOptions & { readonly sigma: number };
  readonly psf: string;
  readonly seed: number;
}

const SHAPES: Shape[] = [
  [1, 20],
  [60],
  [8, 8],
  [16, 16],
  [23, 31],
  [40, 40],
  [48, 64],
  [80, 80],
  [3, 28, 32],
  [8, 12, 14],
];
const KERNELS = ["gaussian:1", "gaussian:1.6", "box:3", "box:7", "disk:2.5", "motion:9,30"];
const SIGMAS = [0, 0.25, 1, 3, 12];
const PRIORS: TaskOptions[] = [
  ...Array<TaskOptions>(5).fill({ regularizer: "tv" }),
  { regularizer: "tv", nonnegative: true },
  { regularizer: "haar", levels: 2 },
  { regularizer: "db4", levels: 2, synthesis: true },
  { regularizer: "haar-undecimated", levels: 2 },
  { regularizer: "haar-undecimated", levels: 2, synthesis: true },
];

function noisy<T extends Tensor>(clean: T, { options: { sigma }, seed }: Setting): T {
  const [noise, share] = [randomTensor(clean, seed).data, clean.field === "complex" ? Math.SQRT1_2 : 1];
  return { ...clean, data: clean.data.map((value, i) => value + share * sigma * noise[i]) };
}

function blurOf({ truth, psf, options }: Setting, boundary: "reflect" | "periodic"): LinearOp {
  return convolution(spaceOf(truth), makePsf(psf, truth.shape.length - Number(options.channels)), { boundary });
}

const blurred = (setting: Setting, boundary: "reflect" | "periodic"): Tensor =>
  noisy(apply(blurOf(setting, boundary), setting.truth), setting);

/** About `share` of the entries, and all of the middle if `centred`. */
function scattered(shape: Shape, seed: number, share: number, centred = false): Tensor {
  const random = uniformStream(seed);
  const middle: Parameters<typeof pictureOf>[0] = (down, across) => +(Math.hypot(down - 0.5, across - 0.5) < 0.15);
  return tensor(
    shape,
    pictureOf(middle, shape).data.map((inside) => Number(random() < share || (centred && inside > 0))),
  );
}

const deblurring = (setting: Setting, boundary?: "periodic"): csalsa.Task =>
  csalsa.deblurTask(blurred(setting, boundary ?? "reflect"), {
    ...setting.options,
    psf: setting.psf,
    boundary,
    detect: false,
  });

const TASKS: Record<string, (setting: Setting) => Pick<Member, "solve">> = {
  deblur: deblurring,
  "periodic deblur": (setting) => deblurring(setting, "periodic"),
  "deblur with holes"(setting) {
    const { truth, seed, options, psf } = setting;
    return csalsa.deblurTask(blurred(setting, "reflect"), {
      ...options,
      psf,
      mask: scattered(truth.shape, seed, 0.85),
    });
  },
  "Poisson deblur"({ options, ...others }) {
    // Counts by the normal approximation, above a background.
    const clean = blurred({ ...others, options: { ...options, sigma: 0 } }, "reflect");
    const noise = randomTensor(clean, others.seed).data;
    const data = clean.data.map((mean, i) => Math.max(0, Math.round(mean + 10 + Math.sqrt(mean + 10) * noise[i])));
    const model = { ...options, sigma: undefined, noise: "poisson", background: 10, psf: others.psf } as const;
    return csalsa.deblurTask({ ...clean, data }, model);
  },
  "weighted deblur"(setting) {
    const [prior, { operator }, ...others] = deblurring(setting).problem.terms;
    const fit = csalsa.squaredL2({ center: blurred(setting, "reflect"), weight: 3 / (0.1 + setting.options.sigma) });
    const weighted = csalsa.minimize(prior, term(fit, operator), ...others);
    return { solve: (options) => csalsa.solve(weighted, options) };
  },
  denoise: (setting) => csalsa.denoiseTask(noisy(setting.truth, setting), setting.options),
  inpaint(setting) {
    const { truth, seed, options } = setting;
    return csalsa.inpaintTask(noisy(truth, setting), { ...options, mask: scattered(truth.shape, seed, 0.6) });
  },
  upscale(setting) {
    const psf = setting.seed % 2 === 0 ? "gaussian:1" : undefined;
    const soft = blurred({ ...setting, psf: "gaussian:1" }, "reflect");
    const factor = soft.shape.map((_, axis) => (axis === 0 && setting.options.channels ? 1 : 2));
    return csalsa.upscaleTask(apply(csalsa.subsample(spaceOf(soft), { factor }), soft), { ...setting.options, psf });
  },
  mri(setting) {
    const { truth, seed, options } = setting;
    const kSpace = noisy(apply(csalsa.fft(spaceOf(truth), { centered: true }), truth), setting);
    const sampled = scattered(truth.shape, seed, 0.3, true);
    return csalsa.mriTask(kSpace, { ...options, channels: false, real: true, mask: sampled });
  },
  ct(setting) {
    const side = Math.min(Math.max(...setting.truth.shape), 32);
    const truth = tensor(
      [side, side],
      csalsa.sheppLogan(side).data.map((value) => 255 * value),
    );
    const angles = Array.from({ length: 12 }, (_, view) => (Math.PI * view) / 12);
    const sinogram = apply(csalsa.radon(spaceOf(truth), { angles, detectors: side }), truth);
    const options = { ...setting.options, channels: false, sigma: 1 + 4 * setting.options.sigma };
    return csalsa.ctTask(noisy(sinogram, { ...setting, options }), options);
  },
};

/** The default deblurring makes up a third of the family. */
const KINDS = [...Object.keys(TASKS), "deblur", "deblur", "deblur", "denoise", "periodic deblur"];

const pick = <T>(random: Random, list: readonly T[]): T => list[Math.floor(random() * list.length)];

export function memberOf(seed: number, photograph: Tensor): Member {
  const random = uniformStream(seed);
  const kind = KINDS[seed % KINDS.length];
  const scene = pick(random, Object.keys(SCENES) as (keyof typeof SCENES)[]);
  const [shape, psf, sigma, prior] = [
    pick(random, SHAPES),
    pick(random, KERNELS),
    pick(random, SIGMAS),
    pick(random, PRIORS),
  ];
  const truth = pictureOf(SCENES[scene](random, photograph), shape);
  const flags = Object.keys(prior).filter((name) => prior[name as keyof TaskOptions] === true);
  return {
    name: [`${seed}: ${kind}`, scene, shape.join("×"), psf, `σ = ${sigma}`, prior.regularizer, ...flags].join(", "),
    solve: TASKS[kind]({ truth, psf, seed, options: { ...prior, sigma, channels: shape[0] === 3 } }).solve,
  };
}

/** A tiny smooth picture without noise, deblurred with every default. */
export function smoothMemberOf(seed: number): Member {
  const random = uniformStream(seed);
  const scene = pick(random, ["waves", "smooth step", "ramp"] as const);
  const shape = pick(random, [[1, 20], [20], [8, 8], [16, 16], [12, 30], [32, 32]]);
  const regularizer = pick(random, ["tv", "tv", "haar", "db4-undecimated"] as const);
  const task = csalsa.deblurTask(pictureOf(SCENES[scene](random), shape), { psf: "gaussian:1", regularizer });
  return { name: [`${seed}: ${scene}`, shape.join("×"), regularizer].join(", "), solve: task.solve };
}
