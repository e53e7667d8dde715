import { deblur, makePsf } from "@csalsa/imaging";
import { expect, test } from "vitest";
import { blurred, mapped, noisy, scene } from "./scenes.ts";

const psf = makePsf("disk:3");
const y = noisy(blurred(scene([64, 72]), psf), 1);
const saying = (words) => [expect.stringMatching(words)];

test.each([{}, { boundary: "reflect" }, { regularizer: "haar" }, { strength: 3 }])(
  "a right model gets no warning with %j",
  (options) => expect(deblur(y, { psf, ...options }).warnings).toEqual([]),
);

test("nor does a blank picture, or one with signed values", () => {
  const blank = noisy(
    mapped(y, () => 0),
    1,
  );
  for (const picture of [blank, mapped(y, (value) => value - 100)])
    expect(deblur(picture, { psf }).warnings).toEqual([]);
});

test.each([
  [{ psf: "disk:5" }, /leaves the range.*kernel that is too large/],
  [{ boundary: "periodic" }, /does not fit.*edges that are not periodic/],
  [{ sigma: 0.5 }, /does not fit.*more noise than was assumed/],
])("a model that is wrong by %j is named", (options, words) => {
  expect(deblur(y, { psf, ...options }).warnings).toEqual(saying(words));
});

test("noise that was fitted shows in the residual, though the result stays near the range", () => {
  const { warnings } = deblur(y, { psf, sigma: 0.7 });
  expect(warnings).toEqual(saying(/^the residual holds details/));
});

test("a hot pixel that was taken as data is named", () => {
  const hot = mapped(y, (value, i) => (i === 1500 ? 250 : value));
  expect(deblur(hot, { psf, detect: false }).warnings).toEqual(saying(/A few pixels fit far worse/));
  expect(deblur(hot, { psf }).warnings).toEqual([]);
});

test("an early estimate is not judged", () => {
  expect(deblur(y, { psf: "disk:5", maxIterations: 5 }).warnings).toEqual([]);
});
