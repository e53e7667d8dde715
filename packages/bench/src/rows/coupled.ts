// The step with blocks: beside conjugate gradients, beside an iteration of TV, and beside an interior-point method.
import { defineOperator, explain, type LinearOp, type Problem, type Result, solve, type Space } from "csalsa";
import { apply, crop, realSpace, type Tensor } from "csalsa";
import { coneOptimum } from "../cone.ts";
import { COUPLED, smallPicture, type Wrap } from "../coupled.ts";
import { blurredScene, deblurTicking, scene } from "../deblurring.ts";
import { type Finding, median } from "../finding.ts";
import { compare } from "../race.ts";
import type { Session } from "../session.ts";

const shown: Wrap = (op) => op;
const bare = ({ field, shape, kind }: Space): Space => ({ field, shape, kind });

/** The operator as a user would write it by hand, which leaves the planner only conjugate gradients. */
const hidden: Wrap = (op: LinearOp) =>
  defineOperator({ name: "hidden", domain: bare(op.domain), codomain: op.codomain, prepare: (own) => own.compile(op) });

/** Processor time, since these runs are too long to take turns many times. */
function seconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** Conjugate gradients can take many minutes, so they are cancelled at this many times our time. */
const PATIENCE = 6;

function timedSolve(problem: Problem, most = Infinity): { result: Result; rounds: number[] } {
  const began = seconds();
  const signal = Object.defineProperty(new AbortController().signal, "aborted", {
    get: () => seconds() > began + most,
  });
  const result = solve(problem, { threads: 1, lowerBound: false, signal });
  return { result, rounds: [seconds() - began] };
}

function iterationsOf(work: string, problem: Problem, { iterations, status }: Result): Finding {
  const fault = !explain(problem).includes("x-step: exact") ? "not exact" : status === "converged" ? undefined : status;
  return { work, ours: "", against: "", values: [iterations], unit: " iterations", target: { atMost: 200 }, fault };
}

/** The median of a pair of iterations, one of which is measured. It leaves out those that factorise. */
function oneIteration(run: (tick: () => void) => void): number[] {
  const ticks: number[] = [];
  run(() => ticks.push(seconds()));
  return [median(ticks.slice(2).map((tick, i) => (tick - ticks[i]) / 2))];
}

export async function* coupled(session: Session): AsyncGenerator<Finding> {
  const side = session.quick ? 64 : 256;
  const whole = (await scene(256)) as Tensor<"real">;
  const part = (length: number): Tensor => apply(crop(realSpace(whole.shape), { shape: [length, length] }), whole);
  for (const [name, make] of Object.entries(COUPLED)) {
    const small = make(part(40), shown);
    yield iterationsOf(`${name}, 40²`, small, solve(small));
    const problem = make(part(side), shown);
    const ours = timedSolve(problem);
    const other = timedSolve(make(part(side), hidden), PATIENCE * ours.rounds[0]);
    yield iterationsOf(`${name}, ${side}²`, problem, ours.result);
    const against = {
      ...other,
      name: `CG, ${other.result.status} after ${other.result.iterations} iterations`,
    };
    yield compare(`${name}, ${side}²`, { ...ours, name: "" }, against, { atLeast: 5 });
  }
  const [y, fixed] = [await blurredScene(side), { threads: 1, tolerance: 0, maxIterations: 40 }];
  const tv = oneIteration((tick) => deblurTicking(y, fixed, tick));
  const tgv = oneIteration((tick) => deblurTicking(y, { ...fixed, regularizer: "tgv" }, tick));
  yield compare(`One TGV iteration, ${side}²`, { name: "", rounds: tgv }, { name: "TV", rounds: tv }, { atMost: 3.5 });
}

export async function* coupledOptima(): AsyncGenerator<Finding> {
  for (const [name, make] of Object.entries(COUPLED)) {
    const problem = make(smallPicture(), shown);
    const [{ objective }, optimum] = [solve(problem), coneOptimum(problem)];
    yield {
      ...{ work: `${name}, 12²`, ours: objective.toPrecision(8), against: `${optimum.toPrecision(8)}, CVXOPT` },
      ...{ values: [100 * Math.abs(objective / optimum - 1)], unit: "% from the optimum", target: { atMost: 0.3 } },
    };
  }
}
