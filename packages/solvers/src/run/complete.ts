// Work that pauses after each iteration, run to its end.

/** Milliseconds of work between two turns of the event loop. */
const SLICE = 20;

export function complete<T>(steps: Iterator<unknown, T>): T {
  for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
}

export const nextTurn = (): Promise<void> =>
  new Promise((resolve) => (typeof setImmediate === "function" ? setImmediate(resolve) : setTimeout(resolve)));

/** {@link complete}, letting the event loop turn, so that a signal can arrive. */
export async function completeAsync<T>(steps: Iterator<unknown, T>): Promise<T> {
  for (let step = steps.next(), due = 0; ; step = steps.next()) {
    if (step.done) return step.value;
    if (performance.now() < due) continue;
    await nextTurn();
    due = performance.now() + SLICE;
  }
}

/** The same work with each pause and its result changed. Leaving it early ends the work too. */
export function* mapSteps<Step, End, NewStep, NewEnd>(
  steps: Iterator<Step, End | undefined>,
  each: (step: Step) => NewStep,
  last: (end: End) => NewEnd,
): Generator<NewStep, NewEnd, void> {
  try {
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return last(step.value as End);
      yield each(step.value);
    }
  } finally {
    steps.return?.(undefined);
  }
}
