// Puts frames in order of time and position, and finds the grid on which they lie.
import { affineOf, cross, dot, plus, times, type Vector } from "../../picture/affine.ts";
import type { Picture } from "../../picture/picture.ts";
import { isStep, spacingFrom } from "../../picture/units.ts";
import { type Attributes, Tag } from "./attributes.ts";
import type { Image } from "./image.ts";

export interface Frame {
  readonly image: Image;
  readonly index: number;
  readonly attributes: Attributes;
  /** In millimetres, toward the patient's left, back and head: the directions of a row and a column, and the first pixel. */
  readonly plane?: { readonly across: Vector; readonly down: Vector; readonly origin: Vector };
}

export interface Grid {
  /** By time, and within a time by depth. */
  readonly frames: readonly Frame[];
  readonly times: number;
  /** Whether the slices are known to be depth. */
  readonly letter: "z" | "?";
  readonly description: Pick<
    Picture,
    "spacing" | "spacingUnit" | "voxelSize" | "affine" | "frameInterval" | "warnings"
  >;
  readonly notes: readonly string[];
}

/** Positions are decimal text, often rounded to 0.01 mm. That is 1% of a usual slice, and we allow it twice. */
const SAME_PLACE = 0.02;
/** Of direction cosines and of the sides of pixels, which some scanners round differently in each slice. */
const SAME_NUMBER = 1e-3;

const shown = (length: number): string => `${Number(length.toPrecision(4))} mm`;

export function framesOf(image: Image): Frame[] {
  const offsets = image.attributes.numbers(Tag.frameOffsets);
  return Array.from({ length: image.frames }, (_, index) => {
    const own = image.perFrame[index];
    const attributes = own ?? image.attributes;
    const [origin, cosines] = [attributes.numbers(Tag.position), attributes.numbers(Tag.orientation)];
    const [across, down] = [cosines.slice(0, 3), cosines.slice(3)];
    const normal = cross(across, down);
    // Of several frames, the dataset's position is that of the first. A dose grid states how far the others are from it.
    const offset = own?.values.has(Tag.position) || image.frames === 1 ? 0 : offsets[index] - offsets[0];
    const placed =
      origin.length === 3 && cosines.length === 6 && Math.abs(dot(normal, normal) - 1) < 0.1 && !Number.isNaN(offset);
    return {
      image,
      index,
      attributes,
      plane: placed ? { across, down, origin: plus(origin, offset, normal) } : undefined,
    };
  });
}

/** Down and across. */
function pixelSides({ attributes }: Frame): number[] {
  return (
    [Tag.pixelSpacing, Tag.imagerSpacing].map((tag) => attributes.numbers(tag)).find(({ length }) => length === 2) ?? [
      NaN,
      NaN,
    ]
  );
}

const statedDepth = ({ attributes }: Frame): number =>
  Math.abs(attributes.number(Tag.sliceSpacing) || attributes.number(Tag.thickness) || NaN);

function inOrderOfTime(frames: readonly Frame[]): Frame[] {
  const keyed = frames.map((frame) => {
    const { attributes } = frame;
    const moment = attributes.binary(Tag.temporalIndex, "uint32")[0] ?? attributes.number(Tag.temporalPosition) ?? 0;
    return { frame, moment, number: attributes.number(Tag.instanceNumber) ?? 0 };
  });
  // The sort is stable, so the frames of a file stay together and in order.
  return keyed.sort((a, b) => a.moment - b.moment || a.number - b.number).map(({ frame }) => frame);
}

/** Frames that do not say where they lie. */
function unplaced(frames: readonly Frame[]): Grid {
  const [first] = frames;
  const { attributes } = first;
  const inTime = [Tag.frameTime, Tag.frameTimes, Tag.temporalIndex].some((tag) => attributes.bytes(tag).length > 0);
  const stack = !inTime && frames.length > 1;
  const frameInterval = (attributes.number(Tag.frameTime) ?? NaN) / 1000;
  const several = frames.some(({ image }) => image !== first.image);
  return {
    ...{ frames, times: inTime ? frames.length : 1, letter: "?" },
    description: {
      ...spacingFrom([...(stack ? [statedDepth(first)] : []), ...pixelSides(first)], "mm"),
      ...(frames.length > 1 && isStep(frameInterval) && { frameInterval }),
    },
    notes: several ? ["The files state no positions, so they were put in order of their instance numbers."] : [],
  };
}

/** Why the frames are not parallel planes of one grid, if they are not. */
function disagreement(frames: readonly Frame[]): string | undefined {
  const differ = (numbersOf: (frame: Frame) => Vector): Frame | undefined => {
    const first = numbersOf(frames[0]);
    return frames.find((frame) => numbersOf(frame).some((number, i) => Math.abs(number - first[i]) > SAME_NUMBER));
  };
  if (differ(({ plane }) => [...plane!.across, ...plane!.down]))
    return "its slices are not parallel, as in a localiser";
  const other = differ(pixelSides);
  return (
    other &&
    `its pixels are ${[frames[0], other].map((frame) => pixelSides(frame).map(shown).join(" × ")).join(" and ")}`
  );
}

/** The frames at each position, from the lowest along the normal on. */
function byPosition(frames: readonly Frame[], depthOf: (frame: Frame) => number): Frame[][] {
  const depths = frames.map(depthOf).sort((a, b) => a - b);
  const tolerance = SAME_PLACE * Math.min(1, pixelSides(frames[0])[0] || 1);
  const places = new Map<number, Frame[]>();
  depths.forEach((depth, i) =>
    places.set(depth, (depth - depths[i - 1] <= tolerance && places.get(depths[i - 1])) || []),
  );
  for (const frame of frames) places.get(depthOf(frame))!.push(frame);
  return [...new Set(places.values())];
}

function unevenness(
  origins: readonly Vector[],
  depths: readonly number[],
  step: Vector,
  usual: number,
): string | undefined {
  // A tenth of a step is far more than rounding, and far less than a missing slice.
  const offGrid = (origin: Vector, i: number): boolean =>
    Math.hypot(...plus(plus(origin, -1, origins[0]), -i, step)) > usual / 10;
  if (!origins.some(offGrid)) return undefined;
  const gaps = depths.slice(1).map((depth, i) => depth - depths[i]);
  const worst = gaps.reduce((most, gap, i) => (Math.abs(gap - usual) > Math.abs(gaps[most] - usual) ? i : most), 0);
  const cause =
    Math.abs(gaps[worst] - usual) > SAME_PLACE * usual
      ? `the slices are unevenly spaced: the gap between slices ${worst + 1} and ${worst + 2} is ${shown(gaps[worst])}, where ${shown(usual)} is usual, so files may be missing`
      : "the slices are shifted against each other";
  return `${cause}. They were stacked as if evenly, with no affine. Complete the series, or give --slices`;
}

/** The grid, or why the frames have none. */
export function gridOf(given: readonly Frame[]): Grid | string {
  const frames = inOrderOfTime(given);
  if (frames.every(({ plane }) => !plane)) return unplaced(frames);
  if (frames.some(({ plane }) => !plane)) return "some of its slices state no position";
  const reason = disagreement(frames);
  if (reason) return reason;
  const { across, down } = frames[0].plane!;
  const normal = times(1 / Math.hypot(...cross(across, down)), cross(across, down));
  const depthOf = ({ plane }: Frame): number => dot(plane!.origin, normal);
  const places = byPosition(frames, depthOf);
  const repeats = places[0].length;
  const odd = places.find(({ length }) => length !== repeats);
  if (odd) return `one position has ${repeats} and another ${odd.length} of its slices, so some are missing or extra`;

  const [origins, depths] = [places.map(([frame]) => frame.plane!.origin), places.map(([frame]) => depthOf(frame))];
  const [count, sides] = [places.length, pixelSides(frames[0])];
  // With a tilted gantry the slices do not follow their normal, and the affine shears.
  const step =
    count > 1
      ? times(1 / (count - 1), plus(origins[count - 1], -1, origins[0]))
      : times(statedDepth(frames[0]) || 1, normal);
  const usual = depths
    .slice(1)
    .map((depth, i) => depth - depths[i])
    .sort((a, b) => a - b)[(count - 2) >> 1];
  const warning = count > 2 ? unevenness(origins, depths, step, usual) : undefined;
  const spaced = spacingFrom(
    [...(count > 1 ? [Number((warning ? usual : dot(step, normal)).toPrecision(10))] : []), ...sides],
    "mm",
  );
  const columns = [times(sides[1], across), times(sides[0], down), step, origins[0]];
  const affine = affineOf(columns.map(([left, back, head]) => [-left, -back, head]));
  const ordered = Array.from({ length: repeats }, (_, time) => places.map((place) => place[time])).flat();
  const shuffled =
    ordered.every(({ image }) => image === ordered[0].image) && ordered.some(({ index }, i) => index !== i);
  return {
    ...{ frames: ordered, times: repeats, letter: "z" },
    description: { ...spaced, ...(warning ? { warnings: [warning] } : spaced.spacing && { affine }) },
    notes: [
      ...(shuffled ? ["The frames were put in order of position."] : []),
      ...(repeats > 1 ? [`Each position occurs ${repeats} times, which were taken as points in time.`] : []),
    ],
  };
}
