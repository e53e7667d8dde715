// TV deblurring beside its floor, and beside itself.
import { availableParallelism } from "node:os";
import { isDeepStrictEqual } from "node:util";
import { convolution, deblur, epsilonFor, gradient, l21, l2Ball, makePsf, minimize, solve } from "csalsa";
import { type Result, spaceOf, type Tensor, term } from "csalsa";
import { BLUR, blurredScene, forgetPlans, oneIteration, timeIterations } from "../deblurring.ts";
import type { Finding } from "../finding.ts";
import { raceWithPeers } from "../peers.ts";
import { compare, race, type Side, timed } from "../race.ts";
import { Missing, type Session } from "../session.ts";

const PRECISIONS = ["float64", "float32"] as const;

export async function* iteration(session: Session): AsyncGenerator<Finding> {
  for (const side of session.quick ? [256] : [256, 1024]) {
    const y = await blurredScene(side);
    const sides = [
      oneIteration(y),
      ...PRECISIONS.map((precision) => oneIteration(y, { boundary: "unknown", precision })),
    ];
    const request = { field: "real", shape: y.shape, inverse: true };
    const [periodic, unknown, single, pair] = await raceWithPeers(session, sides, ["FFTW"], request);
    const floor = { name: "FFTW's transform and inverse", rounds: pair.rounds };
    yield compare(`One iteration, ${side}²`, periodic, floor, { atMost: 3.5 });
    yield compare(`One iteration, ${side}², unknown boundary`, unknown, floor, { atMost: 3.5 });
    yield compare(`One iteration, ${side}², unknown boundary, float32`, single, floor, { atMost: 3.5 });
  }
}

export async function* growth(session: Session): AsyncGenerator<Finding> {
  const [first, ...larger] = session.quick ? [256, 512] : [256, 512, 1024, 2048, 4096];
  const small = oneIteration(await blurredScene(first));
  const cost = (side: number): number => side * side * Math.log(side);
  for (const side of larger) {
    const [ours, { rounds }] = await race(session, [oneIteration(await blurredScene(side)), small]);
    const scaled = rounds.map((seconds) => (seconds * cost(side)) / cost(first));
    const expected = { name: `${first}² scaled by n log n`, rounds: scaled };
    yield compare(`Growth of an iteration to ${side}²`, ours, expected, { atMost: 2 });
  }
}

export async function* composed(session: Session): AsyncGenerator<Finding> {
  const y = await blurredScene(256);
  function byHand(): Result {
    const [space, ball] = [spaceOf(y), l2Ball({ center: y, radius: epsilonFor(BLUR.sigma, y.data.length) })];
    const problem = minimize(term(l21(), gradient(space)), term(ball, convolution(space, makePsf(BLUR.psf))));
    return solve(problem, { threads: 1 });
  }
  function inOneLine(): Result {
    forgetPlans();
    return deblur(y, BLUR);
  }
  const [ours, other] = await race(session, [timed(byHand), timed(inOneLine, "`deblur`")]);
  const fault = Math.abs(byHand().objective / inOneLine().objective - 1) < 1e-3 ? undefined : "the results differ";
  yield { ...compare("Deblurring composed by hand, 256²", ours, other, { atMost: 1.05 }), fault };
}

export async function* threads(session: Session): AsyncGenerator<Finding> {
  if (availableParallelism() < 2) throw new Missing("this machine has one core");
  const side = session.quick ? 512 : 2048;
  const y = await blurredScene(side);
  const [results, iterations] = [[] as Tensor[], [[], []] as number[][]];
  const on = (name: string, i: number): Side => ({
    name,
    seconds() {
      const { result, each } = timeIterations(y, { threads: i + 1 });
      results[i] = result.x;
      iterations[i].push(each);
      return result.seconds;
    },
  });
  const solves = await race(session, ["one thread", ""].map(on));
  const steps = solves.map(({ name, rounds }, i) => ({ name, rounds: iterations[i].slice(-rounds.length) }));
  const fault = isDeepStrictEqual(results[0], results[1]) ? undefined : "the results differ";
  for (const [work, [one, two]] of Object.entries({ "a whole solve": solves, "one iteration": steps })) {
    yield {
      ...compare(`Two threads, ${side}², ${work}`, two, one, { atLeast: 1.6 }),
      fault,
      inManual: work === "a whole solve",
    };
  }
}
