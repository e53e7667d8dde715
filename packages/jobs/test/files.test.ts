import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { complexTensor } from "@csalsa/core";
import { decode, encode } from "@csalsa/io";
import { afterEach, beforeEach, expect, test } from "vitest";
import { Gate } from "../src/batch/gate.ts";
import { cut } from "../src/files/blocks.ts";
import { writeNpyBlocks } from "../src/files/npy-blocks.ts";
import { openStored } from "../src/files/stored.ts";
import { coresOf } from "../src/tiles/geometry.ts";
import { parseReport } from "../src/request/report.ts";

let folder;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), "csalsa-"))));
afterEach(() => rmSync(folder, { recursive: true }));

const shape = [3, 4, 5];
const array = complexTensor(shape, [...Array(60).keys()], [...Array(60).keys()].reverse());
const boxes = coresOf(shape.map((length) => ({ length, step: 2, halo: 0 })));

test("a box is cut by its indices", () => {
  expect([...cut(array, { start: [2, 1, 3], shape: [1, 2, 1] }).data]).toEqual([48, 53, 11, 6]);
});

test.each(["False", "True "])("boxes of a .npy file with fortran_order %s are those of the whole", async (order) => {
  const { bytes } = (await encode(array, "npy", { sampleType: "float32" })).files[0];
  const file = Buffer.from(Buffer.from(bytes).toString("latin1").replace("False", order), "latin1");
  writeFileSync(join(folder, "a.npy"), file);
  const [stored, { tensor }] = [await openStored(join(folder, "a.npy")), await decode(file)];
  expect(stored.streamed).toBe(true);
  for (const box of boxes) expect(stored.read(box)).toEqual(cut(tensor, box));
});

test("a .npy file written in blocks equals one written at once, and a failure leaves it as it was", async () => {
  const file = { path: join(folder, "a.npy"), field: "complex", shape } as const;
  await writeNpyBlocks(file, boxes, (box) => cut(array, box));
  const failing = writeNpyBlocks(file, boxes, (box, index) => (index < 3 ? cut(array, boxes[0]) : Promise.reject(box)));
  await expect(failing).rejects.toBe(boxes[3]);
  expect(new Uint8Array(readFileSync(file.path))).toEqual((await encode(array, "npy")).files[0].bytes);
  expect(readdirSync(folder)).toEqual(["a.npy"]);
});

test("a stored report of version 1 is read, and another version is refused", () => {
  const text = readFileSync(new URL("report-version-1.json", import.meta.url), "utf8");
  expect(parseReport(text)).toEqual(JSON.parse(text));
  expect(parseReport(text.replace(/"residual": [^,]+/, '"residual": null')).residual).toBeNaN();
  expect(() => parseReport(text.replace('"version": 1', '"version": 2'))).toThrow("version must be 1, but is 2");
});

test("the gate keeps within its places and bytes, yet lets in what is too large for it", async () => {
  const [gate, inside, seen] = [new Gate(2, 10), new Set(), []];
  async function stay(bytes) {
    seen.push([...inside.add(bytes)]);
    await new Promise((resolve) => setTimeout(resolve));
    inside.delete(bytes);
  }
  await Promise.all([1, 2, 9, 20, 3].map((bytes) => gate.pass(bytes, () => stay(bytes))));
  expect(seen).toEqual([[1], [1, 2], [9], [20], [3]]);
});
