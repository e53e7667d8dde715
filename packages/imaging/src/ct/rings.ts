// Rings: a column that is off by the same amount in all views. The offsets r are fitted to the bends b of the views that
// persist through the scan, where L is the second difference along the detector:
//
//     minimise Σ (b − Lr)²/doubt² + Σ r²/size²
//
// A round object about the axis has persistent bends too, but at equal distances on both sides, which stripes have not.
import { median, robustDeviation } from "../noise/median.ts";
import { arcOf, type Scan } from "./scan.ts";

/** The scan is cut into so many parts, whose disagreement is the error of a bend. */
const PARTS = 4;
/** With fewer views a slow edge passes for a stripe, and with fewer columns edges are everywhere. */
const FEWEST = { views: 20, bins: 32 };
/** A single stripe counts if the bends on both of its flanks are this many standard errors. */
const SIGNIFICANT = 3.5;
/** In columns. A wider band is left to the object. */
const WIDEST = 4;
/** The two flanks of a stripe agree within this factor. */
const ALIKE = 2.5;
/** A thin wall that falls between two columns has a quarter of the bend of one that falls on a column. */
const COUNTERPART = 1 / 4;
/** Stripes below this share of the largest line integral are invisible. */
const FAINTEST = 1e-3;
/** Doubts to try, as shares of the size. They leave to the object the waves longer than 20, 11, 6 and 3 columns. */
const DOUBTS = [0.05, 0.15, 0.5, 1.5];

/** Each is y − (left + right)/2 for each column. */
interface Bends {
  readonly values: Float64Array;
  readonly errors: Float64Array;
  /** In the first and in the second half of the scan. */
  readonly halves: readonly Float64Array[];
}

function bendsOf(sinogram: Float64Array, { bins, radians }: Scan): Bends {
  const { views } = arcOf(radians);
  const [values, errors, early, late] = Array.from({ length: 4 }, () => new Float64Array(bins));
  const column = new Float64Array(views.length);
  const part = (k: number): Float64Array =>
    column.subarray(Math.floor((k * views.length) / PARTS), Math.floor(((k + 1) * views.length) / PARTS));
  const pieces = Array.from({ length: PARTS }, (_, k) => part(k));
  for (let bin = 1; bin < bins - 1; bin++) {
    for (let k = 0; k < views.length; k++) {
      const i = views[k] * bins + bin;
      column[k] = sinogram[i] - (sinogram[i - 1] + sinogram[i + 1]) / 2;
    }
    const parts = pieces.map(median);
    [early[bin], late[bin]] = [(parts[0] + parts[1]) / 2, (parts[2] + parts[3]) / 2];
    const value = (values[bin] = median(column));
    const drift = Math.sqrt(parts.reduce((sum, each) => sum + (each - value) ** 2, 0) / (PARTS * (PARTS - 1)));
    for (let k = 0; k < views.length; k++) column[k] -= value;
    // The error of a median is 1.25 times that of a mean.
    errors[bin] = Math.max(drift, (1.25 * robustDeviation(column)) / Math.sqrt(views.length));
  }
  return { values, errors, halves: [early, late] };
}

/** The r that minimises Σ trust·(bends − Lr)² + Σ r²/variances, by Gauss's elimination within the band. */
function fitOffsets(bends: Float64Array, trust: Float64Array, variances: Float64Array): Float64Array {
  const [count, stencil] = [bends.length, [-0.5, 1, -0.5]];
  const band = [variances.map((variance) => 1 / variance), new Float64Array(count), new Float64Array(count)];
  const offsets = new Float64Array(count + 2);
  for (let bin = 1; bin < count - 1; bin++) {
    for (let a = 0; a < 3; a++) {
      offsets[bin - 1 + a] += trust[bin] * stencil[a] * bends[bin];
      for (let b = a; b < 3; b++) band[b - a][bin - 1 + a] += trust[bin] * stencil[a] * stencil[b];
    }
  }
  for (let i = 0; i < count; i++) {
    for (let a = 1; a < 3 && i + a < count; a++) {
      const factor = band[a][i] / band[0][i];
      offsets[i + a] -= factor * offsets[i];
      for (let b = a; b < 3; b++) band[b - a][i + a] -= factor * band[b][i];
    }
  }
  for (let i = count - 1; i >= 0; i--) {
    offsets[i] = (offsets[i] - band[1][i] * offsets[i + 1] - band[2][i] * offsets[i + 2]) / band[0][i];
  }
  return offsets.subarray(0, count);
}

/** Whether the values on the two sides of the axis are correlated, by so many standard errors of white noise. */
function isSymmetric(values: Float64Array, center: number, errors: number): boolean {
  const [twice, part] = [Math.floor(2 * center), (2 * center) % 1];
  let [products, own, others, count] = [0, 0, 0, 0];
  for (let bin = Math.max(0, twice - values.length + 2); bin < center - 0.5; bin++, count++) {
    const mirrored = (1 - part) * values[twice - bin] + part * values[twice - bin + 1];
    products += values[bin] * mirrored;
    own += values[bin] ** 2;
    others += mirrored ** 2;
  }
  return products > errors * Math.sqrt((own * others) / count);
}

/**
 * The σ of the offsets if all columns have one, or else 0. Bends of bends hold little of the object. Stripes make them
 * the same in both halves of the scan, and no more alike on the two sides of the axis than unlike.
 */
function denseLevel({ values, halves: [early, late] }: Bends, center: number): number {
  const count = early.length - 4;
  const [shared, changing] = [1, -1].map((sign) => {
    const both = early.map((value, bin) => (value + sign * late[bin]) / 2);
    return new Float64Array(count).map((_, k) => both[k + 2] - (both[k + 1] + both[k + 3]) / 2);
  });
  const [size, noise] = [shared, changing].map((each) => robustDeviation(each.slice()));
  // The ratio of two such deviations of noise has a standard error of about 2.5/√count.
  if (!(size > noise * Math.exp((2.5 * SIGNIFICANT) / Math.sqrt(count)))) return 0;
  // The few edges of a round object must not hide the stripes.
  const limit = 1.5 * robustDeviation(values.slice());
  const clipped = values.map((value) => Math.min(Math.max(value, -limit), limit));
  if (isSymmetric(clipped, center, 2.7)) return 0;
  // The fourth difference over 4 raises white noise by √70/4.
  return Math.sqrt(size ** 2 - noise ** 2) / (Math.sqrt(70) / 4);
}

/** Columns `first` to `last`, and the sum of their bends. */
interface Band {
  readonly first: number;
  readonly last: number;
  readonly bend: number;
}

/** The narrow bands that stand out from both of their sides by about as much. */
function bandsOf({ values, errors }: Bends, least: number): Band[] {
  const bands: Band[] = [];
  const stands = (bin: number): boolean => Math.abs(values[bin]) > SIGNIFICANT * Math.max(errors[bin], least);
  for (let first = 2; first < values.length - 2; first++) {
    for (let last = first, bend = 0; last < Math.min(first + WIDEST, values.length - 2); last++) {
      const [before, after] = [values[first - 1], values[last + 1]];
      bend += values[last];
      const level = before / after < ALIKE && after / before < ALIKE && before * after > 0;
      if (!level || Math.abs(1 + bend / (before + after)) > 1 / ALIKE || !stands(first - 1) || !stands(last + 1))
        continue;
      bands.push({ first, last, bend });
      break;
    }
  }
  return bands;
}

/** The bends across the axis from a band and up to `slack` columns beside that, as shares of its own. */
function across({ first, last, bend }: Band, values: Float64Array, center: number, slack: number): Float64Array {
  const [from, to] = [Math.ceil(2 * center - last - slack), Math.floor(2 * center - first + slack) + 1];
  return values.slice(Math.max(0, from), Math.max(0, to)).map((value) => value / bend);
}

/** The offset of each column of one sinogram, or nothing if it has no stripes. */
export function stripesOf(sinogram: Float64Array, scan: Scan): Float64Array | undefined {
  if (scan.radians.length < FEWEST.views || scan.bins < FEWEST.bins) return undefined;
  const bends = bendsOf(sinogram, scan);
  const { values, errors } = bends;
  const peak = sinogram.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const dense = denseLevel(bends, scan.center);
  const size = dense > FAINTEST * peak ? dense : 0;
  const usual = Math.max(size / 2, (FAINTEST * peak) / (2 * SIGNIFICANT), median(errors.slice()));
  const bands = bandsOf(bends, usual);
  // One band with nothing across the axis shows that there are stripes. The others are then kept only for a like band.
  const alone = (band: Band): boolean =>
    across(band, values, scan.center, 2).every(
      (share) => Math.abs(share) < COUNTERPART / 2 + usual / Math.abs(band.bend),
    );
  if (size === 0 && !bands.some(alone)) return undefined;
  const stripes = bands.filter((band) => across(band, values, scan.center, 0.9).every((share) => share < COUNTERPART));
  const strong = new Set(
    stripes.flatMap(({ first, last }) => [...Array(last - first + 1).keys()].map((k) => first + k)),
  );
  const isFlank = (bin: number): boolean => [bin - 1, bin, bin + 1].some((each) => strong.has(each));
  const near = (place: number): number =>
    values
      .subarray(Math.max(0, Math.round(place) - 2), Math.max(0, Math.round(place) + 3))
      .reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  // What is too large for the stripes in all columns, on both sides of the axis, is the object's.
  const edges = values.map((_, bin) =>
    isFlank(bin) ? 0 : Math.max(0, Math.min(near(bin), near(2 * scan.center - bin) || Infinity) - 4 * size),
  );
  const variances = values.map((_, bin) => (strong.has(bin) ? peak : size) ** 2 + (1e-6 * usual) ** 2);
  let offsets: Float64Array | undefined;
  for (const doubt of DOUBTS) {
    const trust = errors.map((error, bin) => 1 / (error ** 2 + (2 * doubt * usual) ** 2 + (10 * edges[bin]) ** 2));
    offsets = fitOffsets(values, trust, variances);
    // Offsets that are symmetric hold some of the object.
    if (!isSymmetric(offsets, scan.center, 2)) break;
  }
  return offsets;
}
