import { expect, test, vi } from "vitest";
import { Heap, vectors } from "../src/index.ts";
import { bytesOf, spell } from "../src/spelling.ts";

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
