// Runs the passes of a product one after another, in as few temporaries as they allow.
import type { Heap } from "@csalsa/kernels";
import type { Pass } from "./linear-op.ts";

/** One factor, in one direction. */
export interface Link {
  readonly keeping: Pass;
  /** The same for an input that may be overwritten. */
  readonly consuming: Pass;
  readonly inPlace: boolean;
  /** Of its result. */
  readonly length: number;
}

/** Whether a chain may write to the array that it reads: it then has read all of it before it writes any. */
export const mayOverlap = (links: readonly Link[]): boolean => links.filter(({ inPlace }) => !inPlace).length !== 1;

/** Results pass through two temporaries that take turns. If `consuming`, the input may be overwritten. */
export function chain(heap: Heap, links: readonly Link[], consuming: boolean): Pass {
  if (links.length === 0) return (input, out) => out.set(input);
  const passes = links.map((link, i) => (i > 0 || consuming ? link.consuming : link.keeping));
  if (links.length === 1) return passes[0];
  const moves = links.map(({ inPlace }, i) => !inPlace || (i === 0 && !consuming));
  // From this link on, results stand in `out`.
  const arrival = Math.max(0, moves.lastIndexOf(true));
  const lengths = links.filter((_, i) => moves[i] && i < arrival).map(({ length }) => length);
  const longest = (parity: number): number => Math.max(0, ...lengths.filter((_, turn) => turn % 2 === parity));
  const [even, odd] = [heap.scratch(longest(0)), heap.scratch(longest(1))];
  return (input, out) => {
    const first = even.take();
    const second = odd.take();
    let current = input;
    for (let i = 0, turn = 0; i < passes.length; i++) {
      let next = i >= arrival ? out : moves[i] ? (turn++ % 2 === 0 ? first : second) : current;
      if (next.length > links[i].length) next = next.subarray(0, links[i].length);
      passes[i](current, next);
      current = next;
    }
    odd.release();
    even.release();
  };
}
