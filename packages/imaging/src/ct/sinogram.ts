// A sinogram as it comes, made into line integrals of a known geometry.
import { type ArrayInput, InputError, showShape, type Tensor } from "@csalsa/core";
import { leftOutNotes, tally } from "../model/left-out.ts";
import { addBackground, type Measurement, readMeasurement, requireFiniteValues } from "../model/measurement.ts";
import { rounded } from "../model/notes.ts";
import { doubtAngles, looksLikeProjections, readAngles } from "./angles.ts";
import { type Axis, settleAxis } from "./axis.ts";
import { looksLikeCounts, toLineIntegrals } from "./counts.ts";
import { fillAlongViews, markStuckColumns } from "./dead.ts";
import { checkCtOptions, type CtOptions, fanOf } from "./options.ts";
import { type Remarks, together } from "./remarks.ts";
import { stripesOf } from "./rings.ts";
import { meanSlice, type Scan, slicesOf } from "./scan.ts";

export interface Sinogram extends Remarks {
  /** Of line integrals. Those that are left out are filled in. */
  readonly measurement: Measurement;
  /** Its values, but without the background that counts of emission keep. */
  readonly views: Tensor;
  readonly scan: Scan;
  /** The counts of the open beam, if the sinogram held counts. */
  readonly beam?: Float64Array;
  /** The views are not what they were taken for, as a warning says, so nothing is inferred from them. */
  readonly doubtful: boolean;
}

const COUNTS =
  "the sinogram is a shadow on a bright ground, like raw counts and unlike line integrals; if it is, give flat and dark";
const PROJECTIONS =
  "the stack looks like projections, [angles, rows, columns], and not like sinograms; if it is, put the rows first";

/** Line integrals, with the codes of those that are left out if there are any. */
function readLineIntegrals(
  input: ArrayInput,
  options: CtOptions,
): Remarks & Pick<Sinogram, "measurement" | "views" | "beam"> {
  const given = readMeasurement("the sinogram", input, options);
  const { y, channels } = given;
  if (y.shape.length < 2 + Number(channels)) {
    throw new InputError(`a sinogram is [angles, bins] or [slices, angles, bins], but this is ${showShape(y.shape)}`);
  }
  requireFiniteValues("the sinogram", y, "replace it, as with the mean of its neighbours");
  const bins = y.shape[y.shape.length - 1];
  checkCtOptions(options, bins);
  if (options.noise === "poisson") {
    const views = { ...y, data: y.data.slice() };
    addBackground(views, channels, options.background, -1);
    return { measurement: given, views };
  }
  const codes = new Uint8Array(y.field === "real" ? y.data.length : 0);
  if (y.field === "real") {
    slicesOf(y).forEach((slice, k) =>
      markStuckColumns(slice, codes.subarray(k * slice.length, (k + 1) * slice.length), bins),
    );
  }
  const counts = options.flat === undefined ? undefined : toLineIntegrals(y, codes, options.flat, options.dark);
  const measurement = counts ? { ...given, quantum: 0 } : given;
  const notes = leftOutNotes(tally(codes));
  if (notes.length === 0) return { ...counts, measurement, views: y };
  fillAlongViews(y.data, codes, bins);
  const observed: Tensor<"real"> = { field: "real", shape: y.shape, data: y.data.map((_, i) => Number(!codes[i])) };
  return { ...counts, notes, views: y, measurement: { ...measurement, observed, codes } };
}

/** The geometry that the options state and the views bear out. */
function geometryOf(y: Tensor, options: CtOptions): Remarks & Pick<Sinogram, "scan" | "doubtful"> & { axis: Axis } {
  const [mean, bins] = [meanSlice(y), y.shape[y.shape.length - 1]];
  const angles = readAngles(options.angles, mean, bins);
  const center = typeof options.center === "number" ? options.center : bins >> 1;
  const stated: Scan = { radians: angles.radians, bins, center, source: fanOf(options)?.source };
  const raw = options.flat === undefined && options.noise !== "poisson" && looksLikeCounts(mean, bins);
  const warnings = raw ? [COUNTS] : looksLikeProjections(y) ? [PROJECTIONS] : doubtAngles(mean, stated);
  const doubtful = warnings.length > 0;
  const axis =
    options.axis ?? (doubtful && options.center !== "estimate" ? { center } : settleAxis(mean, stated, options.center));
  return { ...together(angles, { warnings }, axis), scan: { ...stated, center: axis.center }, axis, doubtful };
}

export function readSinogram(input: ArrayInput, options: CtOptions): Sinogram {
  const lines = readLineIntegrals(input, options);
  const geometry = geometryOf(lines.views, options);
  return { ...lines, ...geometry, ...together(lines, geometry) };
}

/** One axis for slices of one scan that are solved one by one. Their options differ only in the flat and dark fields. */
export function findAxis(slices: readonly { sinogram: ArrayInput; options: CtOptions }[]): Axis {
  const [sum, ...others] = slices.map(({ sinogram, options }) => readLineIntegrals(sinogram, options).views);
  for (const { data } of others) data.forEach((value, i) => (sum.data[i] += value));
  return geometryOf(sum, slices[0].options).axis;
}

/** Subtracts the stripes in place, from the slices that have any. */
export function removeRings(y: Tensor, scan: Scan): Remarks {
  let largest = 0;
  for (const slice of slicesOf(y)) {
    const offsets = stripesOf(slice, scan);
    if (!offsets) continue;
    for (let i = 0; i < slice.length; i++) slice[i] -= offsets[i % scan.bins];
    largest = offsets.reduce((most, offset) => Math.max(most, Math.abs(offset)), largest);
  }
  const note = `Stripes of up to ${rounded(largest)}, which would be rings, were removed; keepRings (--keep-rings) leaves them in.`;
  return { notes: largest > 0 ? [note] : [] };
}
