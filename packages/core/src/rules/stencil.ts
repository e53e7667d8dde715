// Periodic differences of the unknowns, and their sums, stacks and products, are stencils: each slice of the result is
// a weighted sum of shifted slices of the input.
import { type Tap, transposed } from "@csalsa/kernels";
import type { Atom, Factor, LinearOp } from "../operator/linear-op.ts";
import { sameShape, type Shape, sizeOf, type Space } from "../space.ts";
import { lower } from "./lower.ts";

const slicesOf = ({ shape }: Space, grid: Shape): number => sizeOf(shape) / sizeOf(grid);

function copying(count: number, grid: Shape, weight = 1, first = 0): Tap[] {
  return Array.from({ length: count }, (_, to) => ({ to, from: first + to, shift: grid.map(() => 0), weight }));
}

/** Taps of the same place are added up, and those of weight zero left out. */
function merged(taps: readonly Tap[]): Tap[] {
  const byPlace = new Map<string, Tap>();
  for (const tap of taps) {
    const place = `${tap.to} ${tap.from} ${tap.shift}`;
    byPlace.set(place, { ...tap, weight: tap.weight + (byPlace.get(place)?.weight ?? 0) });
  }
  return [...byPlace.values()].filter(({ weight }) => weight !== 0);
}

function product(outer: readonly Tap[], inner: readonly Tap[]): Tap[] {
  return outer.flatMap((a) =>
    inner
      .filter(({ to }) => to === a.from)
      .map((b) => ({
        ...b,
        to: a.to,
        shift: a.shift.map((by, axis) => by + b.shift[axis]),
        weight: a.weight * b.weight,
      })),
  );
}

function ofGradient({ gradient, domain }: Atom, grid: Shape): Tap[] | undefined {
  const leading = domain.shape.length - grid.length;
  if (!gradient?.periodic || leading < 0 || leading > gradient.axes[0]) return undefined;
  if (!sameShape(domain.shape.slice(leading), grid)) return undefined;
  const count = slicesOf(domain, grid);
  return gradient.axes.flatMap((axis, i) =>
    copying(count, grid, -1 / gradient.spacing[i]).flatMap((tap) => {
      const here = { ...tap, to: i * count + tap.to };
      return [here, { ...here, shift: here.shift.with(axis - leading, 1), weight: -here.weight }];
    }),
  );
}

/** An unknown is a run of whole slices. */
function ofUnknown({ selection, domain, codomain }: Atom, grid: Shape): Tap[] | undefined {
  const indices = domain.parts && selection?.();
  if (!indices || indices[0] % sizeOf(grid) !== 0 || indices.some((index, i) => index !== indices[0] + i))
    return undefined;
  return copying(slicesOf(codomain, grid), grid, 1, indices[0] / sizeOf(grid));
}

/** The parts of a sum share their slices. Those of a stack follow each other in the result, and blocks in the input too. */
function ofParts({ sum, stack, blocks }: Atom, grid: Shape): Tap[] | undefined {
  const parts = sum ?? stack ?? blocks;
  const taps: Tap[] = [];
  let [down, across] = [0, 0];
  for (const part of parts ?? []) {
    const own = stencilOf(part, grid);
    if (!own) return undefined;
    taps.push(...own.map((tap) => ({ ...tap, to: down + tap.to, from: across + tap.from })));
    if (!sum) down += slicesOf(part.codomain, grid);
    if (blocks) across += slicesOf(part.domain, grid);
  }
  return parts && taps;
}

function ofFactor({ atom, adjoint }: Factor, grid: Shape): Tap[] | undefined {
  if (![atom.domain, atom.codomain].every((space) => Number.isInteger(slicesOf(space, grid)))) return undefined;
  const taps = ofGradient(atom, grid) ?? ofParts(atom, grid) ?? ofUnknown(atom, grid);
  return taps && adjoint ? transposed(taps) : taps;
}

/** More slices than this make the lists of taps slower than the operator itself. */
const MOST_SLICES = 64;

/** The taps of an operator whose arrays are stacks of slices of this grid. They act alike on real and imaginary parts. */
export function stencilOf(op: LinearOp, grid: Shape): Tap[] | undefined {
  const { factors, scale, codomain } = lower(op);
  const count = slicesOf(codomain, grid);
  if (!Number.isInteger(count) || count > MOST_SLICES) return undefined;
  let taps = copying(count, grid, scale);
  for (const factor of factors) {
    const inner = ofFactor(factor, grid);
    if (!inner) return undefined;
    taps = product(taps, inner);
  }
  return merged(taps);
}
