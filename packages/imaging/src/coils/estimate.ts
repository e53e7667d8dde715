import {
  adjoint,
  applyUntyped,
  indexMap,
  InputError,
  type Shape,
  showShape,
  sizeOf,
  spaceOf,
  type Tensor,
  zeros,
} from "@csalsa/core";
import { fft } from "@csalsa/operators";
import { spatialAxes } from "../model/measurement.ts";
import { coilPower } from "./power.ts";

/** Sensitivities are smooth: more samples along an axis would add only noise and anatomy. */
const WIDEST = 32;
const NARROWEST = 4;

/** The flat indices of a box about the centre of every coil's k-space. */
function centralIndices(box: Shape, shape: Shape): Int32Array {
  return indexMap(box, shape, (axis, i) => i + (shape[axis] >> 1) - (box[axis] >> 1));
}

/** A box about the centre, with all coils, that was fully sampled and cannot grow along any axis. */
function calibrationBox({ shape, data }: Tensor): number[] {
  let box = shape.map((size, axis) => (axis === 0 ? size : 1));
  for (let round = 1; round < WIDEST; round++) {
    for (let axis = 1; axis < shape.length; axis++) {
      const wider = box.map((size, each) => size + Number(each === axis));
      if (wider[axis] <= shape[axis] && centralIndices(wider, shape).every((i) => data[i] !== 0)) box = wider;
    }
  }
  if (box.every((size, axis) => size >= Math.min(NARROWEST, shape[axis]))) return box;
  throw new InputError(
    `estimating coils needs ${NARROWEST} samples or more along each axis, none missing, about the centre of k-space, ` +
      `but there are ${showShape(box.slice(1))}; give the maps, and check that the k-space is centred`,
  );
}

/** Each coil's blurred picture, from the centre of k-space under a Hann window, over their root sum of squares. */
export function estimateCoils(kSpace: Tensor, observed: Tensor): { maps: Tensor; box: Shape } {
  const { shape } = kSpace;
  const box = calibrationBox(observed);
  const window = box.slice(1).reduce(
    (partial, width) => {
      const hann = (i: number): number => Math.cos((Math.PI * (i - (width >> 1))) / (width + 1)) ** 2;
      return partial.flatMap((weight) => Array.from({ length: width }, (_, i) => weight * hann(i)));
    },
    [1],
  );
  const [centre, total] = [zeros(kSpace), sizeOf(shape)];
  centralIndices(box, shape).forEach((at, i) => {
    for (const part of [at, total + at]) centre.data[part] = window[i % window.length] * kSpace.data[part];
  });
  const maps = applyUntyped(adjoint(fft(spaceOf(kSpace), { centered: true, axes: spatialAxes(shape, true) })), centre);
  const lengths = coilPower(maps).map(Math.sqrt);
  for (let i = 0; i < maps.data.length; i++) maps.data[i] /= lengths[i % lengths.length] || 1;
  return { maps, box: box.slice(1) };
}
