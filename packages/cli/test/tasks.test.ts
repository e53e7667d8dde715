import { writeFileSync } from "node:fs";
import { applyUntyped, magnitude, realSpace, tensor } from "@csalsa/core";
import { ct, deblur, denoise, mri, radialMask, sheppLogan } from "@csalsa/imaging";
import { channelsFirst, channelsLast } from "@csalsa/io";
import { fft, radon } from "@csalsa/operators";
import { expect, test } from "vitest";
import { parseReport } from "../../jobs/src/request/report.ts";
import { distance, harness, scene } from "./harness.ts";

const { csalsa, save, load, json, path } = harness();

test("deblur writes what the library computes, and reports it", async () => {
  const y = scene([30, 41], 2);
  await save("y.npy", y);
  writeFileSync(path("kernel.csv"), "1,2\n3,5\n");
  const flags = "--boundary periodic --regularizer haar-undecimated --levels 2 --sigma 2 --gap 0.01";
  const { code, stdout } = await csalsa(`deblur y.npy --psf kernel.csv ${flags} -o x.npy --report r.json`);
  const psf = tensor([2, 2], [1, 2, 3, 5]);
  const options = {
    psf,
    boundary: "periodic",
    regularizer: "haar-undecimated",
    levels: 2,
    sigma: 2,
    gap: 0.01,
  } as const;
  const { x, iterations, objective, lowerBound, residual, epsilon, history, operatorCalls } = deblur(y, options);
  expect([code, stdout]).toEqual([0, ""]);
  expect((await load("x.npy")).tensor).toEqual(x);
  expect(parseReport(JSON.stringify(json("r.json")))).toMatchObject({
    ...{ version: 1, status: "converged", sigma: 2, epsilon, iterations, objective, lowerBound, residual },
    ...{ history, operatorCalls },
  });
});

test("upscale keeps depth and alpha", async () => {
  const alpha = tensor(
    [8, 10],
    Array.from({ length: 80 }, (_, i) => 800 * i),
  );
  await save("y.png", { tensor: scene([3, 8, 10], 2), layout: "colour", sampleType: "uint16", alpha });
  await csalsa("upscale y.png --factor 3 -o x.png");
  const x = await load("x.png");
  expect(x).toMatchObject({ layout: "colour", sampleType: "uint16", tensor: { shape: [3, 24, 30] } });
  expect([...x.alpha.data]).toEqual(
    Array.from({ length: 720 }, (_, i) => 800 * (10 * Math.floor(i / 90) + Math.floor((i % 30) / 3))),
  );
});

test("a stack's spacing is used and kept", async () => {
  const y = scene([5, 12, 14], 5);
  await save("y.tif", { tensor: y, layout: "stack", sampleType: "float64", spacing: [1.5, 0.5, 0.5] });
  await csalsa("denoise y.tif --sigma 5 -o x.tif");
  const x = await load("x.tif");
  expect(x.spacing).toEqual([1.5, 0.5, 0.5]);
  expect(x.tensor).toEqual(denoise(y, { sigma: 5, spacing: [3, 1, 1] }).x);
});

test("an array keeps its axes, and --axes decides where they are in doubt", async () => {
  const y = scene([3, 12, 14], 5);
  await Promise.all([save("first.npy", y), save("last.npy", channelsLast(y))]);
  const [doubt, last] = await Promise.all([
    csalsa("denoise first.npy -o doubt.npy"),
    csalsa("denoise last.npy -o x-last.npy"),
    csalsa("denoise first.npy --axes cyx -o x-first.npy"),
    csalsa("denoise first.npy --axes zyx -o x-volume.npy"),
  ]);
  expect(doubt).toMatchObject({ code: 2, stderr: expect.stringContaining("--axes cyx") });
  expect(last.stderr).toContain("taken as colour; --axes");
  const { x } = denoise(y, { channels: true });
  expect((await load("x-first.npy")).tensor).toEqual(x);
  expect(channelsFirst((await load("x-last.npy")).tensor)).toEqual(x);
  expect((await load("x-volume.npy")).tensor).toEqual(denoise(y).x);
});

test("inpaint takes a grey mask that was saved in colour", async () => {
  const truth = scene([24, 24]);
  const seen = truth.data.map((_, i) => (i % 7 === 3 ? 0 : 255));
  await save(
    "y.npy",
    tensor(
      [24, 24],
      truth.data.map((value, i) => (seen[i] ? value : 1e4)),
    ),
  );
  await save("mask.png", {
    tensor: tensor([3, 24, 24], [...seen, ...seen, ...seen]),
    layout: "colour",
    sampleType: "uint8",
  });
  expect((await csalsa("inpaint y.npy --mask mask.png --sigma 0.1 -o x.npy")).code).toBe(0);
  expect(distance((await load("x.npy")).tensor, truth) / 24).toBeLessThan(15);
});

test("mri reads BART's axes, and a complex picture becomes its magnitude", async () => {
  const [truth, mask] = [sheppLogan(32), radialMask([32, 32], 16)];
  const full = applyUntyped(fft(realSpace([32, 32]), { centered: true }), truth);
  const kSpace = { ...full, data: full.data.map((value, i) => Math.fround(value) * mask.data[i % 1024]) };
  await save("k.cfl", { ...kSpace, shape: [1, 32, 32] });
  const [, picture] = await Promise.all([
    csalsa("mri k --sigma 0.001 -o x.npy"),
    csalsa("mri k.hdr --sigma 0.001 -o x.png"),
  ]);
  const x = (await load("x.npy")).tensor;
  expect(x.shape).toEqual([1, 32, 32]);
  expect(distance(magnitude(x), magnitude(mri(kSpace, { sigma: 0.001 }).x))).toBeLessThan(1e-9);
  expect(picture.stderr).toContain("magnitude");
  expect((await load("x.png")).tensor.shape).toEqual([32, 32]);
});

test("ct takes a range of angles, and one in every few", async () => {
  const project = (degrees) =>
    applyUntyped(
      radon(realSpace([16, 16]), { angles: degrees.map((d) => (d * Math.PI) / 180), detectors: 24 }),
      sheppLogan(16),
    );
  const degrees = Array.from({ length: 20 }, (_, i) => -90 + 9 * i);
  await save("s.npy", project(degrees));
  await csalsa("ct s.npy --angles -90:90 --every 2 --size 16 --sigma 0.01 --max-iterations 10 -o x.npy");
  const angles = degrees.filter((_, i) => i % 2 === 0);
  expect((await load("x.npy")).tensor).toEqual(
    ct(project(angles), { angles, size: 16, sigma: 0.01, maxIterations: 10 }).x,
  );
});

test("convert keeps values and type, and info describes them", async () => {
  const y = tensor([2, 3], [0, 1, 2, 3, 4, 60000]);
  await save("y.mat", y, { sampleType: "uint16", variable: "counts" });
  await csalsa("convert y.mat:counts -o y.tif");
  expect(await load("y.tif")).toMatchObject({ sampleType: "uint16", tensor: y });
  expect((await csalsa("info y.tif")).stdout).toMatch(/\[2, 3\], grey[^]*uint16[^]*0…60000, mean 10001.7, 1 zero/);
});

test("convert makes pages or colours of an array, as --axes says", async () => {
  const y = scene([3, 5, 3]);
  await save("y.npy", y);
  await Promise.all(["zyx", "yxc"].map((axes) => csalsa(`convert y.npy --axes ${axes} -o ${axes}.tif`)));
  expect(await load("zyx.tif")).toMatchObject({ layout: "stack", tensor: y });
  expect(await load("yxc.tif")).toMatchObject({ layout: "colour", tensor: channelsFirst(y) });
});

test("--explain alone solves nothing, and --quiet speaks only of trouble", async () => {
  await save("y.npy", scene([16, 16], 5));
  const [explained, quiet, short] = await Promise.all([
    csalsa("denoise y.npy --explain"),
    csalsa("denoise y.npy -q -o x.npy"),
    csalsa("denoise y.npy -q --max-iterations 1 --tolerance 0 -o short.npy"),
  ]);
  expect(explained).toMatchObject({ code: 0, stdout: expect.stringContaining("x-step"), stderr: "" });
  expect(quiet).toEqual({ code: 0, stdout: "", stderr: "" });
  expect(short).toMatchObject({ code: 3, stderr: expect.stringContaining("--max-iterations") });
  expect((await load("short.npy")).tensor.shape).toEqual([16, 16]);
});
