import { deblur, deblurTask, denoise, leftOutReasons, makePsf, psnr, upscale } from "@csalsa/imaging";
import { describe, expect, test } from "vitest";
import { blurred, filled, largestDifference, mapped, noisy, page, scene, stars, stored } from "./scenes.ts";

const psf = makePsf("gaussian:1.2");
const placesOf = ({ leftOut }, reason) =>
  [...leftOut.data.keys()].filter((i) => leftOutReasons[leftOut.data[i]] === reason);

describe("a white page or a black sky is not damage", () => {
  const [text, sky] = [page(96), stars(96, 1500)];

  test.each([
    ["text on paper at the ceiling", text, 1],
    ["noisy text", text, 4],
    ["text on paper above the ceiling", page(96, 300), 1],
    ["white text on black", page(96, 0, 230), 1],
    ["stars", sky, 1],
    ["stars with clipped cores", stars(96, 5000), 1],
  ])("deblurring %s is no worse for detection, and gets no warning", (_, truth, sigma) => {
    const y = stored(noisy(blurred(truth, psf), sigma));
    const [detected, plain] = [true, false].map((detect) => deblur(y, { psf, quantum: 1, detect }));
    const [after, without, before] = [detected.x, plain.x, y].map((x) => psnr(stored(x), stored(truth)));
    expect(after).toBeGreaterThan(without - 0.1);
    expect(after).toBeGreaterThan(before + 1);
    expect([placesOf(detected, "frame"), detected.warnings]).toEqual([[], []]);
  });

  test.each(["gaussian:0.6", "gaussian:1.2", "motion:7,30"])("stars under %s are not hot pixels", (psf) => {
    const task = deblurTask(noisy(blurred(sky, makePsf(psf)), 1), { psf });
    // A star that the edge cuts off may look like one.
    const inside = (i) => [i % 96, Math.floor(i / 96)].every((place) => place > 0 && place < 95);
    expect(placesOf(task, "hot or dead").filter(inside)).toEqual([]);
  });

  test.each([
    ["text", text],
    ["sharp stars", stars(96, 300)],
  ])("denoising %s is no worse for detection", (_, truth) => {
    const y = stored(noisy(truth, 5));
    const [detected, plain] = [true, false].map((detect) => denoise(y, { quantum: 1, detect }));
    expect(psnr(detected.x, stored(truth))).toBeGreaterThan(psnr(plain.x, stored(truth)) - 0.1);
    expect(largestDifference(detected.x, stored(truth))).toBeLessThan(30);
  });
});

describe("detection", () => {
  const lit = (gain) => mapped(scene([48, 56]), (value, i) => gain * (i % 56 > 44 && i < 56 * 9 ? 500 : value));
  const seen = (gain, ceiling) => stored(noisy(blurred(lit(gain), psf), gain), ceiling);

  test.each([4095, 16383])("finds a ceiling of %i within 16 bits", (ceiling) => {
    const y = seen(ceiling / 255, ceiling);
    const task = deblurTask(Uint16Array.from(y.data), { psf, shape: y.shape });
    const wanted = [...y.data.keys()].filter((i) => y.data[i] === ceiling);
    expect(wanted.length).toBeGreaterThan(50);
    expect(placesOf(task, "clipped")).toEqual(wanted);
  });

  test("is off with `detect: false` or a given ε, but a mask and a given ceiling hold", () => {
    const y = mapped(seen(1, 255), (value, i) => (i === 2200 ? 250 : i % 56 < 4 ? 0 : value));
    const reasonsWith = (options) =>
      new Set([...deblurTask(y, { psf, quantum: 1, ...options }).leftOut.data].map((code) => leftOutReasons[code]));
    expect(reasonsWith({})).toEqual(new Set(["used", "clipped", "hot or dead", "frame"]));
    expect(reasonsWith({ detect: false })).toEqual(new Set(["used"]));
    expect(reasonsWith({ epsilon: 60 })).toEqual(new Set(["used"]));
    const mask = mapped(y, (_, i) => Number(i !== 700));
    expect(reasonsWith({ epsilon: 60, mask, ceiling: 255 })).toEqual(new Set(["used", "masked", "clipped"]));
  });
});

test("upscale enlarges alpha, and hidden colour does not bleed in", () => {
  const alpha = filled([24, 24], (_, column) => Number(column < 12));
  const [dark, bright] = [0, 250].map((hidden) =>
    upscale(
      mapped(noisy(scene([24, 24]), 1), (value, i) => (alpha.data[i] ? value : hidden)),
      { alpha },
    ),
  );
  expect(bright.x).toEqual(dark.x);
  expect(dark.alpha.shape).toEqual([48, 48]);
  expect([...dark.alpha.data.subarray(22, 26)]).toEqual([1, 0.75, 0.25, 0]);
});
