import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { tensor } from "@csalsa/core";
import { problemSchema } from "@csalsa/problems";
import { describe, expect, test } from "vitest";
import { harness, scene } from "./harness.ts";

const { csalsa, json, load, path, save, bytes } = harness();

describe("run", () => {
  async function denoising(solver = {}) {
    await save("in/y.png", {
      tensor: scene([3, 24, 20], 8),
      layout: "colour",
      sampleType: "uint16",
      range: [0, 65535],
    });
    const minimize = [
      { prox: { l21: { groupAxes: 2 } }, operator: { gradient: { axes: [1, 2] } } },
      { prox: { l2Ball: { center: "y.png", radius: 300 } } },
    ];
    const output = { scale: { factor: 100, operator: "identity" } };
    writeFileSync(
      path("in/p.json"),
      JSON.stringify({ version: 1, unknown: { like: "y.png" }, minimize, output, solver }),
    );
  }

  test("finds files beside the problem, applies the output and keeps the input's depth", async () => {
    await denoising();
    expect((await csalsa("run in/p.json -o x.png --report r.json")).code).toBe(0);
    const [x, y] = [await load("x.png"), await load("in/y.png")];
    expect(x).toMatchObject({ layout: "colour", sampleType: "uint16" });
    expect(Math.hypot(...x.tensor.data.map((value, i) => value / 100 - y.tensor.data[i])) / 300).toBeCloseTo(1, 2);
    expect(json("r.json")).toMatchObject({ task: "run", status: "converged" });
  });

  test("uses the file's settings unless a flag overrides them", async () => {
    await denoising({ maxIterations: 2 });
    expect((await csalsa("run in/p.json -o x.npy")).code).toBe(3);
    expect((await csalsa("run in/p.json -o x.npy --max-iterations 500")).code).toBe(0);
  });

  test("writes over neither the problem nor a file that it names", async () => {
    await denoising();
    const before = [bytes("in/y.png"), bytes("in/p.json")];
    for (const flags of ["-o in/y.png", "-o x.png --report in/p.json"]) {
      expect(await csalsa(`run in/p.json ${flags}`)).toMatchObject({
        code: 2,
        stderr: expect.stringContaining("would replace the input"),
      });
    }
    expect([bytes("in/y.png"), bytes("in/p.json")]).toEqual(before);
  });

  test("prints the schema", async () => {
    expect(JSON.parse((await csalsa("run --schema")).stdout)).toEqual(await problemSchema());
  });
});

describe("paper", () => {
  test("runs a subset and prints its table", async () => {
    await save("y.png", { tensor: scene([40, 48]), sampleType: "uint8", range: [0, 255] });
    const { code, stdout } = await csalsa("paper --image y.png --only tv-3b,inpainting --size 32 --markdown");
    expect(code).toBe(0);
    expect(stdout.match(/^\| (?!Exp|-)\S+/gm)).toEqual(["| tv-3b", "| inpainting", "| tv-3b", "| inpainting"]);
    const page = readFileSync(path("paper.html"), "utf8");
    expect(page).toContain("var uPlot");
    expect(page.match(/(?:src|href)="(?!data:|#)/g)).toBeNull();
  });

  test.each([
    ["--only tv-4", /no experiment is named "tv-4"/],
    ["-o page.png", /must end in .html/],
    ["-o missing/page.html", /there is no folder/],
    ["--image flat.npy", /flat.npy: the picture is constant/],
    ["--image flat.npy --size 8", /16 × 16 pixels or more/],
  ])("refuses %s before it solves", async (flags, message) => {
    await save("flat.npy", { tensor: tensor([20, 20], new Float64Array(400)) });
    const { code, stderr } = await csalsa(`paper ${flags}`);
    expect(stderr).toMatch(message);
    expect([code, existsSync(path("paper.html"))]).toEqual([2, false]);
  });
});
