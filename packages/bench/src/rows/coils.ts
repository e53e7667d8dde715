// A scan of 8 coils, through the command with its defaults, beside BART's two commands at their best weight.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { magnitude, mse, tensor } from "csalsa";
import { scene } from "../deblurring.ts";
import { type Finding, rounded } from "../finding.ts";
import { inBuild } from "../paths.ts";
import { raceWithPeers } from "../peers.ts";
import { compare, timed } from "../race.ts";
import { read } from "../scale/pictures.ts";
import type { Session } from "../session.ts";
import { node } from "./command.ts";

const sideOf = ({ quick }: Session): number => (quick ? 64 : 256);

async function* contest(session: Session, title: string, request: object): AsyncGenerator<Finding> {
  const [{ scratch }, side] = [session, sideOf(session)];
  const [scan, output] = ["scan.cfl", "picture.npy"].map((name) => join(scratch, name));
  const run = timed(() => node(inBuild("cli.js"), "mri", scan, "--threads", "1", "-o", output));
  const [ours, theirs] = await raceWithPeers(session, [run], ["BART's ESPIRiT"], { ...request, scratch, side });
  const best = JSON.parse(readFileSync(join(scratch, "truth.json"), "utf8")) as { truth: number[]; psnr: number };
  const picture = magnitude(await read(output));
  const psnr = -10 * Math.log10(mse(picture, tensor(picture.shape, best.truth)));
  const inManual = "picture" in request;
  const work = `8 coils, ${side}², ${title}`;
  yield {
    ...{ work: `${work}: PSNR`, ours: `${rounded(psnr)} dB`, against: `${rounded(best.psnr)} dB, ${theirs.name}` },
    ...{ values: [psnr - best.psnr], unit: " dB better", target: { atLeast: 0 }, inManual },
  };
  yield { ...compare(`${work}: whole commands`, ours, theirs, { atLeast: 2 }), inManual };
}

export async function* coils(session: Session): AsyncGenerator<Finding> {
  const picture = join(session.scratch, "picture.f64");
  writeFileSync(picture, (await scene(sideOf(session))).data);
  yield* contest(session, "a photograph on random lines", { picture, noise: 0.01 });
}

export const coilsOfPhantom = (session: Session): AsyncGenerator<Finding> =>
  contest(session, "`bart phantom` on a Poisson disc", { noise: 0.005 });
