import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { applyUntyped, spaceOf } from "@csalsa/core";
import { makePsf, psnr } from "@csalsa/imaging";
import { decode, encode } from "@csalsa/io";
import { crop } from "@csalsa/operators";
import { afterAll, expect, test } from "vitest";
import { blurred, largestDifference, noisy, stored } from "../../imaging/test/scenes.ts";
import { checkKernelSettings, localRunner, runBatch, withOwnKernelFile } from "../src/index.ts";
import { strengthIn, writeKernel } from "../src/task/kernel-file.ts";

const folder = mkdtempSync(join(tmpdir(), "csalsa-"));
afterAll(() => rmSync(folder, { recursive: true }));
const path = (name) => join(folder, name);
const load = async (name) => (await decode(readFileSync(name))).tensor;

async function run(output, settings, memory = 2 ** 30) {
  const { signal } = new AbortController();
  const job = { task: "deblur", input: path("y.png"), output: path(output), settings };
  const [outcome] = await runBatch([job], { runner: localRunner(1, signal), memory, stamp: false, signal });
  return outcome.kind === "done" ? { ...outcome.report, x: await load(job.output) } : outcome;
}

test("tiles share one estimate, whose file gives the same result", async () => {
  const camera = await load(new URL("../../../samples/camera-256.png", import.meta.url));
  const cut = (x) => applyUntyped(crop(spaceOf(x), { shape: [80, 200], offset: [40, 30] }), x);
  const [truth, y] = [cut(camera), stored(noisy(cut(blurred(camera, makePsf("motion:9,30"))), 1))];
  writeFileSync(path("y.png"), (await encode({ tensor: y, sampleType: "uint8" }, "png")).files[0].bytes);
  const memory = 9 * 2 ** 20;
  const first = await run("first.npy", { psf: "estimate", psfSize: 13, savePsf: path("k.npy") }, memory);
  expect(first).toMatchObject({ status: "converged", warnings: [] });
  expect(first.tiles).toBeGreaterThan(1);
  expect(first.notes.join(" ")).toMatch(/kernel was estimated.*noise level was raised/);
  expect(psnr(first.x, truth, 255)).toBeGreaterThan(psnr(y, truth, 255) + 3);
  const again = await run("again.npy", { psf: path("k.npy") }, memory);
  expect(largestDifference(again.x, first.x)).toBeLessThan(1e-6);
  expect((await run("x.npy", { psf: "estimate", savePsf: path("x.npy") })).message).toContain("are one file");
  expect((await run("x.npy", { psf: "estimate", savePsf: path("y.png") })).message).toContain("replace the input");
});

test.for(["npy", "png", "tif"])("a kernel and its strength come back from .%s", async (ending) => {
  const [psf, name] = [makePsf("motion:7,20"), path(`kernel.${ending}`)];
  await writeKernel(name, { psf, strength: 2.4 });
  const { tensor, notes } = await decode(readFileSync(name));
  const sum = tensor.data.reduce((a, b) => a + b);
  expect(largestDifference({ data: tensor.data.map((tap) => tap / sum) }, psf)).toBeLessThan(1e-5);
  expect([strengthIn(name), notes]).toEqual([2.4, []]);
});

test("each input of a batch has a kernel file of its own", () => {
  const saved = (savePsf) =>
    withOwnKernelFile({ output: join("out", "a.png"), settings: { savePsf } }).settings.savePsf;
  expect([saved("psf.npy"), saved(join("k", "psf.npy"))]).toEqual([join("out", "a-psf.npy"), join("k", "a-psf.npy")]);
});

test.for([
  ["deblur", { psf: "box:3", savePsf: "k.npy" }, /neither is given/],
  ["deblur", { psf: "estimate", savePsf: "k.jpg" }, /writes .npy, .tif or .png/],
  ["upscale", { psf: "estimate" }, /cannot estimate/],
])("%s refuses %o", ([task, settings, words]) => expect(() => checkKernelSettings(task, settings)).toThrow(words));
