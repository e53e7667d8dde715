import { identity, spaceOf } from "@csalsa/core";
import { cropsOf, deblur, denoise, denoiseTask, makePsf, psnr } from "@csalsa/imaging";
import { gradient } from "@csalsa/operators";
import { l21, l2Ball, squaredL2 } from "@csalsa/prox";
import { chooseRadius, minimize, solve, term } from "@csalsa/solvers";
import { describe, expect, test } from "vitest";
import { blurred, filled, noisy, scene } from "./scenes.ts";

const truth = scene([64, 64]);
const y = noisy(truth, 8);
const prior = term(l21(), gradient(spaceOf(y)));
const within = (radius: number) => minimize(prior, term(l2Ball({ center: y, radius })));

describe("chooseRadius", () => {
  const best = Math.max(...[0.8, 0.85, 0.9, 0.95, 1].map((share) => psnr(solve(within(share * 8 * 64)).x, truth)));

  test.each([100, 500, 2500])("comes near the best radius, and finds σ, from a guess of %d", (guess) => {
    const { problem, start, sigma } = chooseRadius(within(guess));
    expect(psnr(solve(problem, { start }).x, truth)).toBeGreaterThan(best - 0.5);
    expect(Math.abs(sigma / 8 - 1)).toBeLessThan(0.1);
  });

  test("repeats, and its weight gives its radius", () => {
    const { radius, weight } = chooseRadius(within(500));
    expect(chooseRadius(within(500)).radius).toBe(radius);
    expect(solve(minimize(prior, term(squaredL2({ center: y, weight })))).residual / radius).toBeCloseTo(1, 1);
  });

  test("keeps a floor and a limit", () => {
    const floored = chooseRadius(within(500), { noiseFloor: 9 });
    expect(floored.sigma).toBeGreaterThanOrEqual(9);
    expect(floored.radius).toBeGreaterThan(chooseRadius(within(500)).radius);
    expect(chooseRadius(within(500), { timeLimit: 0 }).stopped).toBe("time-limit");
  });

  test("refuses a problem without a ball or a guess", () => {
    expect(() => chooseRadius(minimize(prior, term(l21(), identity(spaceOf(y)))))).toThrow("needs one l2Ball");
    expect(() => chooseRadius(within(0))).toThrow("first guess");
  });
});

describe("a task", () => {
  test("gains from bestRadius at a known σ", () => {
    const result = denoise(y, { sigma: 8, bestRadius: true });
    expect(result.sigma).toBeCloseTo(8);
    expect(psnr(result.x, truth)).toBeGreaterThan(psnr(denoise(y, { sigma: 8 }).x, truth) + 0.5);
    expect(() => denoiseTask(y, { epsilon: 1, bestRadius: true })).toThrow("not both");
  });

  test("converges at any strength, to a radius that grows with it", () => {
    const data = noisy(blurred(truth, makePsf("disk:2")), 2);
    const results = [0.3, 0.65, 1, 3].map((strength) => deblur(data, { psf: "disk:2", strength }));
    expect(results.map(({ status }) => status)).toEqual(results.map(() => "converged"));
    results.slice(1).forEach(({ epsilon }, i) => expect(epsilon).toBeGreaterThan(results[i].epsilon));
  });

  test("keeps a small object that all of its crops miss", () => {
    const shape = [480, 480];
    const spot = filled(shape, (row, column) => (row < 14 && row > 7 && column < 14 && column > 7 ? 140 : 100));
    expect(cropsOf(shape, [0, 1], [1, 1]).every(({ start }) => Math.max(...start) > 14)).toBe(true);
    const { x, notes } = denoise(noisy(spot, 5), { maxIterations: 20 });
    expect(notes.join()).toContain("crops");
    expect(x.data[11 * 480 + 11]).toBeGreaterThan(128);
  });
});
