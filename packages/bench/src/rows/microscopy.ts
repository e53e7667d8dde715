// The default deblurring of simulated stacks of photon counts, beside Richardson–Lucy.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { deblur, microscopePsf, psnr, type TaskResult, type Tensor } from "csalsa";
import { forgetPlans } from "../deblurring.ts";
import { type Finding, rounded } from "../finding.ts";
import { raceWithPeers } from "../peers.ts";
import { compare, timed } from "../race.ts";
import type { Session } from "../session.ts";
import { exposed } from "../specimens.ts";

const OPTICS = { numericalAperture: 1.4, wavelength: 520, refractiveIndex: 1.515, voxelSize: [0.16, 0.08, 0.08] };
const SIZES = { widefield: [31, 63, 63], confocal: [15, 15, 15] };
const STACKS = [
  { name: "cells", kind: "widefield", peak: 200, endless: false },
  { name: "filaments", kind: "confocal", peak: 200, endless: true },
  { name: "beads", kind: "confocal", peak: 30, endless: true },
] as const;

export async function* microscopy(session: Session): AsyncGenerator<Finding> {
  const shape = [32, 64, 64];
  function file(name: string, { data }: Tensor): string {
    writeFileSync(join(session.scratch, `${name}.f64`), data);
    return join(session.scratch, `${name}.f64`);
  }
  for (const { name, kind, ...exposure } of STACKS.slice(session.quick ? -1 : 0)) {
    const psf = microscopePsf({ ...OPTICS, kind, shape: SIZES[kind] });
    const { truth, counts } = exposed(name, { ...exposure, shape, psf, depth: 2 });
    function restore(): TaskResult {
      forgetPlans();
      return deblur(counts, { psf, noise: "poisson", voxelSize: OPTICS.voxelSize, threads: 1 });
    }
    const { x, iterations, status } = restore();
    const files = { counts: file("counts", counts), truth: file("truth", truth), psf: file("psf", psf) };
    const [ours, peer] = await raceWithPeers(
      session,
      [timed(restore, `${iterations} iterations`)],
      ["3-D Richardson–Lucy"],
      { ...files, shape, psfShape: psf.shape },
    );
    const peak = truth.data.reduce((a, b) => Math.max(a, b));
    const [own, theirs] = [psnr(x, truth, peak), Number(/at best (\S+) dB/.exec(peer.name)?.[1])];
    const work = `A ${kind} stack of ${name}, ${exposure.peak} photons`;
    yield {
      ...{ work: `${work}: PSNR`, ours: `${rounded(own)} dB`, against: peer.name },
      ...{ values: [own - theirs], unit: " dB better", target: { atLeast: 1 } },
      fault: status === "converged" ? undefined : status,
    };
    yield { ...compare(work, ours, peer, { atMost: 1 }), inManual: name === "cells" };
  }
}
