import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { tensor } from "@csalsa/core";
import { ct, mse } from "@csalsa/imaging";
import { decode, encode, permuteAxes } from "@csalsa/io";
import h5wasm from "h5wasm";
import { afterAll, beforeAll, expect, test } from "vitest";
import { filled, mapped } from "../../imaging/test/scenes.ts";
import { body, evenly, sinogramOf } from "../../imaging/test/sinograms.ts";
import { runBatch } from "../src/batch/batch.ts";
import { perform } from "../src/batch/perform.ts";

const folder = mkdtempSync(join(tmpdir(), "csalsa-"));
afterAll(() => rmSync(folder, { recursive: true }));

// Three rows, of which the first sees only air. Each has a beam and a dark level of its own.
const [angles, bins] = [evenly(24, 360), 24];
const lines = [0, 7, 9].map((radius) =>
  mapped(sinogramOf(radius ? body(radius) : [], angles, bins, { center: 13.2 }), (value) => value / 30),
);
const [beam, ground] = [(row, bin) => 1000 * (1 + row) + 20 * bin, (row) => 50 * row];
const counts = filled(
  [24, 3, bins],
  (row, bin, view) => ground(row) + beam(row, bin) * Math.exp(-lines[row].data[view * bins + bin]),
);
const flat = filled([2, 3, bins], (row, bin, frame) => ground(row) + beam(row, bin) + (frame ? 30 : -30));
const dark = filled([3, 3, bins], (row, _, frame) => ground(row) + frame - 1);
const quick = { sigma: 0.01, maxIterations: 2 };

beforeAll(async () => {
  const arrays = { counts, flat, dark, sinograms: permuteAxes(counts, [1, 0, 2]), flats: permuteAxes(flat, [1, 0, 2]) };
  for (const [name, array] of Object.entries(arrays)) {
    writeFileSync(join(folder, `${name}.npy`), (await encode(array, "npy")).files[0].bytes);
  }
  const { FS } = await h5wasm.ready;
  const exchange = { data: counts, data_white: flat, data_dark: dark, theta: tensor([24], angles) };
  for (const [name, kept] of Object.entries({ "whole.h5": exchange, "bare.h5": { data: counts } })) {
    const file = new h5wasm.File(name, "w");
    const group = file.create_group("exchange");
    for (const [key, { data, shape }] of Object.entries(kept)) group.create_dataset({ name: key, data, shape });
    file.close();
    writeFileSync(join(folder, name), FS.readFile(name));
  }
});

async function run(name, settings) {
  const files = ["flat", "dark"].flatMap((key) =>
    settings[key]?.includes(".") ? [[key, join(folder, settings[key])]] : [],
  );
  const output = join(folder, "x.npy");
  const job = {
    task: "ct",
    input: join(folder, name),
    output,
    settings: { ...quick, ...settings, ...Object.fromEntries(files) },
  };
  const runner = { width: 1, local: true, run: (order) => perform(order), close: async () => {} };
  const [outcome] = await runBatch([job], {
    runner,
    memory: 2 ** 30,
    stamp: false,
    signal: new AbortController().signal,
  });
  return outcome.kind === "done" ? { ...outcome.report, x: (await decode(readFileSync(output))).tensor } : outcome;
}

const FLAGS = { flat: "flat.npy", dark: "dark.npy", angles: "0:360" };

test.each([
  ["whole.h5", {}],
  ["whole.h5:exchange/data", { slices: true }],
  ["bare.h5", FLAGS],
  ["counts.npy", { ...FLAGS, projections: true, slices: true }],
  ["sinograms.npy", { ...FLAGS, flat: "flats.npy", dark: "whole.h5:exchange/data_dark" }],
])("%s with %o gives the library's picture, about one axis", async (name, settings) => {
  const { x, center, warnings, notes } = await run(name, settings);
  expect(center).toBeCloseTo(13.2, 1);
  expect(warnings).toEqual([]);
  expect(notes.filter((note) => /axis of rotation|--flat from exchange\/data_white/.test(note))).toHaveLength(
    name.startsWith("whole") ? 2 : 1,
  );
  const [sinograms, size] = [permuteAxes(counts, [1, 0, 2]), 24 * bins];
  const [white, black] = [beam, () => 0].map((level) =>
    [0, 1, 2].map((row) => [...Array(bins).keys()].map((bin) => ground(row) + level(row, bin))),
  );
  const solved = (y, flat, dark) => [...ct(y, { ...quick, angles, center, flat, dark }).x.data];
  const slice = (row) => tensor([24, bins], sinograms.data.slice(row * size, (row + 1) * size));
  const expected = settings.slices
    ? [0, 1, 2].flatMap((row) => solved(slice(row), white[row], black[row]))
    : solved(sinograms, white, black);
  expect(mse(x, tensor([3, bins, bins], expected))).toBeLessThan(1e-16);
});

test("what was done to one slice is told of the stack", async () => {
  const wide = sinogramOf(body(15), angles, bins);
  const stuck = mapped(sinogramOf(body(9), angles, bins), (value, i) => (i % bins === 10 ? 0 : value));
  const stack = tensor([2, 24, bins], [...wide.data, ...stuck.data]);
  writeFileSync(join(folder, "uneven.npy"), (await encode(stack, "npy")).files[0].bytes);
  const { notes, leftOut } = await run("uneven.npy", { angles: "0:360", slices: true, sigma: 1 });
  expect(notes).toContainEqual(expect.stringMatching(/^In 1 of the slices.*wider than the detector/));
  expect(leftOut).toEqual({ "hot or dead": 24 });
});

test.each([
  ["counts.npy", { flat: "flat.npy" }, /flat.npy is \[2, 3, 24\], but must be real frames of 24 rows.*--projections/],
  ["sinograms.npy", { dark: "7" }, /dark needs a flat/],
])("%s with %o is refused", async (name, settings, message) => {
  expect((await run(name, settings)).message).toMatch(message);
});
