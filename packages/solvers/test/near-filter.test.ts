import { apply, compose, complexSpace, defineOperator, norm, randomTensor, realSpace, tensor } from "@csalsa/core";
import { coilSensitivities, gradient, haarAnalysis, nufft, radon } from "@csalsa/operators";
import { l1, l21, l2Ball, nonNegative, squaredL2 } from "@csalsa/prox";
import { expect, test } from "vitest";
import { explain, minimize, solve, term } from "../src/index.ts";

const image = realSpace([16, 16]);
const blocks = tensor(
  [16, 16],
  Array.from(
    { length: 256 },
    (_, i) => Number(i > 50 && i < 200 && i % 16 > 3 && i % 16 < 12) * (1 + (i % 16 > 7 ? 1 : 0)),
  ),
);
const views = (count) =>
  radon(image, { angles: Array.from({ length: count }, (_, i) => (Math.PI * i) / count), detectors: 16 });
const spokes = randomTensor(realSpace([90, 2]), 4);
const coils = coilSensitivities(image, randomTensor(complexSpace([2, 16, 16]), 5));
const sampling = compose(
  nufft(coils.codomain, { trajectory: { ...spokes, data: spokes.data.map((k) => 3 * k) } }),
  coils,
);

/** The same map without its roles, so that its term is split. */
const opaque = (op) => defineOperator({ ...op, name: "opaque", prepare: (workspace) => workspace.compile(op) });

function measured(op, share) {
  const [y, noise] = [apply(op, blocks), randomTensor(op.codomain, 6)];
  const radius = share * norm(y);
  return { center: { ...y, data: y.data.map((value, i) => value + (radius / norm(noise)) * noise.data[i]) }, radius };
}

const tv = term(l21(), gradient(image));

test.each([
  ["CT", views(9), [tv], (ball) => l2Ball(ball)],
  ["CT that is not negative", views(9), [tv, term(nonNegative())], (ball) => l2Ball(ball)],
  ["CT under a weight", views(9), [tv], ({ center }) => squaredL2({ center, weight: 3 })],
  ["coils along a trajectory", sampling, [term(l1(), haarAnalysis(image, { levels: 2 }))], (ball) => l2Ball(ball)],
])("%s has the optimum of the split problem", (_, op, others, fit) => {
  const data = fit(measured(op, 0.02));
  const [kept, split] = [op, opaque(op)].map((each) => minimize(...others, term(data, each)));
  expect(explain(kept)).toContain("rule: near filter");
  expect(explain(split)).not.toContain("near filter");
  const [ours, theirs] = [kept, split].map((problem) => solve(problem, { tolerance: 1e-4 }));
  expect([ours.status, theirs.status]).toEqual(["converged", "converged"]);
  expect(Math.abs(ours.objective / theirs.objective - 1)).toBeLessThan(5e-4);
});

test("a gap is proved, and the iterations take the filter alone", () => {
  const ball = measured(sampling, 0.02);
  const problem = minimize(tv, term(l2Ball(ball), sampling));
  expect(explain(problem)).toMatch(/each CG step: .*1 toeplitzFilter/);
  const proved = solve(problem, { gap: 0.01 });
  expect(proved.status).toBe("converged");
  expect(proved.objective).toBeLessThan(1.01 * proved.lowerBound!);
  let followed = NaN;
  const onProgress = (progress) => (followed = progress.residual);
  const { operatorCalls, residual } = solve(problem, { onProgress, tolerance: 1e-3, lowerBound: false });
  expect(operatorCalls.nufft.forward).toBeLessThan(operatorCalls.toeplitzFilter.forward / 10);
  expect(followed / residual).toBeCloseTo(1, 4);
});

test("a heavy quadratic has the solution of the ball that it leaves", () => {
  const op = views(6);
  const { center } = measured(op, 1e-3);
  const heavy = solve(minimize(tv, term(squaredL2({ center, weight: 1000 }), op)));
  const ball = solve(minimize(tv, term(l2Ball({ center, radius: heavy.residual }), opaque(op))), { tolerance: 1e-3 });
  expect(heavy.status).toBe("converged");
  expect((heavy.objective - 500 * heavy.residual ** 2) / ball.objective).toBeCloseTo(1, 2);
  expect(heavy.residual).toBeLessThan(1e-3 * norm(center));
});

test("a ball that nothing meets is found infeasible", () => {
  const op = views(40);
  const { center, radius } = measured(op, 0.05);
  const { status, iterations } = solve(minimize(tv, term(l2Ball({ center, radius: radius / 2 }), op)));
  expect(status).toBe("infeasible");
  expect(iterations).toBeLessThan(200);
});

test("an equality is split", () => {
  const op = views(9);
  expect(explain(minimize(tv, term(l2Ball({ center: apply(op, blocks), radius: 0 }), op)))).not.toContain(
    "near filter",
  );
});

test("projections without noise give the picture back", () => {
  const R = radon(image, { angles: Array.from({ length: 20 }, (_, i) => (Math.PI * i) / 20) });
  const fit = term(l2Ball({ center: apply(R, blocks), radius: 0 }), R);
  const { x, status } = solve(minimize(term(l21(), gradient(image)), fit), { maxIterations: 400 });
  expect(status).toBe("converged");
  expect(Math.max(...x.data.map((value, i) => Math.abs(value - blocks.data[i])))).toBeLessThan(1e-4);
});
