import { expect, test } from "vitest";
import { runBatch } from "../src/batch/batch.ts";

test.each([
  { width: 1, local: true, bytes: 10, each: 2 },
  { width: 2, local: true, bytes: 10, each: 4 },
  { width: 2, local: true, bytes: 60, each: 2 },
  { width: 512, local: false, bytes: 10, each: 12 },
])("six parts share a limit of 12 s by how many run at once: %o", async ({ width, local, bytes, each }) => {
  const split = { key: "0".repeat(16), tiling: [{ length: 6, step: 1, halo: 0 }], bytes, notes: [] };
  const replies = { start: { kind: "split", split }, part: { kind: "stored" }, join: { kind: "failed", message: "" } };
  const limits = [];
  async function run({ kind, job }) {
    if (kind === "part") limits.push(job.settings.timeLimit);
    return replies[kind];
  }
  const job = { task: "denoise", input: "y.npy", output: "x.npy", settings: { timeLimit: 12 } } as const;
  const runner = { width, local, run, close: async () => {} };
  await runBatch([job], { runner, memory: 100, stamp: false, signal: new AbortController().signal });
  expect(limits).toEqual(Array(6).fill(each));
});
