import { adjoint, applyUntyped, type Shape, sizeOf, spaceOf, type Tensor, zeros } from "@csalsa/core";
import { fft } from "@csalsa/operators";
import { spatialAxes } from "../model/measurement.ts";
import { centralIndices } from "./calibration.ts";
import { coilPower } from "./power.ts";

/** Each coil's blurred picture, from the centre of k-space under a Hann window, over their root sum of squares. */
export function blurredRatios(calibration: Tensor, grid: Shape): Tensor {
  const [coils, ...box] = calibration.shape;
  const window = box.reduce(
    (partial, width) => {
      const hann = (i: number): number => Math.cos((Math.PI * (i - (width >> 1))) / (width + 1)) ** 2;
      return partial.flatMap((weight) => Array.from({ length: width }, (_, i) => weight * hann(i)));
    },
    [1],
  );
  const centre = zeros({ field: "complex", shape: [coils, ...grid] });
  const indices = centralIndices(box, grid);
  calibration.data.forEach((value, at) => {
    const i = at % window.length;
    centre.data[Math.floor(at / window.length) * sizeOf(grid) + indices[i]] = window[i] * value;
  });
  const transform = fft(spaceOf(centre), { centered: true, axes: spatialAxes(centre.shape, true) });
  const maps = applyUntyped(adjoint(transform), centre);
  const lengths = coilPower(maps).map(Math.sqrt);
  return { ...maps, data: maps.data.map((value, i) => value / (lengths[i % lengths.length] || 1)) };
}
