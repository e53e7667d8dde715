import { InputError, sizeOf } from "@csalsa/core";
import { expect, test } from "vitest";
import { deblurTask, makePsf, microscopePsf, readPsf } from "../src/index.ts";
import { filled, largestDifference } from "./scenes.ts";

const oil = { numericalAperture: 1.4, wavelength: 520, refractiveIndex: 1.515 };
const sum = (values) => values.reduce((a, b) => a + b, 0);
const relative = ({ data }) => data.map((tap) => tap / data[data.length >> 1]);
const picture = (shape, channels = false) => ({ y: { field: "real", shape }, channels });

/** (2 J₁(v)/v)², from the power series. */
function airy(v) {
  let total = 0;
  for (let k = 0, term = 1; k < 60; term *= -(v * v) / (4 * ++k * (k + 1))) total += term;
  return total ** 2;
}

test("the plane in focus is Airy's pattern", () => {
  const line = relative(microscopePsf({ ...oil, voxelSize: [0.002, 0.002], shape: [1, 1401] }));
  line.forEach((tap, i) =>
    expect(Math.abs(tap - airy((2 * Math.PI * 1.4 * 0.002 * (i - 700)) / 0.52))).toBeLessThan(1e-3),
  );
});

test("a pixel holds the light over its area", () => {
  const { data } = microscopePsf({ ...oil, voxelSize: [0.2, 0.2], shape: [3, 3] });
  const points = Array.from({ length: 40 }, (_, i) => 0.2 * ((i + 0.5) / 40 - 0.5));
  const over = (shift) =>
    sum(points.flatMap((y) => points.map((x) => airy((2 * Math.PI * 1.4 * Math.hypot(y, x + shift)) / 0.52))));
  expect(data[5] / data[4]).toBeCloseTo(over(0.2) / over(0), 2);
});

test("along the axis a low aperture gives sinc²", () => {
  const lens = { numericalAperture: 0.1, wavelength: 500, refractiveIndex: 1.33 };
  relative(microscopePsf({ ...lens, voxelSize: [5, 0.01, 0.01], shape: [161, 1, 1] })).forEach((tap, i) => {
    const u = (Math.PI * 0.1 ** 2 * 5 * (i - 80)) / (2 * 1.33 * 0.5);
    expect(Math.abs(tap - (u ? (Math.sin(u) / u) ** 2 : 1))).toBeLessThan(3e-3);
  });
});

test("every plane of a widefield PSF has the same energy, and those of a confocal one fall off", () => {
  const water = { numericalAperture: 1, wavelength: 520, refractiveIndex: 1.33, voxelSize: [0.5, 0.25, 0.25] };
  const energies = (kind) => {
    const { data } = microscopePsf({ ...water, kind, shape: [7, 41, 41] });
    expect(sum(data)).toBeCloseTo(1, 12);
    return [0, 1, 2, 3].map((plane) => sum(data.subarray(plane * 41 ** 2, (plane + 1) * 41 ** 2)));
  };
  for (const energy of energies("widefield")) expect(7 * energy).toBeCloseTo(1, 2);
  const confocal = energies("confocal");
  expect(confocal[0]).toBeLessThan(confocal[3] / 10);
});

test("a closed pinhole multiplies two Airy patterns, and an open one leaves that of the laser", () => {
  const line = (pinhole) =>
    relative(
      microscopePsf({ ...oil, kind: "confocal", excitation: 488, pinhole, voxelSize: [0.002, 0.002], shape: [1, 301] }),
    );
  const at = (i, wavelength) => airy((2 * Math.PI * 1.4 * 0.002 * (i - 150)) / wavelength);
  for (const pinhole of [0, 0.02])
    line(pinhole).forEach((tap, i) => expect(Math.abs(tap - at(i, 0.488) * at(i, 0.52))).toBeLessThan(3e-3));
  line(20).forEach((tap, i) => expect(Math.abs(tap - at(i, 0.488))).toBeLessThan(3e-3));
});

test("a description gives each channel its wavelength, and is cut to the picture", () => {
  const voxelSize = [0.3, 0.1, 0.1];
  const { kernel, spacing } = readPsf(picture([2, 6, 9, 12], true), "confocal:1.4,450/600,1.515,0.5", { voxelSize });
  expect(kernel.shape).toEqual([2, 5, 9, 11]);
  const red = microscopePsf({ ...oil, kind: "confocal", wavelength: 600, pinhole: 0.5, voxelSize, shape: [5, 9, 11] });
  expect(kernel.data.subarray(sizeOf(red.shape))).toEqual(red.data);
  expect(spacing[0]).toBeCloseTo(3, 12);
});

test.each([
  ["widefield:1.4,520,1.515", undefined, /voxelSize in micrometres/],
  ["widefield:1.4,0.52,1.515", 0.1, /in nanometres/],
  ["widefield:1.4,520,1.33", 0.1, /refractive index/],
  ["widefield:1.4,520", 0.1, /described like/],
  ["widefield:1.4,520,1.515,1", 0.1, /described like/],
  ["widefield:1.4,520,1.515", 65, /micrometres/],
  ["widefield:1.4,520,1.515", 65e-9, /micrometres/],
  ["confocal:1.4,520,1.515,50", 0.1, /Airy units/],
])("%s on voxels of %s is refused", (psf, voxelSize, message) => {
  const describe = () =>
    deblurTask(
      filled([8, 8], () => 1),
      { psf, voxelSize },
    );
  expect(describe).toThrow(InputError);
  expect(describe).toThrow(message);
});

/** Its mass, and its centre and variance along each axis, from ⌊k/2⌋. */
function moments({ shape, data }) {
  const offsets = [(i) => Math.floor(i / shape[1]) - (shape[0] >> 1), (i) => (i % shape[1]) - (shape[1] >> 1)];
  const moment = (power) => offsets.map((offset) => sum(data.map((tap, i) => tap * offset(i) ** power)) / sum(data));
  return { mass: sum(data), centre: moment(1), variance: moment(2) };
}

test("a PSF on other voxels keeps its sum, its centre and its width", () => {
  const given = filled([40, 24], () => 0);
  given.data.forEach(
    (_, i) => (given.data[i] = Math.exp(-((Math.floor(i / 24) - 20) ** 2 / 32 + ((i % 24) - 13) ** 2 / 8))),
  );
  const options = { psfVoxelSize: [0.04, 0.1], voxelSize: [0.1, 0.06], normalizePsf: false };
  const { kernel, notes } = readPsf(picture([64, 64]), given, options);
  const { mass, centre, variance } = moments(kernel);
  expect(mass / sum(given.data)).toBeCloseTo(1, 12);
  expect(Math.min(...kernel.data)).toBeGreaterThanOrEqual(0);
  expect(centre[0]).toBeCloseTo(0, 3);
  expect(centre[1]).toBeCloseTo(0.1 / 0.06, 2);
  // The variance of a tap's own width, 1/12, is exchanged for that of a new one.
  expect(variance[0]).toBeCloseTo((16 - 1 / 12) * 0.4 ** 2 + 1 / 12, 2);
  expect(variance[1] - centre[1] ** 2).toBeCloseTo((4 - 1 / 12) / 0.6 ** 2 + 1 / 12, 1);
  expect(notes).toEqual(["The PSF was resampled from voxels of 0.04 × 0.1 µm to 0.1 × 0.06 µm."]);
});

test("a PSF on the same voxels is left alone", () => {
  const given = makePsf("gaussian:1");
  const { kernel, notes } = readPsf(picture([20, 20]), given, { psfVoxelSize: 0.0645, voxelSize: 0.065 });
  expect([largestDifference(kernel, given), notes]).toEqual([0, []]);
  expect(() => readPsf(picture([20, 20]), given, { psfVoxelSize: 0.1 })).toThrow(/needs voxelSize/);
});
