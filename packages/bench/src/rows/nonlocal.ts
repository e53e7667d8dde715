// The non-local prior: its time and quality beside non-local means and TV, and its memory.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deblur, denoise, psnr, type TaskResult, type Tensor } from "csalsa";
import { withNoise } from "../deblurring.ts";
import type { Finding } from "../finding.ts";
import { inProject } from "../paths.ts";
import { raceWithPeers } from "../peers.ts";
import { compare, race, timed } from "../race.ts";
import { blurred, PSF, read, SIGMA } from "../scale/pictures.ts";
import type { Session } from "../session.ts";
import { inArrays, probe } from "./memory.ts";

const NOISE = 25;
/** Patch and search: scikit-image's default, and the smaller ones of its example. */
const SEARCHES = [
  { patch: 7, distance: 11 },
  { patch: 5, distance: 6 },
];
/** The best radius of TV lies within these shares of the usual one. */
const STRENGTHS = [0.8, 0.85, 0.88, 0.91, 0.94, 0.97, 1];

type Restore = (options: { regularizer?: "nonlocal"; strength?: number }) => TaskResult;

function gain(work: string, ours: number, theirs: number, name: string, atLeast: number): Finding {
  const against = `${theirs.toFixed(2)} dB, ${name}`;
  return {
    work,
    ours: `${ours.toFixed(2)} dB`,
    against,
    values: [ours - theirs],
    unit: " dB better",
    target: { atLeast },
  };
}

function overTv({ quick }: Session, work: string, restore: Restore, truth: Tensor, atLeast: number): Finding {
  const best = Math.max(...(quick ? [0.9] : STRENGTHS).map((strength) => psnr(restore({ strength }).x, truth)));
  return gain(work, psnr(restore({ regularizer: "nonlocal" }).x, truth), best, "TV at its best radius", atLeast);
}

async function* besideMeans(session: Session, restore: Restore, y: Tensor, truth: Tensor): AsyncGenerator<Finding> {
  const [picture, clean, result] = ["noisy", "truth", "means"].map((name) => join(session.scratch, `${name}.f64`));
  writeFileSync(picture, y.data);
  writeFileSync(clean, truth.data);
  const ours = (): Tensor => restore({ regularizer: "nonlocal" }).x;
  for (const search of SEARCHES) {
    const request = { ...search, picture, truth: clean, result, shape: y.shape, sigma: NOISE };
    const [own, peer] = await raceWithPeers(session, [timed(ours)], ["non-local means"], request);
    const work = `Non-local denoising, ${y.shape[0]}², beside patches of ${search.patch}`;
    yield compare(`${work}: time`, own, peer, { atMost: 3 });
    const theirs = { ...y, data: new Float64Array(new Uint8Array(readFileSync(result)).buffer) };
    yield gain(`${work}: PSNR`, psnr(ours(), truth), psnr(theirs, truth), peer.name, 0.7);
  }
}

export async function* nonlocal(session: Session): AsyncGenerator<Finding> {
  const truth = await read(inProject(`samples/camera-${session.quick ? 256 : 512}.png`));
  const [noisy, soft] = [withNoise(truth, NOISE), withNoise(blurred(truth), SIGMA)];
  const denoising: Restore = (options) => denoise(noisy, { ...options, sigma: NOISE, threads: 1 });
  const deblurring: Restore = (options) => deblur(soft, { ...options, psf: PSF, sigma: SIGMA, threads: 1 });
  yield* besideMeans(session, denoising, noisy, truth);
  yield overTv(session, "Non-local denoising: PSNR", denoising, truth, 0.9);
  yield overTv(session, "Non-local deblurring: PSNR", deblurring, truth, 1);
  const sides = [timed(() => deblurring({ regularizer: "nonlocal" })), timed(() => deblurring({}), "TV")];
  const [own, tv] = await race(session, sides);
  yield compare("Non-local deblurring: time", own, tv);

  const side = session.quick ? 256 : 1024;
  for (const task of ["denoising", "deblurring"] as const) {
    const { working, resident } = await probe(session, task, side, "unknown");
    yield { ...inArrays(`Non-local ${task}, ${side}²: working memory`, working, side), target: { atMost: 20 } };
    yield inArrays(`Non-local ${task}, ${side}²: growth of the process`, resident, side);
  }
}
