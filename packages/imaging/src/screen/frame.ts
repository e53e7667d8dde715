// Constant bars along the edges, as of a letterboxed film or a mounted print.
import { FRAME, USED } from "../model/left-out.ts";
import type { Picture } from "../model/missing.ts";
import { planesIn } from "../model/planes.ts";
import { slab, type Source } from "./source.ts";

/** A box on the last two axes: its first row and column, and those after its last. */
export interface Inner {
  readonly top: number;
  readonly left: number;
  readonly bottom: number;
  readonly right: number;
}

/** A shorter line is constant by chance too often. */
const SHORTEST_LINE = 16;
/** JPEG ripples a bar for as far as its blocks reach: 16 pixels for subsampled colour. */
const RIPPLE_LINES = 16;
/** The step into the picture is this many times the ripple at least. A blurred edge rises less from line to line. */
const STEP_OVER_RIPPLE = 6;
/** Lines are read this many at a time, since a column of a file costs as much as many. */
const LINES_PER_READ = 32;

/** A line across the picture, as the values in each plane. */
type Line = Float64Array[];

/** The lines along `axis` from one end inward, between `from` and `to` on the other axis. */
function* linesOf(source: Source, across: boolean, backward: boolean, from: number, to: number): Generator<Line> {
  const axis = source.shape.length - (across ? 1 : 2);
  const length = source.shape[axis];
  for (let done = 0; done < length; done += LINES_PER_READ) {
    const lines = Math.min(LINES_PER_READ, length - done);
    const { shape, data } = slab(source, axis, backward ? length - done - lines : done, lines);
    const { count, height, width } = planesIn(shape, false);
    const [between, along] = across ? [1, width] : [width, 1];
    for (let k = 0; k < lines; k++) {
      const first = (backward ? lines - 1 - k : k) * between + from * along;
      yield Array.from({ length: count }, (_, plane) =>
        new Float64Array(to - from).map((_, i) => data[plane * height * width + first + i * along]),
      );
    }
  }
}

/** The share of the line's values that are not at their plane's level, and their mean distance from it. */
function departure(line: Line, levels: readonly number[]): { share: number; mean: number } {
  let [known, other, sum] = [0, 0, 0];
  line.forEach((values, plane) => {
    for (const value of values) {
      const distance = Math.abs(value - levels[plane]);
      if (distance >= 0) known++;
      if (distance > 0) [other, sum] = [other + 1, sum + distance];
    }
  });
  return { share: other / known || 0, mean: sum / known || 0 };
}

/**
 * How many lines are a bar. A picture begins along most of a line at once, whereas an object on a plain ground, or the
 * text of a page, begins at a few pixels; that ground is data.
 */
function barWidth(lines: Iterable<Line>, rippled: boolean): number {
  let levels: number[] | undefined;
  let [index, constant, ripple, width] = [0, 0, 0, 0];
  for (const line of lines) {
    levels ??= line.map((values) => values.find((value) => !Number.isNaN(value)) ?? NaN);
    const { share, mean } = departure(line, levels);
    if (index === constant && share === 0) constant++;
    else if (constant === 0 || index > constant + (rippled ? RIPPLE_LINES : 0)) break;
    else if (share > 1 / 2 && mean > STEP_OVER_RIPPLE * ripple) width = index;
    ripple = Math.max(ripple, mean);
    index++;
  }
  return width;
}

/** The box within the bars, if there are any. `rippled` says that the data were compressed with loss. */
export function innerOf(source: Source, channels: boolean, rippled: boolean): Inner | undefined {
  const { height, width } = planesIn(source.shape, channels);
  if (Math.min(height, width) < SHORTEST_LINE) return undefined;
  const bars = (across: boolean, from: number, to: number): number[] => {
    const length = across ? width : height;
    const [first, last] = [false, true].map((end) => barWidth(linesOf(source, across, end, from, to), rippled));
    return length - first - last < SHORTEST_LINE ? [0, length] : [first, length - last];
  };
  let [top, bottom] = bars(false, 0, width);
  const [left, right] = bars(true, top, bottom);
  if (right - left < width) [top, bottom] = bars(false, left, right);
  return bottom - top < height || right - left < width ? { top, left, bottom, right } : undefined;
}

/** Marks what lies outside the box, in a block that starts at `origin`. */
export function markFrame({ y, channels, codes }: Picture, inner: Inner, origin: readonly number[] = [0, 0]): void {
  const { count, height, width } = planesIn(y.shape, channels);
  const [firstRow, firstColumn] = origin.slice(-2);
  for (let line = 0, i = 0; line < count * height; line++) {
    const row = firstRow + (line % height);
    const outside = row < inner.top || row >= inner.bottom;
    for (let column = firstColumn; column < firstColumn + width; column++, i++) {
      if ((outside || column < inner.left || column >= inner.right) && codes[i] === USED) codes[i] = FRAME;
    }
  }
}
