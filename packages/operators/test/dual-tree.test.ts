import { apply, complexSpace, magnitude, norm, realSpace, tensor, zeros } from "@csalsa/core";
import { checkOperator, checkTightFrame } from "@csalsa/testing";
import { expect, test } from "vitest";
import { dualTreeAnalysis, dualTreeSynthesis, fft, waveletAnalysis } from "../src/index.ts";
import { SCALING_FILTERS } from "../src/wavelets/filters.ts";
import { axisChoices, columnsFrom, columnsOf, expectClose, flat, mod, positions, spaces } from "./dense.ts";

test.each(spaces)("on %s it is a Parseval frame", (_, space) => {
  for (const axes of axisChoices(space)) {
    const op = dualTreeAnalysis(space, { axes, levels: 3 });
    checkOperator(op, { trials: 1 });
    checkTightFrame(op, { constant: 1, tolerance: 1e-14, trials: 1 });
  }
});

/** As it is usually tabulated. */
const Q_SHIFT = [
  0.00325314, -0.00388321, 0.03466035, -0.0388728, -0.11720389, 0.27529538, 0.75614564, 0.56881042, 0.01186609,
  -0.1067118, 0.02382538, 0.01702522, -0.00543948, -0.0045569,
];

/** Entry j of the function of one tree that gives coefficient i of a level, by the cascade of its filters. */
function cascade(later, n, level, high, i, j) {
  if (level === 0) return Number(mod(i, n) === j);
  const first = later ? [0, ...SCALING_FILTERS.sym5, 0] : [...SCALING_FILTERS.sym5, 0, 0];
  const low = level === 1 ? first : later ? Q_SHIFT.toReversed() : Q_SHIFT;
  const taps = high ? low.toReversed().map((value, t) => (-1) ** t * value) : low;
  return taps.reduce(
    (sum, tap, t) => sum + tap * cascade(later, n, level - 1, false, 2 * i + t + 1 - taps.length / 2, j),
    0,
  );
}

test.each([realSpace, complexSpace])("its rows are products of ψₐ ± iψ_b along the axes: %#", (spaceOf) => {
  const shape = [4, 8];
  const op = dualTreeAnalysis(spaceOf(shape), { levels: 2 });
  const gain = 1 / Math.sqrt(4 * op.codomain.shape[0]);
  const expected = columnsFrom(op, ([signs, ...k], j) => {
    const level = k.some((i, axis) => i >= shape[axis] / 2) ? 1 : 2;
    const [[a, b], [c, d]] = shape.map((n, axis) => {
      const tree = (later) => cascade(later, n, level, k[axis] >= n >> level, k[axis] % (n >> level), j[axis]);
      return [tree(false), (-1) ** (signs >> axis) * tree(true)];
    });
    return [gain * (a * c - b * d), gain * (a * d + b * c)];
  });
  for (const precision of ["float64", "float32"]) expectClose(columnsOf(op, { precision }), expected, 2e-6);
});

test.each([2, 3, 4])("a wavelet of level %i has 99%% of its energy on one side of the spectrum", (level) => {
  const line = complexSpace([256]);
  const W = dualTreeSynthesis(line);
  const unit = zeros(W.domain);
  unit.data[(256 >> level) + 3] = 1;
  const { data } = magnitude(apply(fft(line), apply(W, unit)));
  const sides = [data.subarray(0, 128), data.subarray(128)].map((side) => Math.hypot(...side) ** 2);
  expect(Math.max(...sides) / (sides[0] + sides[1])).toBeGreaterThan(0.99);
});

test("the energy of a level hardly depends on where an edge lies, unlike in one tree", () => {
  const line = realSpace([128]);
  const spread = (op) => {
    const energies = Array.from({ length: 8 }, (_, by) => {
      const step = tensor(
        [128],
        Array.from({ length: 128 }, (_, i) => Number(mod(i - by, 128) < 64)),
      );
      return Math.hypot(...magnitude(apply(op, step)).data.subarray(16, 32)) ** 2;
    });
    return Math.max(...energies) / Math.min(...energies);
  };
  expect(spread(dualTreeAnalysis(line))).toBeLessThan(1.15);
  expect(spread(waveletAnalysis(line, { wavelet: "sym5" }))).toBeGreaterThan(2);
});

test("the two diagonals fall in different orientations, and a constant has no details", () => {
  const shape = [32, 32];
  const op = dualTreeAnalysis(realSpace(shape), { levels: 3 });
  const moduli = (f) => magnitude(apply(op, tensor(shape, positions(shape).map(f))));
  const shares = [1, -1].map((slope) => {
    const wave = moduli(([i, j]) => Math.cos((2 * Math.PI * 6 * (i + slope * j)) / 32));
    return (Math.hypot(...wave.data.subarray(0, 1024)) / norm(wave)) ** 2;
  });
  expect(Math.abs(shares[0] - shares[1])).toBeGreaterThan(0.95);
  const { data } = moduli(() => 1);
  const details = positions(shape).filter((at) => Math.max(...at) >= 4);
  expect(Math.max(...details.map((at) => data[flat(shape, at)]))).toBeLessThan(1e-13);
});
