import type { Transform } from "../fft/transforms.ts";
import type { Heap } from "../heap.ts";
import { product, type Sizes } from "../shape.ts";
import { filterPass, highPassOf, type Lines, linesAlong, type Port } from "./filter.ts";

/** From one array to another, by their byte offsets. */
type Move = (from: number, to: number) => void;

/** The scaling filter of a level, counted from 0, along an axis. */
type Filters = (level: number, axis: number) => Sizes;

function copy(heap: Heap, lines: Lines, from: number, to: number, steps: number): Move {
  const port = (offset: number): Port => ({ offset, start: 0, step: 1, period: steps });
  const outputs = [{ port: port(to), weights: [1, 0] }];
  const pass = filterPass(heap, lines, { steps, inputs: [port(from), port(from)], outputs });
  return (source, target) => pass(source, source, target, target);
}

/**
 * Turns lines of n samples into ⌈n/2⌉ coarse ones and ⌊n/2⌋ details, or back: coarse[i] = Σ h[t] x[2i + t + 1 − T/2].
 * Periodic filters are orthogonal at every even length, so an odd last sample joins the coarse band as it is.
 */
function halving(heap: Heap, lines: Lines, n: number, low: Sizes, inverse: boolean): Move {
  const [high, steps] = [highPassOf(low), n >> 1];
  const sample = (t: number): Port => ({ offset: 0, start: t + 1 - low.length / 2, step: 2, period: 2 * steps });
  const band = (which: number, start: number): Port => ({ offset: which * (n - steps), start, step: 1, period: steps });
  const phase = (parity: number): number[] => low.map((_, t) => (t % 2 === 0 ? low : high)[t - (t % 2) + parity]);
  const pass = filterPass(heap, lines, {
    steps,
    inputs: low.map((_, t) => (inverse ? band(t % 2, -(t >> 1)) : sample(t))),
    outputs: [low, high].map((weights, i) =>
      inverse ? { port: sample(i), weights: phase(i) } : { port: band(i, 0), weights },
    ),
  });
  const carry = n % 2 === 1 ? copy(heap, lines, inverse ? steps : n - 1, inverse ? n - 1 : steps, 1) : undefined;
  return (from, to) => {
    pass(from, from, to, to);
    carry?.(from, to);
  };
}

/** The moves of each level, finest first. They come in even numbers, so that a level ends in the array it began in. */
function levelsOf(heap: Heap, shape: Sizes, axes: Sizes, levels: number, low: Filters, inverse: boolean): Move[][] {
  const result: Move[][] = [];
  let box = shape;
  while (result.length < levels && axes.some((axis) => box[axis] > 1)) {
    const active = axes.filter((axis) => box[axis] > 1);
    const moves = active.map((axis) =>
      halving(heap, linesAlong(shape, box, axis), box[axis], low(result.length, axis), inverse),
    );
    const last = active[active.length - 1];
    if (moves.length % 2 === 1) moves.push(copy(heap, linesAlong(shape, box, last), 0, 0, box[last]));
    result.push(moves);
    box = box.map((size, axis) => (active.includes(axis) ? Math.ceil(size / 2) : size));
  }
  return result;
}

/**
 * The orthogonal periodic wavelet transform with the scaling filters `low`, on each plane of an array. Each level
 * splits the coarse band, which stands in the first corner, along every one of `axes` that is longer than 1.
 */
export function orthogonalWavelet(heap: Heap, shape: Sizes, axes: Sizes, levels: number, low: Filters): Transform {
  const scratch = heap.scratch(product(shape));
  const plane = product(shape) * heap.bytesPerValue;
  const run = (moves: readonly Move[], from: number, to: number): void => {
    const other = scratch.take().byteOffset;
    for (let i = 0; i < moves.length; i += 2) {
      moves[i](i === 0 ? from : to, other);
      moves[i + 1](other, to);
    }
    scratch.release();
  };
  const down = levelsOf(heap, shape, axes, levels, low, false).flat();
  const up = levelsOf(heap, shape, axes, levels, low, true).reverse().flat();
  return {
    forward(x, out) {
      if (down.length === 0) out.set(x);
      for (let at = 0; at < x.byteLength; at += plane) run(down, x.byteOffset + at, out.byteOffset + at);
    },
    inverse(y, out) {
      out.set(y);
      for (let at = 0; at < y.byteLength; at += plane) run(up, out.byteOffset + at, out.byteOffset + at);
    },
  };
}
