import type { Heap } from "./heap.ts";

/** Runs a kernel that raises one slot for each thread, and returns the largest. */
export function maximizer<Args extends number[]>(
  heap: Heap,
  run: (maxima: number, ...args: Args) => unknown,
): (...args: Args) => number {
  const maxima = new Float64Array(heap.memory.buffer, heap.allocateBytes(8 * heap.threads), heap.threads);
  return (...args) => {
    run(maxima.fill(0).byteOffset, ...args);
    let most = 0;
    for (let thread = 0; thread < maxima.length; thread++) most = Math.max(most, maxima[thread]);
    return most;
  };
}
