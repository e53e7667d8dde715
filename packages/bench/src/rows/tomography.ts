// CT from few noisy views, with every option at its default, beside scikit-image with its settings chosen by the truth.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ct, psnr, type Shape, type Tensor, tensor } from "csalsa";
import type { Finding } from "../finding.ts";
import { inProject } from "../paths.ts";
import { ENVIRONMENT, PYTHON, requirePeer } from "../peers.ts";
import type { Session } from "../session.ts";

const VIEWS = 45;
/** As shares of the largest line integral. */
const NOISES = [0.01, 0.02];
const TARGETS = { iradon: 6, SART: 2 };

interface Answer {
  readonly version: string;
  readonly best: Record<keyof typeof TARGETS, [decibels: number, settings: string]>;
}

const load = (path: string, shape: Shape): Tensor =>
  tensor(shape, new Float64Array(new Uint8Array(readFileSync(path)).buffer));

export async function* fewViews({ quick, scratch, versions }: Session): AsyncGenerator<Finding> {
  requirePeer("scikit-image");
  const [side, script] = [quick ? 127 : 255, inProject("packages/bench/peers/few_views.py")];
  const [truth, sinogram] = ["phantom", "sinogram"].map((name) => join(scratch, `${name}.f64`));
  for (const noise of NOISES) {
    const request = JSON.stringify({ side, views: VIEWS, noise, truth, sinogram });
    const printed = execFileSync(PYTHON, ["-B", script, request], { env: ENVIRONMENT, encoding: "utf8" });
    const { version, best } = JSON.parse(printed) as Answer;
    versions.add(version);
    const ours = psnr(ct(load(sinogram, [VIEWS, side]), { threads: 1 }).x, load(truth, [side, side]), 1);
    for (const name of ["iradon", "SART"] as const) {
      const [theirs, settings] = best[name];
      yield {
        work: `CT, ${side}² from ${VIEWS} views with ${100 * noise}% noise, beside ${name}`,
        ...{ ours: `${ours.toFixed(2)} dB`, against: `${theirs.toFixed(2)} dB, ${name} with ${settings}` },
        ...{
          values: [ours - theirs],
          unit: " dB better",
          target: { atLeast: TARGETS[name] },
          inManual: noise === NOISES[0],
        },
      };
    }
  }
}
