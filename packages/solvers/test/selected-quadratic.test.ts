import { complexSpace, compose, randomTensor } from "@csalsa/core";
import { coilSensitivities, fft, gradient, mask } from "@csalsa/operators";
import { l21, squaredL2 } from "@csalsa/prox";
import { explain, minimize, solve, term } from "@csalsa/solvers";
import { expect, test } from "vitest";

test("a quadratic of selected entries is fused, and has the optimum of the plain splitting", () => {
  const space = complexSpace([5, 6]);
  const angles = randomTensor({ field: "real", shape: [2, 5, 6] }).data;
  const data = Float64Array.from([Math.cos, Math.sin].flatMap((part) => [...angles.map(part)]));
  const coils = coilSensitivities(space, { field: "complex", shape: [2, 5, 6], data });
  const taken = angles.map((_, i) => i % 3);
  const scan = compose(mask(coils.codomain, taken), fft(coils.codomain, { axes: [1, 2] }), coils);
  const fit = squaredL2({ center: randomTensor(scan.codomain, 2), weight: 3 });
  const problem = minimize(term(l21(), gradient(space)), term(fit, scan));
  expect(String(explain(problem))).toContain("selection, projection and multiplier are fused");
  const [fused, plain] = [{}, { splitting: "plain" }].map((way) => solve(problem, { tolerance: 1e-7, ...way }));
  expect(fused.status).toBe("converged");
  expect(fused.objective / plain.objective).toBeCloseTo(1, 5);
  expect(fused.residual / plain.residual).toBeCloseTo(1, 3);
});
