import { explain, solve } from "csalsa";
import { expect, test } from "vitest";
import { COUPLED, smallPicture } from "../src/coupled.ts";

/** By CVXOPT. `pnpm bench coupled-optima` prints them. */
const OPTIMA = {
  "TGV denoising": 3887.1814,
  "TGV deblurring": 2009.4221,
  "Cartoon plus texture": 2973.8331,
  "Low rank plus sparse": 1373.5187,
  "Deblurring with outliers": 2958.6047,
  "Three shifted frames": 2259.1462,
};

test.each(Object.entries(COUPLED))("%s reaches the optimum of an interior-point method", (name, make) => {
  const problem = make(smallPicture(), (op) => op);
  expect(explain(problem)).toMatch(/kept inside the x-step[^]*x-step: exact/);
  const { status, iterations, objective, lowerBound } = solve(problem);
  expect(status).toBe("converged");
  expect(iterations).toBeLessThanOrEqual(200);
  expect(Math.abs(objective / OPTIMA[name] - 1)).toBeLessThan(0.003);
  expect(lowerBound).toBeLessThanOrEqual(OPTIMA[name] * (1 + 1e-6));
  expect(lowerBound).toBeGreaterThan(0.8 * OPTIMA[name]);
});
