// The rules for the penalty and for stopping, on seeded problems of every kind.
import type { Result } from "csalsa";
import { type Member, memberOf, smoothMemberOf } from "../family/problems.ts";
import { type Finding, median } from "../finding.ts";
import { inProject } from "../paths.ts";
import { read } from "../scale/pictures.ts";
import type { Session } from "../session.ts";

const TOLERANCE = 1e-3;
const LONG_RUN = { tolerance: 1e-5, maxIterations: 1500, threads: 1 };

const seeds = (count: number): number[] => Array.from({ length: count }, (_, i) => i + 1);

function counted(work: string, names: readonly string[], among: number, atMost?: number): Finding {
  const target = atMost === undefined ? undefined : { atMost };
  return { work, ours: names.join("; "), against: "", values: [names.length], unit: ` of ${among}`, target };
}

/** In tolerances, above a run a hundred times stricter. An optimum near zero counts as 1% of the first objective. */
function excessOf(member: Member, { objective, history }: Result<unknown>): number {
  const long = member.solve(LONG_RUN);
  if (long.message.includes("not yet met")) return 0;
  return (objective - long.objective) / Math.max(long.objective, history[0].objective / 100, 1e-6) / TOLERANCE;
}

export async function* family({ quick }: Session): AsyncGenerator<Finding> {
  const picture = await read(inProject("samples/camera-256.png"));
  const runs = seeds(quick ? 15 : 300).map((seed) => {
    const member = memberOf(seed, picture);
    const result = member.solve({ threads: 1 });
    const converged = result.status === "converged";
    return {
      name: member.name,
      converged,
      iterations: result.iterations,
      excess: converged ? excessOf(member, result) : 0,
    };
  });
  const names = (pick: (run: (typeof runs)[number]) => boolean): string[] => runs.filter(pick).map(({ name }) => name);
  const values = runs.map(({ iterations }) => iterations);
  yield { work: "The family", ours: `${median(values)} at the median`, against: "", values, unit: " iterations" };
  yield counted(
    "The family: not converged",
    names(({ converged }) => !converged),
    runs.length,
  );
  yield counted(
    "The family: converged over 1 tolerance short",
    names(({ excess }) => excess > 1),
    runs.length,
  );
  yield counted(
    "The family: converged over 3 tolerances short",
    names(({ excess }) => excess > 3),
    runs.length,
    0,
  );
}

export async function* smooth({ quick }: Session): AsyncGenerator<Finding> {
  const members = seeds(quick ? 10 : 400).map(smoothMemberOf);
  const unfinished = members.filter(({ solve }) => solve({ threads: 1 }).status !== "converged");
  yield counted(
    "Smooth noise-free pictures: not converged",
    unfinished.map(({ name }) => name),
    members.length,
    0,
  );
}
