import { execFileSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, expect, test, vi } from "vitest";
import { complexFft, dct, Heap, onHeap, realFft, vectors } from "../src/index.ts";
import { spell } from "../src/spelling.ts";
import { task } from "../src/task.ts";
import { noise } from "./fft-reference.ts";

/** A family with one kernel, `run(begin, end, sums, thread)`, made of the given instructions. */
function familyOf(name, instructions) {
  const sized = (bytes) => [bytes.length, ...bytes];
  const text = (word) => sized([...Buffer.from(word)]);
  const head = [0, 97, 115, 109, 1, 0, 0, 0, 1, ...sized([1, 0x60, 4, 0x7f, 0x7f, 0x7f, 0x7f, 0])];
  const imports = [2, ...sized([1, ...text("env"), ...text("memory"), 2, 1, 0, 0x80, 0x80, 4])];
  const rest = [
    3,
    2,
    1,
    0,
    7,
    ...sized([1, ...text("run"), 0, 0]),
    10,
    ...sized([1, ...sized([0, ...instructions, 0x0b])]),
  ];
  const spelled = spell([...head, ...imports, ...rest]);
  const binary = { text: spelled, sharedFlag: head.length + imports.length - 5 };
  return { name, float64: binary, float32: binary };
}
/** sums[0] = thread */
const tellThread = familyOf("tellThread", [0x20, 2, 0x20, 3, 0xb7, 0x39, 3, 0]);
/** if (thread) unreachable */
const trapOnWorker = familyOf("trapOnWorker", [0x20, 3, 0x04, 0x40, 0x00, 0x0b]);
const manyChunks = (heap, family) => task(heap, family, "run", 20000, 2 ** 20);

/** Returns once a worker has taken a chunk on this heap. The calling thread never yields meanwhile. */
function awaitWorker(heap) {
  const run = manyChunks(heap, tellThread);
  for (const deadline = Date.now() + 20000; run()[0] === 0;) {
    if (Date.now() > deadline) throw new Error("no worker took part");
  }
}

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

test.each(["float64", "float32"])(
  "threads change no bit of a %s result",
  (precision) => {
    const shape = [3, 250, 303];
    const values = noise(2 * 3 * 250 * 303);
    const results = (threads, repeats) => {
      const heap = new Heap(2 ** 26, precision, threads);
      if (threads > 1) awaitWorker(heap);
      const [x, y, z] = [heap.copyOf(values), heap.allocate(values.length), heap.allocate(values.length)];
      const { dot } = vectors(heap, x.length);
      return [complexFft, realFft, dct].map((plan) => {
        const { forward, inverse } = plan(heap, shape, [1, 2]);
        for (let i = 0; i < repeats; i++) {
          forward(x, y.fill(0));
          inverse(y, z.fill(0));
        }
        return Buffer.concat([y, z, Float64Array.of(dot(x, y))].map((array) => new Uint8Array(array.slice().buffer)));
      });
    };
    const expected = results(1, 1);
    for (const threads of [2, 3]) {
      expect(results(threads, 3).map((bytes, i) => bytes.equals(expected[i]))).toEqual([true, true, true]);
    }
  },
  60000,
);

test("workers follow from heap to heap, and come back after being idle", async () => {
  const heaps = [new Heap(2 ** 24, "float64", 2), new Heap(2 ** 24, "float64", 2)];
  for (const heap of [...heaps, ...heaps]) expect(() => awaitWorker(heap)).not.toThrow();
  await sleep(1300);
  expect(() => awaitWorker(heaps[1])).not.toThrow();
}, 60000);

test("a trap on a worker reaches the caller, and the workers go on", () => {
  const heap = new Heap(2 ** 24, "float64", 2);
  const run = manyChunks(heap, trapOnWorker);
  expect(() => {
    for (const deadline = Date.now() + 20000; Date.now() < deadline;) run();
  }).toThrow(WebAssembly.RuntimeError);
  awaitWorker(heap);
}, 60000);

test("the caller does all the work if no worker can start", async () => {
  vi.resetModules();
  const fresh = await import("../src/index.ts");
  const refuse = vi.spyOn(process, "getBuiltinModule").mockImplementation(() => {
    throw new Error("refused");
  });
  const heap = new fresh.Heap(2 ** 24, "float64", 4);
  const x = heap.allocate(300000).fill(2);
  expect(fresh.vectors(heap, x.length).dot(x, x)).toBe(1200000);
  expect(refuse).toHaveBeenCalledWith("node:worker_threads");
});

test("threads are automatic for large work only, and need shared memory", () => {
  const threadsFor = (length, threads) => onHeap(length, { threads }, (heap) => heap.threads);
  vi.spyOn(process.getBuiltinModule("node:os"), "availableParallelism").mockReturnValue(64);
  expect([256, 512, 2048].map((n) => threadsFor(n * n))).toEqual([1, 2, 8]);
  expect([threadsFor(2048 ** 2, 1), threadsFor(16, 3)]).toEqual([1, 3]);
  vi.stubGlobal("SharedArrayBuffer", undefined);
  expect([threadsFor(2048 ** 2), threadsFor(16, 3)]).toEqual([1, 1]);
});

test("threads do not keep a process alive", () => {
  const script = `
    import { Heap, vectors } from "${new URL("../src/index.ts", import.meta.url)}";
    const heap = new Heap(2 ** 24, "float64", 3), x = heap.allocate(2 ** 20).fill(1), { dot } = vectors(heap, x.length);
    for (const end = Date.now() + 300; Date.now() < end; ) dot(x, x);
    console.log(String(dot(x, x)));`;
  const flags = ["--import", "tsx", "--input-type=module", "--eval", script];
  expect(execFileSync(process.execPath, flags, { encoding: "utf8", timeout: 50000 })).toBe("1048576\n");
}, 60000);
