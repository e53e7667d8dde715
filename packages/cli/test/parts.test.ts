import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { applyUntyped, realSpace, tensor } from "@csalsa/core";
import { deblur, denoise, epsilonFor, inpaint, makePsf, upscale } from "@csalsa/imaging";
import { decode } from "@csalsa/io";
import { convolution } from "@csalsa/operators";
import { expect, test } from "vitest";
import { cut } from "../../jobs/src/files/blocks.ts";
import { distance, harness, scene, until } from "./harness.ts";

const { csalsa, start, save, load, json, bytes, path } = harness();
/** In dB. Each tile meets its own share of ε, which may also be a gain. */
const lossOf = (tiled, whole, truth) => 20 * Math.log10(distance(tiled, truth) / distance(whole, truth));

test("tiles deblur as well as one problem, and report the residual of the whole", async () => {
  const shape = [200, 230];
  const photograph = await decode(readFileSync(new URL("../../../samples/camera-256.png", import.meta.url)));
  const truth = cut(photograph.tensor, { start: [20, 10], shape });
  const [clean, noisy] = [scene(shape), scene(shape, 3)];
  const blur = convolution(realSpace(shape), makePsf("box:3"), { boundary: "reflect" });
  const y = tensor(
    shape,
    applyUntyped(blur, truth).data.map((value, i) => value + noisy.data[i] - clean.data[i]),
  );
  await save("y.npy", y);
  expect((await csalsa("deblur y.npy --psf box:3 --sigma 3 --memory 14M -o x.npy --report r.json")).code).toBe(0);
  const [x, report] = [(await load("x.npy")).tensor, json("r.json")];
  expect(report.tiles).toBeGreaterThanOrEqual(4);
  expect(report).not.toHaveProperty("lowerBound");
  expect(report.epsilon).toBe(epsilonFor(3, 200 * 230));
  expect(lossOf(x, deblur(y, { psf: "box:3", sigma: 3 }).x, truth)).toBeLessThan(0.1);
  // The outermost pixels depend on the margin, which is not written.
  const inner = (_, i) => i >= 230 && i < 199 * 230 && i % 230 > 0 && i % 230 < 229;
  const misfit = distance({ data: applyUntyped(blur, x).data.filter(inner) }, { data: y.data.filter(inner) });
  expect(report.residual / (misfit * Math.sqrt((200 * 230) / (198 * 228)))).toBeCloseTo(1, 2);
  expect(readdirSync(path()).sort()).toEqual(["r.json", "x.npy", "y.npy"]);
});

test("a colour picture is upscaled in tiles, with one σ and its alpha", async () => {
  const alpha = tensor([70, 90], new Float64Array(6300).fill(7));
  await save("y.png", { tensor: scene([3, 70, 90], 4), layout: "colour", sampleType: "uint8", alpha });
  await csalsa("upscale y.png --memory 24M -o x.png --report r.json");
  const whole = upscale((await load("y.png")).tensor, { channels: true });
  const x = await load("x.png");
  expect(json("r.json").tiles).toBeGreaterThan(1);
  expect(json("r.json").sigma / whole.sigma).toBeCloseTo(1, 1);
  expect(distance(x.tensor, whole.x) / Math.sqrt(x.tensor.data.length)).toBeLessThan(1);
  expect(new Set(x.alpha.data)).toEqual(new Set([7]));
});

test("inpainting in tiles counts only what was observed", async () => {
  const y = scene([60, 400], 2);
  const mask = tensor(
    y.shape,
    y.data.map((_, i) => Number(i % 7 > 1)),
  );
  await Promise.all([save("y.npy", y), save("mask.png", mask)]);
  await csalsa("inpaint y.npy --mask mask.png --sigma 2 --memory 5M -o x.npy --report r.json");
  const whole = inpaint(y, { mask, sigma: 2 });
  expect(json("r.json").tiles).toBeGreaterThan(1);
  expect(json("r.json").epsilon).toBe(whole.epsilon);
  expect(lossOf((await load("x.npy")).tensor, whole.x, scene([60, 400]))).toBeLessThan(0.1);
});

test("slices are separate problems, on a pool or in shards", async () => {
  const y = scene([5, 20, 24], 5);
  await save("y.npy", y);
  await csalsa("denoise y.npy --slices --workers 2 --memory 2G -o x.npy --report r.json");
  const alone = [0, 1, 2, 3, 4].map((z) => denoise(tensor([20, 24], y.data.slice(480 * z, 480 * (z + 1)))));
  expect((await load("x.npy")).tensor).toEqual(
    tensor(
      y.shape,
      alone.flatMap(({ x }) => [...x.data]),
    ),
  );
  expect(json("r.json")).toMatchObject({ slices: 5, objective: alone.reduce((sum, each) => sum + each.objective, 0) });

  expect((await csalsa("denoise y.npy --slices --workers 1 --shard 2/2 -o sharded.npy")).code).toBe(0);
  expect(existsSync(path("sharded.npy"))).toBe(false);
  await csalsa("denoise y.npy --slices --workers 1 --shard 1/2 -o sharded.npy");
  expect(bytes("sharded.npy")).toBe(bytes("x.npy"));
});

test("Ctrl-C keeps the finished parts, and the same command goes on from them", async () => {
  await save("y.npy", scene([8, 64, 64], 5));
  const line = "denoise y.npy --slices --workers 1 --tolerance 0 --max-iterations 600 -o x.npy";
  const { child, ended } = start(line);
  const parts = () => readdirSync(path()).find((name) => name.endsWith(".parts"));
  await until(() => parts() && existsSync(path(`${parts()}/0.json`)));
  child.kill("SIGINT");
  expect((await ended).code).toBe(3);
  expect(existsSync(path("x.npy"))).toBe(false);

  const first = path(`${parts()}/0.json`);
  const [written, last] = [statSync(first).mtimeMs, path(`${parts()}/6.json`)];
  const rerun = start(line);
  await until(() => existsSync(last));
  expect(statSync(first).mtimeMs).toBe(written);
  await rerun.ended;
  expect(readdirSync(path()).sort()).toEqual(["x.npy", "y.npy"]);
});

test("tiles of an 8-bit picture are solved in float32, unless --precision says otherwise", async () => {
  await save("y.png", { tensor: scene([150, 160], 4), layout: "grey", sampleType: "uint8" });
  await csalsa("denoise y.png --memory 4M -o x.npy --report r.json");
  await csalsa("denoise y.png --memory 4M --precision float64 -o exact.npy --report exact.json");
  expect(json("r.json")).toMatchObject({
    precision: "float32",
    notes: expect.arrayContaining([expect.stringContaining("float32")]),
  });
  expect(json("exact.json").precision).toBe("float64");
  expect(json("r.json").tiles).toBeGreaterThan(1);
  expect(json("r.json").tiles).toBeLessThan(json("exact.json").tiles);
  expect(distance((await load("x.npy")).tensor, (await load("exact.npy")).tensor) / Math.sqrt(150 * 160)).toBeLessThan(
    0.4,
  );
});

test("the non-local prior loses little in tiles, and takes a stack only slice by slice", async () => {
  const [truth, y] = [scene([200, 230]), scene([200, 230], 20)];
  await save("y.npy", y);
  const flags = "--regularizer nonlocal --sigma 20 -o x.npy";
  expect((await csalsa(`denoise y.npy ${flags} --memory 12M --report r.json`)).code).toBe(0);
  expect(json("r.json").tiles).toBeGreaterThan(1);
  const whole = denoise(y, { regularizer: "nonlocal", sigma: 20 }).x;
  expect(lossOf((await load("x.npy")).tensor, whole, truth)).toBeLessThan(0.1);
  await save("stack.npy", scene([6, 20, 20], 20));
  expect((await csalsa(`denoise stack.npy ${flags}`)).stderr).toContain("give --slices, or use tv for the volume");
  expect((await csalsa(`denoise stack.npy ${flags} --slices`)).code).toBe(0);
});
