import { tensor } from "@csalsa/core";
import { expect, test } from "vitest";
import { centerPsf, deblurTask, makePsf, upscaleTask } from "../src/index.ts";

/** As `ifftshift` leaves it, after padding to this size. */
function inCorners({ shape: [rows, columns], data }, height = rows, width = columns) {
  const values = new Float64Array(height * width);
  data.forEach((tap, i) => {
    const [down, across] = [Math.floor(i / columns) - (rows >> 1), (i % columns) - (columns >> 1)];
    values[((down + height) % height) * width + ((across + width) % width)] = tap;
  });
  return tensor([height, width], values);
}
const row = (...taps) => tensor([1, taps.length], taps);
const drawn = (side, tap) =>
  tensor(
    [side, side],
    Array.from({ length: side * side }, (_, i) => tap(Math.floor(i / side) - (side >> 1), (i % side) - (side >> 1))),
  );
const shake = tensor([3, 5], [1, 2, 0, 0, 0, 0, 3, 1, 0, 0, 0, 0, 4, 2, 1]);
const ring = drawn(9, (y, x) => Number(Math.abs(Math.hypot(y, x) - 3.7) < 0.6));

test.each([
  ["a disk", makePsf("disk:3"), 32, 32],
  ["a disk that fills its array", makePsf("disk:3")],
  ["a Gaussian in an odd oblong", makePsf("gaussian:1"), 21, 15],
  ["a level line", makePsf("box:1,7"), 16, 16],
  ["a lopsided shake", shake, 24, 25],
  ["a ring", ring, 64, 64],
])("%s in the corners is moved to the middle", (_, kernel, height?, width?) => {
  expect(centerPsf(inCorners(kernel, height, width), 2)).toEqual({
    kernel,
    notes: [expect.stringContaining("corners")],
    warnings: [],
  });
});

test.each([
  ["a box", makePsf("box:9")],
  ["a diagonal line", makePsf("motion:21,45")],
  ["a ring", ring],
  ["a shake", shake],
  ["a vibration", row(5, 2, 1, 1, 1, 2, 5)],
  ["an afterglow", row(16, 11, 8, 5, 4, 3, 2)],
  ["a single tap", row(1)],
])("%s stays as it is, without a word", (_, kernel) => {
  expect(centerPsf(kernel, 2)).toEqual({ kernel, notes: [], warnings: [] });
});

test.each([
  ["a double exposure", row(1, 0, 0, 0, 0, 0, 0, 0, 1)],
  ["a short kernel", row(2, 1, 1)],
  ["a kernel that was padded behind", drawn(33, (y, x) => Number(y < -13 && x < -13))],
])("%s stays, with a warning that the origin ends", (_, kernel) => {
  expect(centerPsf(kernel, 2)).toEqual({ kernel, notes: [], warnings: [expect.stringContaining("psfOrigin")] });
  expect(centerPsf(kernel, 2, "center")).toEqual({ kernel, notes: [], warnings: [] });
});

test("each channel's kernel is moved alike, and the tasks pass on what was said", () => {
  const taps = [...inCorners(shake, 24, 25).data];
  const { kernel } = centerPsf(tensor([2, 24, 25], [...taps, ...taps.map((tap) => 2 * tap)]), 2);
  expect(kernel).toEqual(tensor([2, 3, 5], [...shake.data, ...shake.data.map((tap) => 2 * tap)]));
  for (const task of [deblurTask, upscaleTask]) {
    expect(task(ring, { psf: row(2, 1, 1), sigma: 1 }).warnings).toEqual([expect.stringContaining("corners")]);
    expect(task(ring, { psf: row(2, 1, 1), sigma: 1, psfOrigin: "corner" }).warnings).toEqual([]);
    expect(() => task(ring, { psf: shake, psfOrigin: "top" as never })).toThrow(/psfOrigin/);
  }
});
