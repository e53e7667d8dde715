// The square that is solved for. It must hold all of the object, or what lies outside would be heaped on its rim.
import { InputError, requireInteger } from "@csalsa/core";
import { nearestSource } from "@csalsa/operators";
import { rounded } from "../model/notes.ts";
import { type CtOptions, fanOf } from "./options.ts";
import type { Remarks } from "./remarks.ts";
import { offsetOf, slicesOf } from "./scan.ts";
import { isSigned, reachOf } from "./shadow.ts";
import type { Sinogram } from "./sinogram.ts";

export interface Field extends Remarks {
  /** The side of the result. */
  readonly size: number;
  /** The side that is solved for. */
  readonly side: number;
  /** The object lies within this distance of the axis. */
  readonly radius: number;
  /** As given, or true where that settles what the detector missed. On a head phantom it gains 6 dB in a seventh of the time. */
  readonly nonnegative?: boolean;
}

/** A shadow ends up to a pixel beyond each side of the square that casts it. */
const SLACK = 2;

export function fieldOf({ views, scan, doubtful }: Sinogram, options: CtOptions): Field {
  const { bins, source = Infinity } = scan;
  const { size = bins, extent } = options;
  requireInteger("size", size, 1);
  requireInteger("extent", extent ?? size, size);
  const reaches = doubtful ? [] : slicesOf(views).map((slice) => reachOf(slice, scan));
  const needed = reaches.reduce((most, reach) => Math.max(most, reach.side), 0);
  const cutOff = reaches.some((reach) => reach.cutOff);
  const wanted = extent ?? (needed > size + SLACK ? needed + SLACK : size);
  // Equal margins keep the axis at ⌊side/2⌋.
  let side = size + 2 * Math.ceil((wanted - size) / 2);
  while (extent === undefined && side > size && nearestSource(side, side) > source) side -= 2;
  if (nearestSource(side, side) > source) {
    throw new InputError(
      `the source is ${rounded(source)} pixels from the axis, which is within the picture of ${side} × ${side}. ` +
        "The distances are in columns unless the pitch is given in their unit; check sourceDistance and pitch",
    );
  }
  const seen = Math.max(-offsetOf(scan, 0), offsetOf(scan, bins - 1)) + 1;
  const widened = side > size && extent === undefined;
  const mayBeBounded = views.field === "real" && options.regularizer !== "nonlocal" && !options.synthesis;
  const bounded = widened && cutOff && options.nonnegative === undefined && mayBeBounded && !isSigned(views.data);
  const solved = `a field of ${side} × ${side} was solved${bounded ? " without negative values" : ""} and cropped`;
  const widening = cutOff
    ? `The object is wider than the detector, so ${solved}. Its level is uncertain, as is all that some views miss.`
    : `The object is wider than the picture, so ${solved}.`;
  const fan = fanOf(options);
  const notes = [
    ...(fan && fan.pixel !== 1 ? [`A pixel is ${rounded(fan.pixel)} wide, in the unit of the distances.`] : []),
    ...(widened ? [widening] : []),
  ];
  const radius = cutOff ? Math.max(seen, side / 2) : seen;
  return { size, side, notes, radius, nonnegative: bounded || options.nonnegative };
}
