import { expect, test, vi } from "vitest";
import { Heap, vectors } from "../src/index.ts";
import { bytesOf, spell, swapPrecisions } from "../src/spelling.ts";

test("every byte survives its spelling", () => {
  const bytes = Uint8Array.from({ length: 256 }, (_, i) => i);
  expect(bytesOf(spell(bytes))).toEqual(bytes);
});

test("kernels load without Node's Buffer, as in a browser", () => {
  const heap = new Heap(2 ** 16);
  vi.stubGlobal("Buffer", undefined);
  try {
    expect(vectors(heap, 3).dot(heap.copyOf([1, 2, 3]), heap.copyOf([4, 5, 6]))).toBe(32);
  } finally {
    vi.unstubAllGlobals();
  }
});

test("swapping the precisions twice gives every pair of bytes back", () => {
  const bytes = Uint8Array.from({ length: 3 * 256 }, (_, i) => (i % 3 === 1 ? Math.floor(i / 3) : 0xfd));
  const once = swapPrecisions(bytes.slice());
  expect(once).not.toEqual(bytes);
  expect(swapPrecisions(once)).toEqual(bytes);
});
