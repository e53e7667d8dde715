// Which values at the ceiling are damage. The paper of a scan is there too, and is the best of its data.
import { CLIPPED, USED } from "../model/left-out.ts";
import type { Picture } from "../model/missing.ts";
import { type Planes, planesIn } from "../model/planes.ts";
import { slabsOf, type Source } from "./source.ts";

/** The border between clipped values and the others, along whichever axis gives less. */
export interface Outline {
  /** Pairs of neighbours across it, for each value that is not clipped. */
  readonly length: number;
  /** The mean difference of such a pair, as a share of the ceiling. */
  readonly drop: number;
}

/** Absent if there is no border. A straight one has pairs along one axis only, and so no length. */
export function outlineOf(source: Source, channels: boolean, ceiling: number): Outline | undefined {
  const [pairs, drops] = [new Float64Array(2), new Float64Array(2)];
  let unclipped = 0;
  for (const { shape, data } of slabsOf(source)) {
    const { height, width } = planesIn(shape, channels);
    const add = (axis: number, a: number, b: number): void => {
      if (Number.isNaN(a + b)) return;
      pairs[axis]++;
      drops[axis] += ceiling - Math.min(a, b);
    };
    for (let row = 0, i = 0; i < data.length; row = (row + 1) % height) {
      for (let column = 0; column < width; column++, i++) {
        const below = data[i] < ceiling;
        if (below) unclipped++;
        if (column > 0 && below !== data[i - 1] < ceiling) add(0, data[i], data[i - 1]);
        if (row > 0 && below !== data[i - width] < ceiling) add(1, data[i], data[i - width]);
      }
    }
  }
  const means = [0, 1].flatMap((axis) => (pairs[axis] ? [drops[axis] / (pairs[axis] * Math.abs(ceiling))] : []));
  return means.length ? { length: Math.min(...pairs) / unclipped, drop: Math.min(...means) } : undefined;
}

/** Blurred text has outlines of 0.07 to 0.28, and photographs of which up to half is clipped have 0.01 to 0.045. */
const PAGE_OUTLINE = 0.07;
/**
 * Blurred text drops by up to 0.055 from paper that is up to 4% above the ceiling, and leaving the paper out costs up
 * to 3.5 dB. At 30% above, it drops by 0.1, and leaving the paper out gains 11 dB or more.
 */
const PAGE_DROP = 0.07;

/** Whether the ceiling is the paper of a page, with no more light behind it. Without blur, that light does no harm. */
export function isPage({ length, drop }: Outline, blurred: boolean): boolean {
  return length > PAGE_OUTLINE && (!blurred || drop < PAGE_DROP);
}

/** Calls `visit` at each entry where `holds`, if it also holds `down` rows and `across` columns away on all 8 sides. */
export function forEachInterior(
  { count, height, width }: Planes,
  [down, across]: readonly number[],
  holds: (i: number) => boolean,
  visit: (i: number) => void,
): void {
  for (let line = 0, i = 0; line < count * height; line++) {
    const row = line % height;
    const [up, under] = [-Math.min(down, row) * width, Math.min(down, height - 1 - row) * width];
    for (let column = 0; column < width; column++, i++) {
      if (!holds(i)) continue;
      const left = i - Math.min(across, column);
      const right = i + Math.min(across, width - 1 - column);
      if (!(holds(left) && holds(right) && holds(i + up) && holds(i + under))) continue;
      if (holds(left + up) && holds(right + up) && holds(left + under) && holds(right + under)) visit(i);
    }
  }
}

/**
 * Without blur a clipped value misleads no neighbour, and one that only noise lifted to the ceiling is still the best
 * guess at its pixel. So with `solidOnly`, values are left out only where those around them are clipped too.
 */
export function markClipped({ y, channels, codes }: Picture, ceiling: number, solidOnly: boolean): void {
  const { data } = y;
  const mark = (i: number): void => {
    if (codes[i] === USED) codes[i] = CLIPPED;
  };
  if (solidOnly) forEachInterior(planesIn(y.shape, channels), [1, 1], (i) => data[i] >= ceiling, mark);
  else for (let i = 0; i < data.length; i++) if (data[i] >= ceiling) mark(i);
}
