import { apply, convolution, deblur, denoise, epsilonFor, makePsf, randomTensor, realSpace, tensor } from "csalsa";
import { describe, expect, it } from "vitest";
import { CLIPPED, MASKED, USED } from "../src/model/left-out.ts";
import { anchorsOf } from "../src/screen/anchors.ts";

describe("anchors", () => {
  it("are the clipped values with nothing else within twice the kernel's reach, in each channel", () => {
    const shape = [2, 21, 26];
    const codes = Uint8Array.from(randomTensor(realSpace(shape), 3).data, (value) =>
      value > 2.5 ? USED : value < -2.7 ? MASKED : CLIPPED,
    );
    const kernel = tensor([1, 3, 5], new Float64Array(15));
    const expected = codes.map((_, i) => {
      const [plane, row, column] = [Math.floor(i / 546), Math.floor(i / 26) % 21, i % 26];
      const near = (k) => Math.abs(Math.floor(k / 26) - row) <= 2 && Math.abs((k % 26) - column) <= 4;
      return Number(codes.subarray(546 * plane, 546 * (plane + 1)).every((code, k) => code === CLIPPED || !near(k)));
    });
    expect(new Set(expected).size).toBe(2);
    expect(anchorsOf({ y: { shape }, channels: true, codes }, { kernel })).toEqual(expected);
  });

  const space = realSpace([3, 96, 120]);
  const isSky = (i) => Math.floor(i / 120) % 96 < 50 + 12 * Math.sin((i % 120) / 14);
  const noise = randomTensor(space, 5).data;
  const truth = tensor(
    space.shape,
    noise.map((_, i) => (isSky(i) ? 330 : 60 + 40 * (Math.floor((i % 120) / 17) % 3))),
  );
  const soft = apply(convolution(space, makePsf("box:5"), { boundary: "reflect", axes: [1, 2] }), truth);
  const y = tensor(
    space.shape,
    soft.data.map((value, i) => Math.min(255, Math.round(value + noise[i]))),
  );

  it.each([
    ["deblur", () => deblur(y, { psf: "box:5", channels: true, sigma: 1 })],
    ["denoise", () => denoise(y, { channels: true, sigma: 1 })],
  ])("let %s settle a wide clipped sky, and have no share of ε", (_, run) => {
    const { status, iterations, epsilon, leftOut, x } = run();
    const used = leftOut.data.filter((code) => code === USED).length;
    expect(used).toBeLessThan(0.6 * y.data.length);
    expect([status, iterations < 80]).toEqual(["converged", true]);
    expect(epsilon).toBeCloseTo(epsilonFor(1, used), 6);
    expect(Math.min(...x.data.subarray(0, 20 * 120))).toBeGreaterThanOrEqual(255);
  });
});
