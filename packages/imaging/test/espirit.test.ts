import { expect, test } from "vitest";
import { espirit } from "../src/coils/espirit.ts";
import { body, centreOf, kSpaceOf, underCoils } from "./scans.ts";
import { noisy } from "./scenes.ts";

test.each([
  [8, [64, 64], [24, 24], 0.002, 0.005],
  [4, [48, 48], [24, 24], 0, 0.001],
  [2, [57, 71], [17, 20], 0.002, 0.005],
  [4, [40, 1, 40], [10, 1, 12], 0.002, 0.005],
  [4, [18, 17, 20], [10, 10, 10], 0.002, 0.005],
])("ESPIRiT finds %i maps of %j, with their phase, from %j at σ = %f", (coils, shape, box, sigma, error) => {
  const flat = shape.filter((size) => size > 1);
  const [picture, truth] = [body(flat), underCoils(coils, flat).data];
  const kSpace = { ...noisy(kSpaceOf(underCoils(coils, flat, picture)), sigma), shape: [coils, ...shape] };
  const { maps, eigenvalues } = espirit(centreOf(kSpace, box), shape, sigma);
  const inside = (i) => picture[i % picture.length] > 0;
  const within = eigenvalues.filter((_, i) => inside(i));
  let [stray, turn] = [0, 0];
  const half = truth.length / 2;
  picture.forEach((value, pixel) => {
    let [a, b] = [0, 0];
    for (let i = pixel; i < half; i += picture.length) {
      a += maps.data[i] * truth[i] + maps.data[half + i] * truth[half + i];
      b += maps.data[i] * truth[half + i] - maps.data[half + i] * truth[i];
    }
    if (value > 0) [stray, turn] = [stray + 1 - a * a - b * b, turn + Math.atan2(b, a) ** 2];
  });
  expect(Math.sqrt(stray / within.length)).toBeLessThan(error);
  expect(Math.sqrt(turn / within.length)).toBeLessThan(0.05);
  expect(Math.min(...within)).toBeGreaterThan(0.99);
});
