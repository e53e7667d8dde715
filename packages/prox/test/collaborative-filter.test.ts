import { applyProx, complexSpace, identity, randomTensor, realSpace, scale, sizeOf } from "@csalsa/core";
import { patchGroups } from "@csalsa/operators";
import { expect, test } from "vitest";
import { cosine, naiveGroups, naiveTransform, pixelsOf } from "../../operators/test/patches.ts";
import { collaborativeFilter } from "../src/index.ts";

const SEARCH = { groupSize: 4, radius: 4, step: 3 };
const largestDifference = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);

/** The DCT across the channels, or its inverse. */
function mixed(data, channels, pixels, inverse) {
  return data.map((_, at) => {
    const own = Math.floor(at / pixels) % channels;
    let sum = 0;
    for (let c = 0; c < channels; c++) {
      sum += data[at + (c - own) * pixels] * (inverse ? cosine(c, own, channels) : cosine(own, c, channels));
    }
    return sum;
  });
}

function naiveFilter(x, groups, judged, gainOf) {
  const [pixels, size] = [sizeOf(x.shape.slice(-2)), sizeOf(x.shape)];
  const parts = x.field === "complex" ? [0, size] : [0];
  const [values, judges] = [x, judged].map(({ data }) => mixed(data, size / pixels, pixels, false));
  const [sums, weights] = [values.map(() => 0), values.map(() => 0)];
  for (let channel = 0; channel < size; channel += pixels) {
    for (const group of groups) {
      const places = parts.map((part) => pixelsOf(group, x.shape.at(-1)).map((pixel) => part + channel + pixel));
      const [own, seen] = [values, judges].map((all) => places.map((each) => naiveTransform(each.map((i) => all[i]))));
      const gains = own[0].map((_, k) => (k === 0 ? 1 : gainOf(Math.hypot(...seen.map((part) => part[k])))));
      const weight = 1 / Math.hypot(...gains) ** 2;
      places.forEach((each, part) => {
        const shrunk = own[part].map((value, k) => value * gains[k]);
        naiveTransform(shrunk, true).forEach((value, k) => {
          sums[each[k]] += weight * value;
          weights[each[k]] += weight;
        });
      });
    }
  }
  const means = sums.map((sum, i) => sum / weights[i]);
  return mixed(means, size / pixels, pixels, true);
}

test.each([realSpace([17, 23]), realSpace([3, 13, 12]), complexSpace([2, 12, 15])])(
  "on $field $shape it shrinks each group, and takes the weighted mean",
  (space) => {
    const [guide, x, pilot] = [1, 2, 3].map((seed) => randomTensor(space, seed));
    const [groups, naive] = [patchGroups(space, { guide, ...SEARCH }), naiveGroups(guide, SEARCH)];
    const hard = collaborativeFilter(groups, { weight: 0.5, threshold: 2 });
    const thresholded = naiveFilter(x, naive, x, (size) => Number(size > 2 * Math.sqrt(0.5 * 0.6)));
    expect(largestDifference(applyProx(hard, x, 0.6).data, thresholded)).toBeLessThan(1e-12);
    const [wiener, expected] = [
      collaborativeFilter(groups, { pilot }),
      naiveFilter(x, naive, pilot, (size) => size ** 2 / (size ** 2 + 0.6)),
    ];
    expect(largestDifference(applyProx(wiener, x, 0.6).data, expected)).toBeLessThan(1e-12);
    expect(largestDifference(applyProx(wiener, x, 0.6, { precision: "float32" }).data, expected)).toBeLessThan(1e-5);
    expect(applyProx(hard, x, 0).data).toEqual(x.data);
  },
);

test("threads change no bit of the matches or of the filter", () => {
  const space = realSpace([150, 170]);
  const x = randomTensor(space);
  const [alone, shared] = [1, 2].map(
    (threads) => applyProx(collaborativeFilter(patchGroups(space, { guide: x, radius: 8 })), x, 0.3, { threads }).data,
  );
  expect(largestDifference(alone, shared)).toBe(0);
});

test("it refuses other operators, and a pilot of another shape", () => {
  const space = realSpace([16, 16]);
  const groups = patchGroups(space, { guide: randomTensor(space) });
  for (const op of [identity(space), scale(2, groups)]) {
    expect(() => collaborativeFilter(op)).toThrow(/takes the result of patchGroups/);
  }
  expect(() => collaborativeFilter(groups, { pilot: randomTensor(realSpace([16, 17])) })).toThrow(/the pilot must be/);
});
