// The unit of a trajectory, and the size of the picture that it resolves.
import { InputError, type Shape, showShape } from "@csalsa/core";
import { rounded } from "../model/notes.ts";

/** Units in which the edge of k-space is the same for every size of picture. A trajectory may end well inside the first. */
const RELATIVE = [
  { edge: 0.5, least: 0, name: "cycles for each pixel" },
  { edge: 1, least: 0.9, name: "shares of the highest frequency" },
  { edge: Math.PI, least: 2.8, name: "radians for each pixel" },
];
/** Measured trajectories overshoot their edge a little. */
const OVERSHOOT = 1.05;
/** With longer steps than one cycle, a readout folds the picture over. */
const LONGEST_STEP = 1.5;
/** Axes that reach this share of the furthest differ only because no spoke runs along them. */
const ALIKE = 0.8;

const BY_SCALE = "give the factor that turns it into cycles across the picture as trajectoryScale";

export interface Extent {
  /** The largest magnitude in each column. */
  readonly reaches: readonly number[];
  /** Between neighbours along the readout, if there is one. */
  readonly step?: number;
}

export interface Units {
  readonly shape: Shape;
  /** For each column, to cycles across the picture. */
  readonly factors: readonly number[];
  readonly notes: readonly string[];
}

function inRelativeUnit(reach: number, { step }: Extent, shape?: Shape): Units {
  const unit = RELATIVE.find(({ edge, least }) => least <= reach && reach <= OVERSHOOT * edge);
  if (!unit) throw new InputError(`the trajectory reaches ±${rounded(reach)}, which suits no usual unit; ${BY_SCALE}`);
  if (!shape) {
    const hint = step ? `; its steps allow up to ${Math.round((2 * unit.edge) / step)}` : "";
    throw new InputError(
      `the trajectory reaches ±${rounded(reach)}, so it is in ${unit.name}, which does not tell how many pixels ` +
        `there are. Give the side of the picture as size${hint}`,
    );
  }
  const notes = [`The trajectory reaches ±${rounded(reach)}, and was taken to be in ${unit.name}.`];
  return { shape, factors: shape.map((length) => length / (2 * unit.edge)), notes };
}

/** The picture has this `shape` if one is given. With a `scale` the unit is not questioned. */
export function unitsOf(extent: Extent, given?: Shape, scale?: number): Units {
  const reaches = extent.reaches.map((each) => each * (scale ?? 1));
  const reach = Math.max(...reaches);
  if (reach === 0) throw new InputError("the trajectory is all zero; it must give the frequency of each sample");
  if (scale === undefined && reach <= OVERSHOOT * Math.PI) return inRelativeUnit(reach, extent, given);
  if (scale === undefined && (extent.step ?? 0) > LONGEST_STEP) {
    throw new InputError(
      `the trajectory's samples are ${rounded(extent.step as number)} apart, where cycles across the picture would ` +
        `be 1 or less. If it is in cycles for each metre, the factor is the field of view in metres; ${BY_SCALE}`,
    );
  }
  const factors = reaches.map(() => scale ?? 1);
  // A float32 file may round the edge outward.
  const resolved = reaches.map((each) => 2 * Math.ceil((each < ALIKE * reach ? each : reach) * (1 - 1e-5)) || 1);
  if (!given) {
    return { shape: resolved, factors, notes: [`The picture is ${resolved.join(" × ")}, as the trajectory resolves.`] };
  }
  if (reaches.every((each, axis) => each <= (OVERSHOOT * given[axis]) / 2)) return { shape: given, factors, notes: [] };
  throw new InputError(
    `the trajectory reaches ±${rounded(reach)} cycles, more than a picture of ${showShape(given)} holds. ` +
      `It needs ${showShape(resolved)}; or if it has another unit, ${BY_SCALE}`,
  );
}
