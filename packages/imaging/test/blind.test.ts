import { readFileSync } from "node:fs";
import { applyUntyped, InputError, spaceOf, tensor } from "@csalsa/core";
import { decode } from "@csalsa/io";
import { convolution, crop } from "@csalsa/operators";
import { expect, test } from "vitest";
import { kernelFit } from "../src/blind/fit.ts";
import { sceneOf } from "../src/blind/regions.ts";
import { impulse } from "../src/blind/taps.ts";
import { deblur, deblurTask, estimatePsf, makePsf, psnr } from "../src/index.ts";
import { sourceOf } from "../src/screen/source.ts";
import { blurred, filled, largestDifference, mapped, noisy, stored } from "./scenes.ts";

const camera = (await decode(readFileSync(new URL("../../../samples/camera-256.png", import.meta.url)))).tensor;
const cut = (x) => applyUntyped(crop(spaceOf(x), { shape: [112, 112], offset: [24, 64] }), x);
/** Two strokes at a right angle, with their centroid on the middle tap. Turned by half, it is another kernel. */
const hook = filled([13, 13], (row, column) => ((row === 8 && column >= 4) + (column === 4 && row <= 8)) / 18);
const [truth, y] = [cut(camera), stored(noisy(cut(blurred(camera, hook)), 1))];
const options = { quantum: 1, threads: 1 };
const quality = (x) => psnr(x, truth, 255);

test("the kernel's step finds the kernel of a known picture", () => {
  const x = noisy(
    filled([2, 40, 45], () => 0),
    1,
  );
  const kernel = tensor(
    [5, 5],
    new Float64Array(25).map((_, i) => ({ 1: 0.2, 7: 0.3, 8: 0.1, 23: 0.4 })[i] ?? 0),
  );
  const blur = (k) => applyUntyped(convolution(spaceOf(x), k), x).data;
  const [data, fit] = [blur(kernel), kernelFit(x.shape, 5, {})];
  let found = impulse(5);
  for (let round = 0; round < 2; round++) {
    found = fit(x, { ...x, data: blur(found).map((value, i) => data[i] - value) }, found, 0);
  }
  expect(largestDifference(found, kernel)).toBeLessThan(0.03);
  expect(Math.min(...found.data)).toBeGreaterThanOrEqual(0);
  expect(found.data.reduce((a, b) => a + b)).toBeCloseTo(1, 3);
});

test("a shaken picture is restored without its kernel, under one progress", () => {
  const fractions = [];
  const task = deblurTask(y, { psf: "estimate", quantum: 1 });
  const result = task.solve({ threads: 1, onProgress: ({ fraction }) => fractions.push(fraction) });
  expect([result.status, result.warnings]).toEqual(["converged", []]);
  expect(quality(result.x)).toBeGreaterThan(quality(y) + 5);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
  expect(Math.hypot(...task.residualOf(result).data)).toBeCloseTo(result.residual, 0);
  expect(task.solve({ maxIterations: 1 }).psf).toBe(result.psf);
});

test("a guess is refined, in colour and linear light, around a mask and a clipped lamp", () => {
  const lit = filled([112, 112], (row, column) =>
    Math.hypot(row - 20, column - 95) < 4 ? 3 : (truth.data[112 * row + column] / 270) ** 2.2,
  );
  const light = blurred(lit, makePsf("motion:11,30"));
  const photo = filled([3, 112, 112], (row, column, colour) =>
    row > 100 && column < 30
      ? 255 * (column % 2)
      : 255 * ((1 - 0.1 * colour) * light.data[112 * row + column]) ** (1 / 2.2),
  );
  const mask = filled([112, 112], (row, column) => Number(row <= 100 || column >= 30));
  const given = { psf: "motion:8,10", psfSize: 16, channels: true, transfer: 2.2, mask };
  const { psf, outcome } = estimatePsf(stored(noisy(photo, 1)), { ...options, ...given });
  expect([outcome, psf.shape]).toEqual(["estimated", [16, 16]]);
  const distance = (a, b) => psnr(blurred(truth, a), blurred(truth, b), 255);
  const [right, guess] = ["motion:11,30", "motion:8,10"].map((each) => makePsf(each));
  expect(distance(psf, right)).toBeGreaterThan(distance(guess, right) + 4);
});

test("a sharp picture stays as it is", () => {
  const { x, psf, warnings, notes } = deblur(truth, { ...options, psf: "estimate", psfSize: 9 });
  expect([Math.max(...psf.data), warnings]).toEqual([1, []]);
  expect(notes[0]).toContain("No blur was found");
  expect(quality(x)).toBeGreaterThan(40);
});

test.for([
  ["noise", filled([64, 64], () => 100)],
  ["a ramp", filled([64, 64], (row, column) => row + 2 * column)],
  [
    "one edge",
    blurred(
      filled([64, 64], (_, column) => (column < 30 ? 50 : 200)),
      makePsf("box:5"),
    ),
  ],
  ["a strip", filled([8, 64], (row, column) => 200 * ((row >> 2) ^ ((column >> 3) & 1)))],
])("%s has too few edges", ([, picture]) => {
  const { psf, outcome, warnings } = estimatePsf(stored(noisy(picture, 2)), options);
  expect([outcome, Math.max(...psf.data)]).toEqual(["failed", 1]);
  expect(warnings[0]).toContain("too few edges");
});

test("a blurred texture without edges gets a warning, and keeps the guess", () => {
  const texture = blurred(
    noisy(
      filled([80, 80], () => 128),
      200,
    ),
    makePsf("gaussian:2"),
  );
  const { psf, warnings } = estimatePsf(stored(texture), { ...options, psf: "box:5" });
  expect(warnings[0]).toMatch(/^no kernel was found.*the given kernel was kept/);
  expect([...psf.data.filter(Boolean)].map((tap) => Math.round(25 * tap * 1e6))).toEqual(Array(25).fill(1e6));
});

test("a large picture is estimated where it has edges that are not clipped", () => {
  const inBlock = (row, column) => ((row >> 4) ^ (column >> 4)) & 1;
  const large = filled([300, 1100], (row, column) =>
    column < 300 ? 255 * inBlock(row, column) : column < 800 ? 90 : 60 + 80 * inBlock(row, column),
  );
  const steps = sceneOf(sourceOf(stored(noisy(large, 1))), 45, { quantum: 1 });
  let step = steps.next();
  while (!step.done) step = steps.next();
  const best = step.value.regions.data.subarray(0, 256 * 256);
  expect(best.filter((value) => Math.abs(Math.abs(value - 100) - 40) < 6).length / best.length).toBeGreaterThan(0.9);
});

test("a signal and a time limit end the estimate", () => {
  const signal = { aborted: false };
  let calls = 0;
  const onProgress = () => void (signal.aborted = ++calls >= 5);
  const cancelled = deblur(y, { ...options, psf: "estimate", signal, onProgress });
  expect([cancelled.status, cancelled.message]).toEqual(["cancelled", "Cancelled during the estimate of the kernel."]);
  expect(calls).toBeLessThan(8);
  const late = deblur(y, { ...options, psf: "estimate", timeLimit: 0 });
  expect([late.status, late.warnings[0]]).toEqual(["time-limit", expect.stringContaining("time ran out")]);
});

test.for([
  [y, { psf: "box:3", psfSize: 9 }, /psfSize is for/],
  [y, { psf: "estimate", refinePsf: true }, /needs a kernel to start from/],
  [y, { psf: "estimate", psfSize: 57 }, /at most 56/],
  [y, { psf: "estimate", psfSize: 2.5 }, /psfSize/],
  [y, { psf: "estimate", regularizer: "none" }, /regularizer/],
  [filled([4, 40, 40], () => 1), { psf: "estimate" }, /rows and columns/],
  [mapped(y, () => NaN), { psf: "estimate" }, /no pixel/],
])("refuses bad input %#", ([picture, given, words]) => {
  expect(() => deblurTask(picture, given)).toThrow(InputError);
  expect(() => deblurTask(picture, given)).toThrow(words);
});
