// Where B = I, the fixed point of ADMM under a filter is the filtered data. So denoising needs no loop, and is BM3D.
import { applyProx, type Space, type Tensor } from "@csalsa/core";
import type { HistoryEntry, Progress, Result, RunOptions } from "@csalsa/solvers";
import { finished, interrupted, limitReached } from "./endings.ts";
import { filterOf, groupsOn } from "./filter.ts";

function distance({ data: a }: Tensor, { data: b }: Tensor): number {
  let squares = 0;
  for (let i = 0; i < a.length; i++) squares += (a[i] - b[i]) ** 2;
  return Math.sqrt(squares);
}

/**
 * Two iterations: the threshold, and Wiener's gains from its result. The first matches on the data, which at σ = 35 of
 * 255 gains 0.7 dB over a TV estimate.
 */
export function* iterateDenoising(
  space: Space,
  y: Tensor,
  sigma: number,
  run: RunOptions,
): Generator<Progress, Result> {
  const began = performance.now();
  const seconds = (): number => (performance.now() - began) / 1000;
  const history: HistoryEntry[] = [];

  function* stage(pilot?: Tensor): Generator<Progress, Result> {
    const filter = filterOf(groupsOn(space, pilot ?? y), pilot);
    const x = applyProx(filter, y, sigma ** 2, { precision: run.precision, threads: run.threads });
    const residual = distance(x, y);
    const entry = { iteration: history.length + 1, objective: (residual / sigma) ** 2 / 2, residual };
    history.push(entry);
    const progress: Progress = {
      ...{ ...entry, seconds: seconds(), fraction: entry.iteration / 2 },
      ...{ estimate: () => ({ ...x, data: x.data.slice() }), lowerBound: () => undefined, operatorCalls: () => ({}) },
    };
    run.onProgress?.(progress);
    yield progress;
    const { iteration: iterations, objective } = entry;
    return finished({
      x,
      iterations,
      objective,
      residual,
      history,
      seconds: seconds(),
      operatorCalls: {},
      warnings: [],
    });
  }

  const first = yield* stage();
  const limit = limitReached(run, first.iterations, seconds());
  return limit ? interrupted(first, limit, true) : yield* stage(first.x);
}
