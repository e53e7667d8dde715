// A distance-driven Radon transform whose inner loop is a plain sum of contiguous runs.
//
// A view reads the image as lines: rows, or columns if those lie more nearly along its detector. The pixels of a line
// are equally spaced on the detector, and two lines differ only by a shift. That shift is rounded to 1/PHASES of a
// pixel, so a line is added as it stands to one of PHASES arrays, which together are the view's profile. Only the
// profile, not every pixel, is then shared out among the detectors.

/** Both must equal those in assembly/radon. The kernels sum a profile in SUM_ROWS rows of its pitch. */
export const PHASES = 8;
export const SUM_ROWS = 26;
/** Lines that are summed together: few enough to stay in cache while several views read them. */
const BLOCK = 64;
/** The kernel rounds the length of a run up by at most this many values. */
const OVERRUN = 32;
/** Zeros between lines: the shifts within a block differ by less than BLOCK. */
export const MARGIN = BLOCK + OVERRUN;

export interface Geometry {
  readonly angles: readonly number[];
  readonly detectors: number;
  /** The detector position of the axis of rotation, which passes through pixel (⌊height/2⌋, ⌊width/2⌋). */
  readonly center: number;
}

/** The image as `count` lines of `length` pixels, copied with a margin before each line and after the last. */
export interface Lines {
  readonly count: number;
  readonly length: number;
  /** The distance between lines in the copy. */
  readonly pitch: number;
  /** The distance between the phases of a profile. */
  readonly profilePitch: number;
}

export function linesOf(count: number, length: number): Lines {
  return { count, length, pitch: length + MARGIN, profilePitch: length + count + OVERRUN };
}

export interface View {
  /** For each line, the place of its first pixel in the profile, in units of 1/PHASES pixel. */
  readonly shifts: Int32Array;
  /** What the detector kernels need to know of it. */
  readonly record: readonly [row: number, places: number, firstEdge: number, detectorWidth: number];
}

/** The view in which a step along a line moves by `along` detectors, and a step to the next line by `across`. */
export function viewOf({ count, length }: Lines, row: number, along: number, across: number, center: number): View {
  const shift = (line: number): number => Math.round((PHASES * across * (line - (count >> 1))) / along);
  const [least, most] = [Math.min(shift(0), shift(count - 1)), Math.max(shift(0), shift(count - 1))];
  const firstEdge = PHASES * (-center / along - 0.5 / Math.abs(along) + (length >> 1) + 0.5) - least;
  return {
    shifts: Int32Array.from({ length: count }, (_, line) => shift(line) - least),
    record: [row, PHASES * length + most - least, firstEdge, PHASES / along],
  };
}

const lineStart = ({ pitch }: Lines, line: number): number => MARGIN + line * pitch;

function placeOf({ profilePitch }: Lines, slot: number, shift: number): number {
  return (slot * PHASES + (shift % PHASES)) * profilePitch + Math.floor(shift / PHASES);
}

/** The jobs that add every line to the profiles of some views, of which the first has the given slot. */
export function projectionJobs(lines: Lines, views: readonly View[], firstSlot: number): number[] {
  const jobs: number[] = [];
  for (let first = 0; first < lines.count; first += BLOCK) {
    views.forEach(({ shifts }, i) => {
      const byPhase = Array.from({ length: PHASES }, (): number[] => []);
      for (let line = first; line < Math.min(lines.count, first + BLOCK); line++) {
        byPhase[shifts[line] % PHASES].push(line);
      }
      for (const alike of byPhase.filter(({ length }) => length > 0)) {
        const ends = [shifts[alike[0]], shifts[alike[alike.length - 1]]];
        const [least, most] = [Math.min(...ends), Math.max(...ends)];
        jobs.push(placeOf(lines, firstSlot + i, least), lines.length + (most - least) / PHASES, alike.length);
        for (const line of alike) jobs.push(lineStart(lines, line) - (shifts[line] - least) / PHASES);
      }
    });
  }
  return jobs;
}

/** The job that adds the profiles of the views to one line. It spills into the margin. */
export function backProjectionJob(lines: Lines, views: readonly View[], line: number): number[] {
  const sources = views.map(({ shifts }, slot) => placeOf(lines, slot, shifts[line]));
  return [lineStart(lines, line), lines.length, sources.length, ...sources];
}
