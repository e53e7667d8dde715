// Filtered back-projection: x = Rᴴ(w · h ∗ y), for the ramp filter h and the share w of the half turn that a view has.
// The views y are parallel and cover the whole field: a fan is rebinned, and what a detector missed is filled in.
import { adjoint, applyUntyped, type Space, type Tensor, zeros } from "@csalsa/core";
import { convolution, radon } from "@csalsa/operators";
import { type Arc, arcOf, columnOf, placeIn, type Scan, slicesOf, tiltOf } from "./scan.ts";

/** Half of the gaps to its neighbours for each view. A missing wedge counts as the widest of the other gaps. */
function sharesOf(radians: readonly number[]): number[] {
  const { views, gaps, step, closed } = arcOf(radians, Math.PI);
  const counted = closed || step === 0 ? gaps : gaps.with(-1, step);
  const shares = new Array<number>(views.length);
  views.forEach((view, k) => (shares[view] = (counted.at(k - 1)! + counted[k]) / 2));
  return shares;
}

/** The band-limited ramp |ω|/2π under Hann's window, with a tap for every distance between two bins. */
function rampFilter(bins: number): Tensor<"real"> {
  const ramp = (k: number): number => (k === 0 ? 1 / 4 : k % 2 === 0 ? 0 : -1 / (Math.PI * k) ** 2);
  const hann = (k: number): number => ramp(k) / 2 + (ramp(k - 1) + ramp(k + 1)) / 4;
  const data = Float64Array.from({ length: 2 * bins - 1 }, (_, i) => hann(i - bins + 1));
  return { field: "real", shape: [data.length], data };
}

/** The measured rays around a parallel one. */
interface Neighbours {
  readonly rows: readonly [number, number];
  /** The share of the second row. */
  readonly share: number;
  readonly column: number;
  /** How far they are from it, in columns: zero unless it lies beyond the detector or the arc. */
  readonly distance: number;
}

function neighboursOf(scan: Scan, arc: Arc, angle: number, offset: number): Neighbours {
  const { views, angles, gaps, closed } = arc;
  const wanted = columnOf(scan, offset);
  const column = Math.min(Math.max(Number.isNaN(wanted) ? offset * scan.bins : wanted, 0), scan.bins - 1);
  const [turned, next] = placeIn(arc, angle - tiltOf(scan, column));
  const [last, aside] = [views.length - 1, Math.abs(offset - (column - scan.center) * Math.cos(tiltOf(scan, column)))];
  if (next > 0 && next <= last) {
    const share = (turned - angles[next - 1]) / gaps[next - 1];
    return { rows: [views[next - 1], views[next]], share, column, distance: aside };
  }
  const beyond = next === 0 ? angles[0] - turned : turned - angles[last];
  const rows = next === 0 ? ([views[0], views[last]] as const) : ([views[last], views[0]] as const);
  return { rows, column, share: closed ? beyond / gaps[last] : 0, distance: aside + (closed ? 0 : beyond * scan.bins) };
}

/**
 * Parallel views at the scan's angles, on a detector whose first column is at offset `first`. Each ray is the nearer of
 * itself and its opposite. Beyond the detector the last value falls to zero at `radius`, as the shadow of a disk does.
 */
function completed(sinogram: Tensor, scan: Scan, first: number, width: number, radius: number): Tensor {
  const [arc, { bins }] = [arcOf(scan.radians), scan];
  const views = zeros({ ...sinogram, shape: sinogram.shape.with(-1, width) });
  const [from, to] = [sinogram, views].map(slicesOf);
  const chord = (offset: number): number => Math.sqrt(Math.max(0, radius ** 2 - offset ** 2));
  scan.radians.forEach((angle, view) => {
    for (let k = 0; k < width; k++) {
      const offset = first + k;
      const own = neighboursOf(scan, arc, angle, offset);
      const opposite = own.distance > 1e-6 ? neighboursOf(scan, arc, angle + Math.PI, -offset) : own;
      const { rows, share, column } = opposite.distance < own.distance ? opposite : own;
      const seen = Math.abs(column - scan.center) * Math.cos(tiltOf(scan, column));
      const fade = Math.abs(offset) > seen + 0.5 ? chord(offset) / chord(seen) || 0 : 1;
      const [left, right, part] = [Math.floor(column), Math.ceil(column), column % 1];
      const [one, other] = [rows[0] * bins, rows[1] * bins];
      for (let slice = 0; slice < from.length; slice++) {
        const y = from[slice];
        const atLeft = y[one + left] + share * (y[other + left] - y[one + left]);
        const atRight = y[one + right] + share * (y[other + right] - y[one + right]);
        to[slice][view * width + k] = fade * (atLeft + part * (atRight - atLeft));
      }
    }
  });
  return views;
}

/** The picture in a square `space`, which is zero further than `radius` from the axis. */
export function filteredBackProjection(space: Space, sinogram: Tensor, scan: Scan, radius: number): Tensor {
  const { radians: angles } = scan;
  // The columns of parallel views keep their places, so they are copied and not blurred.
  const center = Math.ceil(radius) + (scan.center % 1);
  const detectors = 2 * Math.ceil(radius) + 2;
  const projector = radon(space, { angles, detectors, center });
  const filter = convolution(projector.codomain, rampFilter(detectors), { boundary: "zero" });
  const filtered = applyUntyped(filter, completed(sinogram, scan, -center, detectors, radius));
  const shares = sharesOf(angles);
  for (let i = 0; i < filtered.data.length; i++) filtered.data[i] *= shares[Math.floor(i / detectors) % angles.length];
  const picture = applyUntyped(adjoint(projector), filtered);
  const side = space.shape[space.shape.length - 1];
  for (let i = 0; i < picture.data.length; i++) {
    const [x, y] = [(i % side) - (side >> 1), (Math.floor(i / side) % side) - (side >> 1)];
    if (x * x + y * y > radius * radius) picture.data[i] = 0;
  }
  return picture;
}
