import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { pattern, real } from "../../io/test/files.ts";
import { perform } from "../src/batch/perform.ts";
import { cut } from "../src/files/blocks.ts";
import { jobsFor, openInput, readPicture, runBatch, writePicture } from "../src/index.ts";
import { sliceAxes, stepsAlong } from "../src/task/axes.ts";
import { storageOf } from "../src/task/result.ts";

let folder;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), "csalsa-"))));
afterEach(() => rmSync(folder, { recursive: true }));

const path = (name) => join(folder, name);
const instrument = (name) => fileURLToPath(new URL(`../../io/test/instruments/${name}`, import.meta.url));

async function run(task, input, output, settings = {}) {
  const runner = { local: true, width: 1, run: (order) => perform(order), close: async () => {} };
  const job = {
    task,
    input,
    output: path(output),
    settings: { sigma: 20, threads: 1, maxIterations: 30, ...settings },
  };
  const [outcome] = await runBatch([job], {
    runner,
    memory: 2 ** 30,
    stamp: false,
    signal: new AbortController().signal,
  });
  if (outcome.kind !== "done") throw new Error(outcome.message);
  return { report: outcome.report, result: await readPicture(job.output) };
}

function series(letters) {
  mkdirSync(path("series"));
  for (const letter of letters) copyFileSync(instrument(`slice-${letter}`), path(`series/${letter}`));
  writeFileSync(path("series/notes.txt"), "1 2");
  return path("series");
}

describe("time is not depth", () => {
  test.each([
    ["denoise", "cine.dcm", {}, "Tyx"],
    ["denoise", "cine.dcm", { axes: "tyx" }, "tyx"],
    ["denoise", "ome.tif", {}, "cTzyx"],
    ["denoise", "one.nii.gz", { slices: true }, "Tzyx"],
    ["denoise", "one.nii.gz", { axes: "TZyx" }, "TZyx"],
    ["mri", "scan.h5", {}, "Zcyx"],
  ])("%s of %s with %j has the axes %s", async (task, name, settings, axes) => {
    expect((await openInput({ task, input: instrument(name), settings })).axes).toBe(axes);
  });

  test("a frame of a hyperstack comes out as it does alone, and the result keeps its description", async () => {
    const { tensor, ...rest } = await readPicture(instrument("imagej.tif"));
    const frame = { start: [1, 0, 0, 0, 0], shape: [1, 3, 2, 4, 5] };
    await writePicture(path("frame.tif"), { ...rest, tensor: cut(tensor, frame) });
    const { report, result } = await run("denoise", instrument("imagej.tif"), "all.ome.tif");
    const alone = await run("denoise", path("frame.tif"), "alone.tif");
    expect(cut(result.tensor, frame).data).toEqual(alone.result.tensor.data);
    expect(result.tensor.data).not.toEqual(tensor.data);
    const { axes, voxelSize, channelNames, frameInterval } = rest;
    expect(result).toMatchObject({ axes, voxelSize, channelNames, frameInterval, hyperstack: "ome" });
    expect([report.slices, alone.report.slices]).toEqual([2, undefined]);
  });

  test.each([
    ["Tzcyx", [3, 2, 1]],
    ["zTyx", [3, 2, 1]],
    ["TZyx", [2, 1]],
    ["tzyx", undefined],
  ])("a problem of %s has the steps %j", (axes, steps) => expect(stepsAlong([3, 2, 1], axes)).toEqual(steps));
});

test.each([undefined, "gaussian:0.5"])("upscaling with the blur %s leaves each value in its place", async (psf) => {
  // Each voxel holds its own first coordinate.
  const affine = [
    [2, 1, 3, -7],
    [0, 3, 0, 1],
    [0, 0, 4, 2],
    [0, 0, 0, 1],
  ];
  const coordinates = ([row], n) =>
    Array.from(
      { length: n ** 3 },
      (_, i) => row[0] * (i % n) + row[1] * (Math.floor(i / n) % n) + row[2] * Math.floor(i / n ** 2) + row[3],
    );
  await writePicture(path("ramp.nii"), { tensor: real([6, 6, 6], coordinates(affine, 6)), layout: "stack", affine });
  const { result } = await run("upscale", path("ramp.nii"), "fine.nii.gz", { psf, sigma: 0.01 });
  const errors = real(
    [12, 12, 12],
    coordinates(result.affine, 12).map((value, i) => value - result.tensor.data[i]),
  );
  const inner = cut(errors, { start: [2, 2, 2], shape: [8, 8, 8] }).data;
  // Half a fine voxel along each axis would be 1.5.
  expect(Math.abs(inner.reduce((a, b) => a + b) / inner.length)).toBeLessThan(0.1);
});

test("fastMRI's slices lose their coils, and Data Exchange's projections become sinograms", async () => {
  const job = { task: "mri", input: instrument("scan.h5:kspace"), output: "x.npy", settings: {} } as const;
  const scan = await openInput(job);
  expect([sliceAxes(scan.axes), storageOf(job, scan).outline.shape]).toEqual(["-cyx", [2, 4, 5]]);
  const sinograms = await openInput({ task: "ct", input: instrument("exchange.h5"), settings: {} });
  const row = cut(pattern([6, 2, 5]), { start: [0, 1, 0], shape: [6, 1, 5] }).data;
  expect(sinograms.read({ start: [1, 0, 0], shape: [1, 6, 5] }).data).toEqual(row);
  expect((await readPicture(instrument("scan.h5:a/b:c/big-endian"))).tensor.shape).toEqual([3, 4]);
});

describe("a folder of DICOM files", () => {
  test("is one volume, whose geometry the result keeps, and nothing of the patient", async () => {
    const input = series("abcd");
    const source = await readPicture(input);
    for (const output of ["x.nii", "x.tif"]) {
      const { report, result } = await run("denoise", input, output, { slices: true });
      expect(result).toMatchObject({
        voxelSize: source.voxelSize,
        ...(output === "x.nii" && { affine: source.affine }),
      });
      expect(readFileSync(path(output), "latin1") + JSON.stringify(report)).not.toMatch(/SECRET|19010203/);
    }
    expect(readFileSync(path("series/a"), "latin1")).toMatch(/SECRET/);
    expect(readdirSync(folder).sort()).toEqual(["series", "x.nii", "x.tif"]);
  });

  test("with a gap gets a warning in the report", async () => {
    expect((await run("denoise", series("abc"), "x.npy")).report.warnings.join()).toMatch(/files may be missing/);
  });

  test("is one job of a batch, unless it holds pictures", async () => {
    const input = series("abcd");
    const outputs = () =>
      jobsFor({ task: "denoise", settings: {} }, [input], "out").map(({ output }) => basename(output));
    expect(outputs()).toEqual(["series.nii.gz"]);
    for (const name of ["a.png", "a.h5", "b.nii.gz", "c.ome.tif"]) writeFileSync(join(input, name), "");
    expect(outputs()).toEqual(["a.png", "b.nii.gz", "c.ome.tif"]);
  });
});
