import { existsSync, linkSync, lstatSync, mkdirSync, readdirSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { tensor } from "@csalsa/core";
import { expect, test } from "vitest";
import { withTaskFlags } from "../src/terminal/wording.ts";
import { harness, scene, until } from "./harness.ts";

const { csalsa, start, save, load, json, bytes, path } = harness();
const endless = "--tolerance 0 --max-iterations 1000000000";

test.each([
  ["deblr y.npy", "Did you mean deblur?"],
  ["deblur y.npy --pfs box:3", "Did you mean --psf?"],
  ["deblur y.npy -o x.npy", "--psf"],
  ["deblur y.npy --psf zero.npy -o x.npy", "all zero"],
  ["denoise y.npy --sigma -1 -o x.npy", "--sigma"],
  ["denoise y.npy --regularizer har -o x.npy", "--regularizer must be one of"],
  ["inpaint y.npy --mask zero.npy -o x.npy", "zero.npy is [2, 2], but the input is [8, 8]"],
  ["info folder", "it is a folder"],
  ["mri y.npy --memory 1K -o x.npy", "It cannot be tiled"],
  // These would never end if they began to solve.
  [`denoise y.npy ${endless} -o x.gif`, "does not write .gif"],
  [`denoise y.npy ${endless} -o x.png --quality 80`, "only JPEG and WebP have a quality"],
  [`denoise y.npy ${endless} -o x.jpg --quality 101`, "--quality must be a whole number from 1 to 100"],
  [`denoise y.npy ${endless} -o nowhere/x.npy`, "no folder nowhere"],
  [`denoise y.npy ${endless} -o x.npy --report folder`, "it is a folder"],
  [`denoise y.npy ${endless} -o x.npy --report x.npy`, "are one file"],
  [`denoise stack.npy ${endless} -o x.png`, "PNG cannot hold"],
])("%s is refused in one line", async (line, words) => {
  await Promise.all([save("y.npy", scene([8, 8], 5)), save("stack.npy", scene([5, 8, 8], 5))]);
  await save("zero.npy", tensor([2, 2], [0, 0, 0, 0]));
  mkdirSync(path("folder"));
  const { code, stderr } = await csalsa(line);
  expect(stderr).toMatch(/^csalsa: .*\n$/);
  expect(stderr).toContain(words);
  expect(code).toBe(2);
  expect(readdirSync(path()).sort()).toEqual(["folder", "stack.npy", "y.npy", "zero.npy"]);
});

test("no name of an input is ever written", async () => {
  await Promise.all([save("y.npy", scene([8, 8], 5)), save("k.cfl", scene([3, 3]))]);
  symlinkSync("y.npy", path("soft.npy"));
  linkSync(path("y.npy"), path("hard.npy"));
  symlinkSync("k.hdr", path("other.hdr"));
  const before = ["y.npy", "k.cfl", "k.hdr"].map(bytes);
  const outputs = ["soft.npy", "hard.npy", "k.cfl", "other.cfl", "x.npy --report k.hdr", "x.npy --report ./y.npy"];
  for (const run of await Promise.all(outputs.map((output) => csalsa(`deblur y.npy --psf k -o ${output}`)))) {
    expect(run).toMatchObject({ code: 2, stderr: expect.stringContaining("would replace the input") });
  }
  expect(["y.npy", "k.cfl", "k.hdr"].map(bytes)).toEqual(before);
});

test("an output that is a link is written through, and keeps its permissions", async () => {
  await save("y.npy", scene([8, 8], 5));
  writeFileSync(path("private.npy"), "old", { mode: 0o600 });
  symlinkSync("private.npy", path("x.npy"));
  await csalsa("convert y.npy -o x.npy");
  expect(lstatSync(path("x.npy")).isSymbolicLink()).toBe(true);
  expect(statSync(path("private.npy")).mode & 0o777).toBe(0o600);
  expect(bytes("private.npy")).toBe(bytes("y.npy"));
});

test("Ctrl-C writes the current estimate and exits 3", async () => {
  await save("y.npy", scene([32, 32], 5));
  const { child, seen, ended } = start(`denoise y.npy ${endless} --explain -o x.npy --report r.json`);
  await until(() => seen.stdout.includes("x-step"));
  child.kill("SIGINT");
  expect((await ended).code).toBe(3);
  expect(json("r.json").status).toBe("cancelled");
  expect((await load("x.npy")).tensor.data.every(Number.isFinite)).toBe(true);
});

test("a reader that has gone costs no result", async () => {
  await save("y.npy", scene([8, 8], 5));
  const { child, ended } = start("denoise y.npy --explain -o x.npy");
  child.stdout.destroy();
  child.stderr.destroy();
  expect((await ended).code).toBe(0);
  expect(existsSync(path("x.npy"))).toBe(true);
});

test("a file's name cannot steer the terminal", async () => {
  expect((await csalsa("info", "\x1b[2J.png")).stderr).toContain("\\x1b[2J.png");
});

test("options become flags, but not within the names of files", () => {
  expect(withTaskFlags("my sigma (1).png: sigma must be 1; turn normalizePsf off", ["my sigma (1).png"])).toBe(
    "my sigma (1).png: --sigma must be 1; give --no-normalize-psf",
  );
});

test("the time limit ends the choice of the radius too, and the estimate is written", async () => {
  await save("y.npy", scene([24, 24], 5));
  const { code, stderr } = await csalsa("ct y.npy --time-limit 0 --explain -q -o x.npy --report r.json");
  expect([code, json("r.json").status]).toEqual([3, "time-limit"]);
  expect(stderr).toContain("during the choice");
  expect((await load("x.npy")).tensor.shape).toEqual([24, 24]);
});
