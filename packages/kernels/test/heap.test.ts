import { afterEach, expect, test, vi } from "vitest";
import {
  complexFft,
  dct,
  Heap,
  HeapExhausted,
  MAX_HEAP_BYTES,
  onHeap,
  realFft,
  vectors,
  withHeap,
} from "../src/index.ts";
import { largestDifference, noise } from "./fft-reference.ts";

afterEach(() => vi.restoreAllMocks());

/** Makes the system refuse memories of more than `bytes`. */
function limitMemory(bytes) {
  const { Memory } = WebAssembly;
  vi.spyOn(WebAssembly, "Memory").mockImplementation(function (options) {
    if (options.initial * 65536 > bytes) throw new RangeError("could not allocate memory");
    return new Memory(options);
  });
}

test("arrays start as zeros, also where earlier arrays and scratch stood", () => {
  const heap = new Heap(2 ** 16);
  heap.allocate(3000).fill(1);
  heap.scratch(3000).take().fill(2);
  heap.clear();
  expect(heap.allocate(8000).every((value) => value === 0)).toBe(true);
  expect(() => heap.allocate(1000)).toThrow(HeapExhausted);
});

test("plans of one shape share their tables, until the heap is cleared", () => {
  const heap = new Heap(2 ** 22);
  dct(heap, [60, 101], [0, 1]);
  const used = heap.usedBytes;
  dct(heap, [60, 101], [0, 1]);
  expect(heap.usedBytes).toBe(used);

  heap.clear();
  const [x, y] = [heap.allocate(6060).fill(1), heap.allocate(6060)];
  dct(heap, [60, 101], [0, 1]).forward(x, y);
  expect(y[0]).toBeCloseTo(Math.sqrt(6060), 10);
});

test.each([1, 2])("kernels work across the 2 GiB mark and at the top of 4 GiB, on %i threads", (threads) => {
  const shape = [202, 420];
  const values = noise(2 * 202 * 420);
  const results = (heap, skipped) => {
    heap.allocateBytes(skipped);
    const [x, y] = [heap.copyOf(values), heap.allocate(values.length)];
    const top = heap.scratch(values.length).take();
    return [complexFft, realFft, dct].flatMap((plan) => {
      const { forward, inverse } = plan(heap, shape, [0, 1]);
      forward(x, y);
      inverse(y, top);
      return [...y, ...top, vectors(heap, x.length).dot(x, top)];
    });
  };
  const high = results(new Heap(MAX_HEAP_BYTES, "float64", threads), 2 ** 31 - 300000);
  expect(largestDifference(high, results(new Heap(2 ** 24), 0))).toBe(0);
});

test("work that outgrows its heap starts again on a larger one", () => {
  expect(onHeap(1, {}, (heap) => heap.allocate(2 ** 23).length)).toBe(2 ** 23);
  const scratch = onHeap(1, {}, (heap) => [heap.scratch(2 ** 24), heap.scratch(2 ** 24)]);
  expect(scratch.map(({ take }) => take().length)).toEqual([2 ** 24, 2 ** 24]);
  expect(() => onHeap(1, {}, (heap) => heap.allocate(2 ** 30))).toThrow(/at least 8\.0 GiB/);
});

test("when the system refuses memory, a smaller heap is tried before giving up", () => {
  limitMemory(2 ** 26);
  const options = { precision: "float32", threads: 1 };
  expect(() => new Heap(2 ** 27)).toThrow(HeapExhausted);
  expect(onHeap(2 ** 22, options, (heap) => heap.allocate(2 ** 22).length)).toBe(2 ** 22);
  expect(() => onHeap(2 ** 22, options, (heap) => heap.allocate(2 ** 25))).toThrow(HeapExhausted);
});

test("a thousand jobs reuse one heap, even if they throw", () => {
  const heaps = new Set();
  const work = (heap) => {
    heaps.add(heap);
    throw new Error("bad input");
  };
  for (let i = 0; i < 500; i++) {
    expect(() => withHeap(1000, {}, work)).toThrow("bad input");
    withHeap(1000, {}, (heap) => heaps.add(heap));
  }
  expect(heaps.size).toBe(1);
});

test("nested jobs get heaps of their own, and small work no huge one", () => {
  const options = { threads: 1 };
  expect(withHeap(1, options, (outer) => withHeap(1, options, (inner) => inner !== outer))).toBe(true);
  const huge = withHeap(2 ** 21, options, (heap) => heap.capacity);
  expect(onHeap(1, options, (heap) => heap.capacity)).toBeLessThan(huge / 2);
});

test("forgets what temporary work allocated, and hands that memory out zeroed", () => {
  const heap = new Heap(2 ** 20);
  const table = heap.once("lasting", () => heap.allocate(4).fill(1));
  const offset = heap.temporarily(() => heap.once("passing", () => heap.allocate(100).fill(7)).byteOffset);
  const next = heap.once("passing", () => heap.allocate(100));
  expect([next.byteOffset, Math.max(...next)]).toEqual([offset, 0]);
  expect(heap.once("lasting", () => undefined)).toBe(table);
});

test("a lent array serves one scratch array of about its size at a time, and only while it is lent", () => {
  const heap = new Heap(2 ** 16);
  const idle = heap.allocate(100);
  const [first, second, small, large] = [100, 90, 10, 101].map((length) => heap.scratch(length));
  const borrows = (scratch) => {
    const { byteOffset } = scratch.take();
    scratch.release();
    return byteOffset === idle.byteOffset;
  };
  heap.lending(idle, () => {
    expect([first, second, small, large].map(borrows)).toEqual([true, true, false, false]);
    first.take();
    expect(borrows(second)).toBe(false);
    first.release();
    expect(borrows(second)).toBe(true);
  });
  expect(borrows(first)).toBe(false);
});
