import { realSpace, zeros } from "@csalsa/core";
import fc from "fast-check";
import { expect, test } from "vitest";
import { addInto, overlapOf, within } from "../src/files/blocks.ts";
import { coreOf, coresOf, extentOf, neighboursOf, scaledTo, supportOf, weigh } from "../src/tiles/geometry.ts";

const cuts = fc
  .record({
    length: fc.integer({ min: 1, max: 24 }),
    halo: fc.constantFrom(0, 2, 4),
    more: fc.integer({ min: 0, max: 6 }),
  })
  .map(({ length, halo, more }) => ({ length, halo, step: Math.max(1, halo + more) }));
const ones = (shape) => ({ ...zeros(realSpace(shape)), data: zeros(realSpace(shape)).data.fill(1) });

test("on any grid, the neighbours' weights sum to one, and stay within what each solved", () => {
  const property = fc.property(
    fc.array(cuts, { minLength: 1, maxLength: 3 }),
    fc.constantFrom(1, 3),
    (given, factor) => {
      const shape = given.map(({ length }, axis) => (axis ? length : length * factor));
      const tiling = scaledTo(given, shape);
      const total = zeros(realSpace(shape));
      for (const index of coresOf(tiling).keys()) {
        for (const other of neighboursOf(tiling, index)) {
          const shared = overlapOf(coreOf(tiling, index), supportOf(tiling, other));
          const extent = extentOf(tiling, other);
          const { start } = within(extent, shared);
          if (start.some((at, axis) => at < 0 || at + shared.shape[axis] > extent.shape[axis])) return false;
          const block = ones(shared.shape);
          weigh(tiling, other, shared.start, block);
          addInto(total, shared.start, block);
        }
      }
      return total.data.every((sum) => Math.abs(sum - 1) < 1e-12);
    },
  );
  fc.assert(property, { seed: 8, numRuns: 60 });
});

test("a part hands over smoothly, in the middle half of the overlap", () => {
  const block = ones([16]);
  weigh([{ length: 24, step: 8, halo: 4 }], 0, [0], block);
  const expected = [...Array(10).fill(1), 0.962, 0.691, 0.309, 0.038, 0, 0];
  expect([...block.data].map((weight) => Number(weight.toFixed(3)))).toEqual(expected);
});
