import { ct, ctTask, psnr } from "@csalsa/imaging";
import { randomTensor, realSpace, tensor } from "@csalsa/core";
import { describe, expect, test } from "vitest";
import { filteredBackProjection } from "../src/ct/back-projection.ts";
import { stripesOf } from "../src/ct/rings.ts";
import { mapped, noisy } from "./scenes.ts";
import { body, evenly, pictureOf, randomBody, sinogramOf } from "./sinograms.ts";

const inRadians = (degrees) => degrees.map((angle) => (angle * Math.PI) / 180);
const peakOf = ({ data }) => Math.max(...data);
const measured = (y, share = 0.01, seed = 1) => noisy(y, share * peakOf(y), seed);
const rms = (values) => Math.hypot(...values) / Math.sqrt(values.length);

/** With σ given nothing is solved. */
function said(y, options = {}) {
  const { notes, warnings } = ctTask(y, { sigma: 1, ...options });
  return { notes: notes.join("\n"), warnings: warnings.join("\n") };
}
const NOTHING = { notes: "", warnings: "" };
const centerOf = (y, options) => Number(/column ([\d.]+)/.exec(said(y, options).notes)[1]);

/** Within the circle that every view sees. */
function quality(x, truth) {
  const side = truth.shape[0];
  const seen = (i) => Math.hypot((i % side) - side / 2, Math.floor(i / side) - side / 2) < side / 2 - 1;
  const inside = (picture) => mapped(picture, (value, i) => (seen(i) ? value : 0));
  return psnr(inside(x), inside(truth), peakOf(truth));
}

describe("filtered back-projection", () => {
  const truth = pictureOf(body(22), 48);
  test.each([
    ["half a turn", evenly(60), {}],
    ["uneven angles in any order", evenly(90).map((_, k) => 180 * ((k * 0.618034) % 1) ** 2), {}],
    ["a full turn with the axis near one end", evenly(120, 360), { center: 6.3 }],
    ["a fan", evenly(120, 360), { source: 60, center: 25.5 }],
    ["a fan's short scan", evenly(80, 230), { source: 60 }],
  ])("restores the object from %s", (_, angles, geometry) => {
    const scan = { radians: inRadians(angles), bins: 52, center: 26, ...geometry };
    const x = filteredBackProjection(realSpace([48, 48]), sinogramOf(body(22), angles, 52, scan), scan, 26);
    expect(quality(x, truth)).toBeGreaterThan(27.5);
  });
});

describe("the axis", () => {
  test.each([
    ["half a turn", evenly(45), 28, 33.3, {}],
    ["a full turn", evenly(45, 360), 28, 29.8, {}],
    ["half a turn of a wide object", evenly(90), 50, 35.2, {}],
    ["a full turn about one end", evenly(60, 360), 45, 10.6, {}],
    ["a third of a turn", evenly(60, 120), 26, 30.4, {}],
    ["a fan", evenly(60, 360), 26, 34.7, { source: 70 }],
    ["a fan's short scan of a wide object", evenly(70, 235), 42, 29.3, { source: 70 }],
  ])("is found from %s", (_, angles, radius, center, { source }) => {
    const y = measured(sinogramOf(body(radius), angles, 64, { center, source }));
    for (const given of ["estimate", undefined]) {
      expect(Math.abs(centerOf(y, { angles, center: given, sourceDistance: source }) - center)).toBeLessThan(0.2);
    }
  });

  const moved = measured(sinogramOf(body(13), evenly(30), 32, { center: 17.5 }));

  test("is one for a stack with empty slices, and is in the result", () => {
    const stack = noisy(tensor([2, 30, 32], [...new Float64Array(960), ...moved.data]), 0.1);
    expect(ct(stack, { sigma: 0.3, maxIterations: 1 }).center).toBeCloseTo(17.5, 1);
  });

  test("is taken as stated, with a warning if the views contradict it", () => {
    const { center, warnings } = ct(moved, { center: 16, sigma: 3, maxIterations: 1 });
    expect([center, warnings[0]]).toEqual([16, expect.stringMatching(/column 17\.\d+ .* not at 16/)]);
    expect(said(moved, { center: 17.5 })).toEqual(NOTHING);
  });

  test("is not made up for an empty sinogram", () => {
    expect(
      said(
        mapped(moved, () => 0),
        { center: "estimate" },
      ).warnings,
    ).toMatch(/do not show/);
  });
});

describe("mistakes are named", () => {
  const [half, full] = [180, 360].map((span) => measured(sinogramOf(body(20), evenly(48, span), 48)));
  const fan = measured(sinogramOf(body(20), evenly(48, 360), 48, { source: 50 }));
  const projections = tensor(
    [12, 10, 48],
    evenly(12).flatMap((angle) =>
      [...Array(10).keys()].flatMap((row) => [...sinogramOf(body(8 + row), [angle], 48).data]),
    ),
  );
  test.each([
    [/taken as radians/, half, { angles: inRadians(evenly(48)) }],
    [/span only 2.94 degrees/, sinogramOf(body(20), evenly(48, 3), 48), { angles: evenly(48, 3) }],
    [/fit a full turn/, full, {}],
    [/fit half a turn/, half, { angles: evenly(48, 360) }],
    [/turns the other way/, fan, { angles: evenly(48, -360), sourceDistance: 50 }],
    [/raw counts/, mapped(half, (value) => 900 * Math.exp(-value / 30)), {}],
    [/do not belong together/, mapped(half, (value) => Math.exp(-value / 30)), { flat: 4000 }],
    [/no counts above the dark/, mapped(half, (value) => 900 * Math.exp(-value / 30)), { flat: 900, dark: 400 }],
    [/looks like projections/, projections, {}],
  ])("%s", (warning, y, options) => expect(said(y, options).warnings).toMatch(warning));

  test("angles in radians give the picture of those in degrees", () => {
    const run = (angles) => ct(half, { angles, sigma: 1, maxIterations: 1 }).x;
    expect(psnr(run(inRadians(evenly(48))), run(evenly(48)), 1)).toBeGreaterThan(100);
  });

  test.each([
    [/center must lie on the detector/, { center: "middle" }],
    [/extent must be a whole number/, { extent: 40 }],
    [/dark needs a flat/, { dark: 1 }],
    [/flat must be real and \[frames, 48\].* but is \[3\]/, { flat: [1, 2, 3] }],
    [/are they swapped/, { flat: 1, dark: 100 }],
    [/no count is above/, { flat: 2000, dark: 1000 }],
    [/flat needs Gaussian noise/, { flat: 100, noise: "poisson" }],
    [/pitch needs sourceDistance/, { pitch: 2 }],
    [/the source is 30 pixels from the axis/, { sourceDistance: 20, detectorDistance: 10 }],
  ])("%s", (message, options) => expect(() => ctTask(half, options)).toThrow(message));
});

test("clean sinograms get no note and no warning", () => {
  const round = (value, radius) => [value, radius, radius, 0, 0, 0];
  const centred = [[round(1, 25)], [round(1, 26), round(-1, 24.5), round(2, 9)], [round(1, 20), round(20, 0.7)]];
  for (let seed = 0; seed < 24; seed++) {
    const angles = evenly([24, 45, 60][seed % 3], seed % 4 === 0 ? 360 : 180);
    const [source, center] = [seed % 8 === 0 ? 150 : undefined, seed % 5 < 2 ? 31.3 : undefined];
    const clean = sinogramOf(seed % 2 ? centred[(seed >> 1) % 3] : randomBody(28, seed), angles, 64, {
      source,
      center,
    });
    const y = measured(clean, [0, 0.003, 0.01, 0.03, 0.1][seed % 5], seed);
    expect(said(y, { angles, center, sourceDistance: source }), `seed ${seed}`).toEqual(NOTHING);
  }
});

describe("rings", () => {
  const y = measured(sinogramOf(body(44), evenly(60), 96), 0.003);
  const striped = (offsets) => mapped(y, (value, i) => value + offsets[i % 96]);
  const left = (offsets) => {
    const found = stripesOf(striped(offsets).data, { radians: inRadians(evenly(60)), bins: 96, center: 48 });
    return rms(offsets.map((offset, bin) => offset - found[bin])) / rms(offsets);
  };
  const few = Array.from({ length: 96 }, (_, bin) => ({ 20: 4, 33: -3, 58: 5, 59: 5, 70: -4 })[bin] ?? 0);

  test("of a few columns are measured", () => expect(left(few)).toBeLessThan(0.1));

  test("of all columns are halved", () => expect(left(randomTensor(realSpace([96])).data)).toBeLessThan(0.55));

  test("are removed with a note, unless they are to be kept", () => {
    const run = (sinogram, keepRings) =>
      ct(sinogram, { keepRings, sigma: 0.5, maxIterations: 2, precision: "float64" });
    const [clean, removed, kept] = [run(y), run(striped(few)), run(striped(few), true)];
    expect([removed.notes, kept.notes]).toEqual([[expect.stringMatching(/rings/)], []]);
    expect(quality(removed.x, clean.x)).toBeGreaterThan(quality(kept.x, clean.x) + 15);
  });

  test("a column that is stuck is left out", () => {
    const { leftOut } = ctTask(mapped(y, (value, i) => (i % 96 === 40 ? 0 : value)));
    expect(leftOut.data.every((code, i) => (code !== 0) === (i % 96 === 40))).toBe(true);
  });
});

describe("the picture", () => {
  const [truth, few] = [pictureOf(body(15), 32), { maxIterations: 25, precision: "float64" }];

  test("by default does not fit the error of the pixel grid", () => {
    const y = noisy(sinogramOf(body(14), evenly(24), 32), 0.2);
    // Cross-validation alone reaches 33.4 dB.
    expect(psnr(ct(y).x, pictureOf(body(14), 32), 2)).toBeGreaterThan(35);
  });

  test("of a fan is in pixels as wide as a column at the axis", () => {
    const angles = evenly(30, 360);
    const y = noisy(sinogramOf(body(15), angles, 36, { source: 45 }), 0.2);
    const fan = { sourceDistance: 6, detectorDistance: 3, pitch: 0.2 };
    const { x, notes } = ct(y, { ...few, ...fan, angles, size: 32, sigma: 0.2 });
    expect(notes).toEqual([expect.stringContaining("0.133 wide")]);
    expect(quality(x, truth)).toBeGreaterThan(31);
  });

  test.each([
    ["detector", 22, {}],
    ["picture", 32, { size: 22 }],
  ])("of an object wider than the %s is cut from a wider field", (cause, bins, options) => {
    const y = noisy(sinogramOf(body(15), evenly(24), bins), 0.2);
    const { x, notes } = ct(y, { ...few, ...options, sigma: 0.2 });
    expect(notes).toEqual([expect.stringContaining(`wider than the ${cause}`)]);
    expect(quality(x, pictureOf(body(15), 22))).toBeGreaterThan(26);
  });

  test("of a wide object is kept from being negative, unless its sinogram is", () => {
    const [plain, signed] = [[], [[-9, 3, 3, 0, 0, 0]]].map((hole) =>
      sinogramOf([...body(15), ...hole], evenly(24), 22),
    );
    expect(said(plain).notes).toContain("without negative values");
    for (const { notes } of [said(signed), said(plain, { nonnegative: false })])
      expect(notes).toContain("was solved and");
  });

  test("from counts has the flat and dark frames averaged, and leaves out what has no counts", () => {
    const lines = sinogramOf(body(15), evenly(30), 32);
    const gain = (bin) => (bin === 11 ? 0 : 1 + 0.3 * Math.sin(bin * bin));
    const frames = (level) => [-40, 10, 30].map((drift) => Array.from({ length: 32 }, (_, bin) => level(bin) + drift));
    const [flat, dark] = [frames((bin) => 100 + 2e4 * gain(bin)), frames(() => 100)];
    const draws = randomTensor(lines).data;
    const counts = mapped(lines, (value, i) => {
      const mean = 2e4 * gain(i % 32) * Math.exp(-value / 8);
      return i === 500 ? 0 : 100 + mean + Math.sqrt(mean) * draws[i];
    });
    const { x, notes, warnings } = ct(counts, { ...few, flat, dark, sigma: 0.02 });
    expect([notes, warnings]).toEqual([["Left out 31 of 960 values: 31 hot or dead."], []]);
    expect(
      quality(
        mapped(x, (value) => 8 * value),
        truth,
      ),
    ).toBeGreaterThan(31);
  });
});
