// Whole solves beside the peers', at equal accuracy.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { denoiseTask, mse, type Precision, type Progress, type Task, type TaskResult, type Tensor } from "csalsa";
import { forgetPlans, scene, withNoise } from "../deblurring.ts";
import type { Finding } from "../finding.ts";
import { type PeerName, raceWithPeers, requirePeer } from "../peers.ts";
import { compare, timed } from "../race.ts";
import { errorOf, firstGood, loadCase } from "../reference.ts";
import type { Session } from "../session.ts";

interface Contest {
  readonly title: string;
  readonly peer: PeerName;
  readonly request: object;
  /** The speed-up to reach, in each precision that takes part. */
  readonly targets: Partial<Record<Precision, number>>;
  describe(): Task;
  good(progress: Progress): boolean;
  faultOf(x: Tensor): string | undefined;
}

/** Two lines for each precision: as a user runs it, and for just enough iterations, as the peer is run. */
async function* hold(session: Session, contest: Contest): AsyncGenerator<Finding> {
  const { title, peer, request, targets, describe, good, faultOf } = contest;
  const entries = (Object.entries(targets) as [Precision, number][]).flatMap(([precision, atLeast]) => {
    const maxIterations = firstGood(describe(), good, { precision })?.iterations;
    const stops = { "default stopping": {}, "just enough iterations": { tolerance: 0, maxIterations } };
    return Object.entries(stops).map(([stop, options]) => {
      const solve = (): TaskResult => {
        forgetPlans();
        return describe().solve({ ...options, precision, threads: 1 });
      };
      const { x, iterations } = solve();
      const work = [title, stop, ...(precision === "float32" ? [precision] : [])].join(", ");
      return {
        work,
        atLeast,
        inManual: !("tolerance" in options),
        side: timed(solve, `${iterations} iterations`),
        fault: faultOf(x),
      };
    });
  });
  const sides = entries.map(({ side }) => side);
  const times = await raceWithPeers(session, sides, [peer], request);
  const theirs = times[entries.length];
  yield* entries.map(({ work, atLeast, fault, inManual }, i) => ({
    ...compare(work, times[i], theirs, { atLeast }),
    fault,
    inManual,
  }));
}

export async function* deblur(session: Session): AsyncGenerator<Finding> {
  const { describe, seemsSolved, faultOf } = await loadCase(session, "deblur-1-tv");
  yield* hold(session, {
    ...{ title: "`deblur-1-tv`", peer: "baseline", request: { folder: session.reference } },
    ...{ targets: { float64: 7, float32: 12 }, describe, good: seemsSolved, faultOf },
  });
}

export async function* mri(session: Session): AsyncGenerator<Finding> {
  const goal = 3e-6;
  const { describe, truth, folder, epsilon } = await loadCase(session, "mri-phantom");
  const faultOf = (x: Tensor): string | undefined => (errorOf(x, truth) <= goal ? undefined : "the MSE is too high");
  yield* hold(session, {
    ...{
      title: "`mri-phantom` to MSE 3e-6",
      peer: "BART",
      request: { folder, epsilon, goal, scratch: session.scratch },
    },
    ...{ targets: { float64: 5 }, describe, good: ({ estimate }) => !faultOf(estimate()), faultOf },
  });
}

function totalVariation({ shape: [, width], data }: Tensor): number {
  const step = (from: number, to: number, inside: boolean): number => (inside ? data[to] - data[from] : 0);
  const at = (i: number): number =>
    Math.hypot(step(i, i + width, i + width < data.length), step(i, i + 1, (i + 1) % width > 0));
  return data.reduce((sum, _, i) => sum + at(i), 0);
}

export async function* denoise(session: Session): AsyncGenerator<Finding> {
  requirePeer("scikit-image");
  const [side, sigma] = [session.quick ? 128 : 256, 20];
  const y = withNoise(await scene(side), sigma);
  const describe = (): Task => denoiseTask(y, { sigma });
  const { x: best, status } = describe().solve({ gap: 2e-5, maxIterations: 20_000 });
  if (status !== "converged") throw new Error(`the optimum was not proved: ${status}`);
  // The same x minimises ½‖x − y‖² + w TV(x) if y − x is in w ∂TV(x), whence ⟨y − x, x⟩ = w TV(x).
  const weight = best.data.reduce((sum, value, i) => sum + (y.data[i] - value) * value, 0) / totalVariation(best);
  const objective = (x: Tensor): number => 0.5 * y.data.length * mse(x, y) + weight * totalVariation(x);
  const [goal, file] = [1.001 * objective(best), join(session.scratch, "noisy.f64")];
  writeFileSync(file, y.data);
  const faultOf = (x: Tensor): string | undefined => (objective(x) <= goal ? undefined : "not within 0.1%");
  yield* hold(session, {
    ...{ title: `TV denoising, ${side}²`, peer: "scikit-image", request: { file, shape: y.shape, weight, goal } },
    ...{ targets: { float64: 5, float32: 5 }, describe, good: ({ estimate }) => !faultOf(estimate()), faultOf },
  });
}
