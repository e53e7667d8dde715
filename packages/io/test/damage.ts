import { InputError, lengthOf } from "@csalsa/core";
import fc from "fast-check";
import { expect } from "vitest";
import { decode, type DecodeOptions } from "../src/index.ts";

/** Copies with a few bytes overwritten, often by extremes, and sometimes cut short. */
function damagedCopies(bytes: Buffer) {
  const place = fc.noBias(fc.nat(bytes.length - 1));
  const value = fc.oneof(fc.constantFrom(0, 1, 127, 128, 255), fc.noBias(fc.nat(255)));
  const changes = fc.array(fc.tuple(place, value), { maxLength: 4 });
  return fc.tuple(changes, fc.oneof(place, { arbitrary: fc.constant(bytes.length), weight: 4 })).map(([list, end]) => {
    const copy = Buffer.from(bytes);
    for (const [at, byte] of list) copy[at] = byte;
    return copy.subarray(0, end);
  });
}

export async function outcomeOf(bytes: Buffer, options?: DecodeOptions) {
  try {
    const { tensor } = await decode(bytes, options);
    expect(tensor.data.length).toBe(lengthOf(tensor));
    return tensor;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return "refused";
  }
}

export function forDamaged(bytes: Buffer, check: (copy: Buffer) => Promise<unknown>, numRuns = 300) {
  const property = fc.asyncProperty(damagedCopies(bytes), async (copy) => void (await check(copy)));
  return fc.assert(property, { seed: 5, numRuns });
}
