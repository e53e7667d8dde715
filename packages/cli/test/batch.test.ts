import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { uniformStream } from "@csalsa/core";
import { denoise } from "@csalsa/imaging";
import { expect, test } from "vitest";
import { BatchReportCodec } from "../../jobs/src/request/report.ts";
import { harness, scene, until } from "./harness.ts";

const { csalsa, start, save, load, json, bytes, path } = harness();
const visible = (folder) =>
  existsSync(path(folder))
    ? readdirSync(path(folder))
        .filter((name) => name[0] !== ".")
        .sort()
    : [];

async function saveMany(count, shape = [16, 16]) {
  const names = Array.from({ length: count }, (_, i) => `${String(i).padStart(2, "0")}.npy`);
  await Promise.all(names.map((name, i) => save(`in/${name}`, scene(shape, 5, i + 1))));
  return names;
}

test("one bad file does not stop the rest", async () => {
  const names = await saveMany(3);
  writeFileSync(path("in/01-bad.png"), "no picture");
  writeFileSync(path("in/notes.md"), "no input");
  const { code, stderr } = await csalsa("denoise in --out-dir out --workers 2 --memory 2G --report r.json");
  expect(code).toBe(2);
  expect(stderr).toMatch(/in\/01-bad.png: [^]*3 converged, 1 failed/);
  expect(visible("out")).toEqual(names);
  expect((await load("out/02.npy")).tensor).toEqual(denoise(scene([16, 16], 5, 3)).x);
  expect(BatchReportCodec.decode(json("r.json"))._tag).toBe("Right");
});

test("a rerun skips only what has the same input, settings and output", async () => {
  await saveMany(3);
  async function skipped(flags) {
    await csalsa(`denoise in --out-dir out --workers 1 --report r.json ${flags}`);
    return json("r.json").results.map((result) => result.skipped);
  }
  await skipped("--sigma 5");
  await save("in/00.npy", scene([16, 16], 5, 9));
  writeFileSync(path("out/01.npy"), "spoilt");
  expect(await skipped("--sigma 5 -q")).toEqual([false, false, true]);
  expect(await skipped("--sigma 4")).toEqual([false, false, false]);
  expect(await skipped("--sigma 4 --force")).toEqual([false, false, false]);
});

test("inputs that would share an output, or be replaced by it, are refused before anything starts", async () => {
  await Promise.all(["a/x.npy", "a/y.npy", "b/y.npy"].map((name) => save(name, scene([8, 8]))));
  const [shared, replaced] = await Promise.all([csalsa("denoise a b --out-dir out"), csalsa("denoise a --out-dir a")]);
  expect(shared).toMatchObject({ code: 2, stderr: expect.stringContaining("both a/y.npy and b/y.npy") });
  expect(replaced).toMatchObject({ code: 2, stderr: expect.stringContaining("would replace the input") });
  expect(existsSync(path("out"))).toBe(false);
});

test("shards share the inputs out", async () => {
  await saveMany(5);
  await Promise.all([1, 2].map((i) => csalsa(`denoise in --out-dir out${i} --workers 1 --format tif --shard ${i}/2`)));
  expect([visible("out1"), visible("out2")]).toEqual([
    ["00.tif", "02.tif", "04.tif"],
    ["01.tif", "03.tif"],
  ]);
});

test("a batch killed at random moments leaves no partial output, and its rerun completes it", async () => {
  const names = await saveMany(40, [64, 64]);
  await csalsa("denoise in --out-dir whole --workers 1");
  const [random, line] = [uniformStream(8), "denoise in --out-dir out --workers 2 --memory 2G"];
  for (let round = 0; round < 3; round++) {
    const target = Math.min(visible("out").length + 1 + 5 * random(), names.length);
    const { child, ended } = start(line);
    await until(() => visible("out").length >= target);
    await sleep(10 * random());
    child.kill("SIGKILL");
    await ended;
    for (const name of visible("out")) expect(bytes(`out/${name}`)).toBe(bytes(`whole/${name}`));
  }
  expect(await csalsa(line)).toMatchObject({ code: 0, stderr: expect.stringContaining("skipped") });
  expect(readdirSync(path("out")).sort()).toEqual([".csalsa", ...names]);
  for (const name of names) expect(bytes(`out/${name}`)).toBe(bytes(`whole/${name}`));
});

test("one problem gives the same file alone and in a batch, and is left to the first shard", async () => {
  await saveMany(1);
  const other = await csalsa("denoise in/00.npy --shard 2/2 -o alone.npy");
  expect(other).toMatchObject({ code: 0, stderr: expect.stringContaining("the first shard solves") });
  expect(existsSync(path("alone.npy"))).toBe(false);
  await Promise.all([csalsa("denoise in/00.npy --shard 1/2 -o alone.npy"), csalsa("denoise in --out-dir out")]);
  expect(bytes("alone.npy")).toBe(bytes("out/00.npy"));
});
