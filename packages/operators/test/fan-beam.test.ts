import { adjoint, apply, randomTensor, realSpace, tensor } from "@csalsa/core";
import { checkOperator } from "@csalsa/testing";
import { expect, test } from "vitest";
import { fanBeam, radon } from "../src/index.ts";
import { columnsFrom, columnsOf, expectClose, expectColumns, positions, same, spacesOf } from "./dense.ts";

const angles = [0, 0.3, 0.8, 1.2, Math.PI / 2, 2, 2.7, Math.PI, 4, 5.5, -0.9];

/** A pixel's share of the stretch of its row or column between a detector's edges, times the ray's length in that line. */
function distanceDriven(shape, { sourceDistance, detectorDistance, pitch, center }) {
  const [height, width] = shape.slice(-2);
  return (k, j) => {
    const [sin, cos] = [Math.sin(angles[k.at(-2)]), Math.cos(angles[k.at(-2)])];
    const source = [-sourceDistance * sin, -sourceDistance * cos];
    const [low, ray, high] = [-0.5, 0, 0.5].map((edge) => {
      const offset = (k.at(-1) + edge - center) * pitch;
      return [detectorDistance * sin + offset * cos - source[0], detectorDistance * cos - offset * sin - source[1]];
    });
    const pixel = [j.at(-1) - Math.floor(width / 2), j.at(-2) - Math.floor(height / 2)];
    const [along, across] = Math.abs(ray[0]) > Math.abs(ray[1]) ? [1, 0] : [0, 1];
    const ends = [low, high].map(
      (edge) => source[along] + (edge[along] * (pixel[across] - source[across])) / edge[across],
    );
    const [from, to] = [Math.min(...ends), Math.max(...ends)];
    const overlap = Math.min(to, pixel[along] + 0.5) - Math.max(from, pixel[along] - 0.5);
    if (overlap <= 0 || !same(k.slice(0, -2), j)) return 0;
    return ((overlap / (to - from)) * Math.hypot(...ray)) / Math.abs(ray[across]);
  };
}

test.each(
  spacesOf([
    [1, 1],
    [5, 6],
    [2, 4, 3],
  ]),
)("on %s the weights are the distance-driven ones, with an exact adjoint", (_, space) => {
  for (const geometry of [
    { sourceDistance: 20, detectorDistance: 10, pitch: 1.3, detectors: 4, center: 1.2 },
    { sourceDistance: 6, detectorDistance: 0, pitch: 1.7, detectors: 13, center: 6 },
  ]) {
    const op = fanBeam(space, { angles, ...geometry });
    expectColumns(op, columnsFrom(op, distanceDriven(space.shape, geometry)));
    checkOperator(op, { trials: 1 });
  }
});

test("an off-centre Gaussian has its closed-form projections", () => {
  const [shape, width, center] = [[110, 131], 9, 80.3];
  const bell = (distance) => Math.exp(-(distance ** 2) / (2 * width ** 2));
  const image = tensor(
    shape,
    positions(shape).map(([y, x]) => bell(Math.hypot(x - 65 - 20, y - 55 + 12))),
  );
  const exact = positions([angles.length, 160]).map(([view, detector]) => {
    const tilt = Math.atan(((detector - center) * 1.5) / (100 + 80));
    const [angle, offset] = [angles[view] + tilt, 100 * Math.sin(tilt)];
    return Math.sqrt(2 * Math.PI) * width * bell(offset - 20 * Math.cos(angle) - 12 * Math.sin(angle));
  });
  const geometry = { sourceDistance: 100, detectorDistance: 80, pitch: 1.5, detectors: 160, center };
  // Near the source the detectors are narrower than the pixels, and see their steps.
  expectClose([apply(fanBeam(realSpace(shape), { angles, ...geometry }), image).data], [exact], 5e-3);
});

test("a distant source gives the Radon transform", () => {
  const [space, geometry] = [realSpace([6, 7]), { angles, detectors: 11, center: 4.6 }];
  expectClose(columnsOf(fanBeam(space, { ...geometry, sourceDistance: 1e7 })), columnsOf(radon(space, geometry)), 0.07);
});

test("the default detector sees every pixel in every view", () => {
  const space = realSpace([20, 31]);
  const seen = (detectors) => {
    const op = fanBeam(space, { angles, sourceDistance: 25, detectors });
    return apply(op, tensor(space.shape, new Float64Array(620).fill(1))).data.reduce((a, b) => a + b);
  };
  expect(seen(undefined)).toBeCloseTo(seen(301), 8);
});

test("threads change no bit, and float32 only rounds", () => {
  const op = fanBeam(realSpace([150, 129]), { angles, sourceDistance: 300 });
  for (const each of [op, adjoint(op)]) {
    const x = randomTensor(each.domain);
    const alone = apply(each, x, { threads: 1 }).data;
    expect(apply(each, x, { threads: 2 }).data.every((value, i) => value === alone[i])).toBe(true);
    expectClose([apply(each, x, { precision: "float32" }).data], [alone], 1e-6);
  }
});

test.each([
  [[4], {}, /two axes or more/],
  [[4, 4], { angles: [] }, /at least one angle/],
  [[4, 4], { sourceDistance: undefined }, /sourceDistance must be/],
  [[40, 40], {}, /outside the picture, 31 pixels or more from the axis, but sourceDistance is 20/],
  [[4, 4], { detectorDistance: -1 }, /detectorDistance must be/],
  [[4, 4], { pitch: 30 }, /times its pitch from the source/],
  [[4, 4], { sourceDistance: 1e12 }, /use radon/],
])("bad input is named: %#", (shape, options, message) =>
  expect(() => fanBeam(realSpace(shape), { angles, sourceDistance: 20, ...options })).toThrow(message),
);
