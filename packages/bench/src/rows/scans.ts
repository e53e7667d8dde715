// Scans whose operators are costly, with every option at its default: radial MRI beside BART, and CT beside a release.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  apply,
  compose,
  convolution,
  magnitude,
  psnr,
  radon,
  realSpace,
  scale,
  sheppLogan,
  subsample,
  type Tensor,
  tensor,
} from "csalsa";
import { encode } from "csalsa/io";
import { scene, withNoise } from "../deblurring.ts";
import type { Finding } from "../finding.ts";
import { inBuild } from "../paths.ts";
import { raceWithPeers } from "../peers.ts";
import { compare, timed, type Times } from "../race.ts";
import { read } from "../scale/pictures.ts";
import { Missing, type Session } from "../session.ts";

/** The command, in a new process. */
function run({ scratch }: Session, command: string, words: readonly string[]): void {
  execFileSync(process.execPath, [command, ...words], { cwd: scratch, stdio: "pipe" });
}

/** Of the magnitude at its best scale, since BART's has none of its own. */
function decibelsOf(x: Tensor, truth: Tensor): number {
  const { data } = magnitude(x);
  const along = (other: Float64Array): number => data.reduce((sum, value, i) => sum + value * other[i], 0);
  const [factor, peak] = [along(truth.data) / along(data), truth.data.reduce((a, b) => Math.max(a, b))];
  return psnr(
    tensor(
      truth.shape,
      data.map((value) => factor * value),
    ),
    truth,
    peak,
  );
}

async function* radialScan(session: Session, name: string, spokes: number, picture?: string): AsyncGenerator<Finding> {
  const [{ scratch }, side] = [session, session.quick ? 64 : 128];
  const words = "mri samples.cfl --trajectory trajectory.cfl --threads 1 -o ours.npy".split(" ");
  const request = { scratch, side, spokes, picture, noise: 0.02 };
  const [ours, theirs] = await raceWithPeers(
    session,
    [timed(() => run(session, inBuild("cli.js"), words))],
    ["BART, radial"],
    request,
  );
  const truth = tensor([side, side], new Float64Array(new Uint8Array(readFileSync(join(scratch, "truth.f64"))).buffer));
  const own = decibelsOf(await read(join(scratch, "ours.npy")), truth);
  const best = Number(readFileSync(join(scratch, "decibels"), "utf8"));
  const work = `Radial MRI of ${name}, ${side}² from ${spokes} spokes of 8 coils`;
  yield { ...compare(`${work}, with the maps`, ours, theirs, { atMost: 0.5 }), inManual: !!picture };
  yield {
    ...{ work: `${work}, its PSNR`, ours: `${own.toFixed(2)} dB`, against: `${best.toFixed(2)} dB, ${theirs.name}` },
    ...{ values: [own - best], unit: " dB better", target: { atLeast: 0 }, inManual: !!picture },
  };
}

export const radial = (session: Session): AsyncGenerator<Finding> => radialScan(session, "BART's phantom", 32);

export async function* radialPhotograph(session: Session): AsyncGenerator<Finding> {
  const file = join(session.scratch, "picture.f64");
  writeFileSync(file, (await scene(session.quick ? 64 : 128)).data);
  yield* radialScan(session, "a photograph", 48, file);
}

/** One run of each, since the other version takes half a minute or more. They write ours.npy and theirs.npy. */
function besideRelease(session: Session, work: string, words: readonly string[]): Finding {
  if (!session.release) throw new Missing("give a built clone of another version with --release");
  const once = (command: string, output: string, name: string): Times => ({
    name,
    rounds: [timed(() => run(session, command, ["ct", ...words, "-o", output])).seconds(1) as number],
  });
  const ours = once(inBuild("cli.js"), "ours.npy", "");
  const theirs = once(join(session.release, "dist/cli.js"), "theirs.npy", "the other version");
  return compare(work, ours, theirs, { atLeast: 6 });
}

/** Pictures this close count as equally good. */
const SAME_DECIBELS = 0.1;

export async function* ctSpeed(session: Session): AsyncGenerator<Finding> {
  const [side, views] = session.quick ? [160, 45] : [640, 181];
  const fine = sheppLogan(2 * side);
  const angles = Array.from({ length: views }, (_, view) => (Math.PI * view) / views);
  // Projections of a finer picture share no rounding with the task's. A box of 3 taps keeps the centres where they are.
  const halved = (array: Tensor, axes: number[]): Tensor => {
    const space = realSpace(array.shape);
    const sides = array.shape.map((_, axis) => (axes.includes(axis) ? 3 : 1));
    const taps = axes.length === 1 ? [1, 2, 1] : [1, 2, 1, 2, 4, 2, 1, 2, 1];
    const blur = convolution(
      space,
      tensor(
        sides,
        taps.map((tap) => tap / 4 ** axes.length),
      ),
      { boundary: "zero" },
    );
    return apply(
      compose(subsample(space, { factor: sides.map((taps) => (taps + 1) / 2) }), blur),
      array as Tensor<"real">,
    );
  };
  const lines = apply(scale(0.5, radon(realSpace(fine.shape), { angles, detectors: 2 * side })), fine);
  const [truth, sinogram] = [halved(fine, [0, 1]), halved(lines, [1])];
  const { files } = await encode({ tensor: withNoise(sinogram, 0.002 * side), layout: "array" }, "npy");
  writeFileSync(join(session.scratch, "sinogram.npy"), files[0].bytes);
  const finding = besideRelease(session, `CT of a phantom, ${side}² from ${views} views`, ["sinogram.npy"]);
  const [own, other] = await Promise.all(
    ["ours.npy", "theirs.npy"].map(async (name) => psnr(await read(join(session.scratch, name)), truth, 1)),
  );
  yield {
    ...finding,
    ...{ ours: `${finding.ours}, ${own.toFixed(2)} dB`, against: `${finding.against}, ${other.toFixed(2)} dB` },
    fault: own < other - SAME_DECIBELS ? "the picture is worse" : undefined,
  };
}

export async function* tooth(session: Session): AsyncGenerator<Finding> {
  const folder = join(session.reference, "../data/ct_tooth");
  if (!existsSync(folder)) throw new Missing(`there is no scan in ${folder}; it stands beside --reference`);
  const words = [join(folder, "sinogram.npy"), "--angles", join(folder, "theta_deg.npy"), "--center", "296.2"];
  yield besideRelease(
    session,
    "CT of a real tooth, 640² from 181 views",
    session.quick ? [...words, "--every", "8"] : words,
  );
}
