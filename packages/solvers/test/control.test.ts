import * as csalsa from "csalsa";
import { describe, expect, it } from "vitest";
import { PenaltyRule } from "../src/control/penalties.ts";
import { defaultAim, StoppingRule } from "../src/control/stopping.ts";
import { blurKernel, observe } from "./problems.ts";

const cold = { convex: true, warm: false, rigid: false };
const norm = { penalty: 2, regularizer: true, value: 10 };
const measured = (gap, more = {}) => ({ value: 10 + gap, gap, primal: 1, dual: 1, ...more });

describe("the penalty", () => {
  it("rises until the gap is small, and then falls further than it began", () => {
    const rule = new PenaltyRule([norm], cold);
    const levels = [rule.penalties.level];
    for (let k = 1; k <= 80; k++) {
      rule.advance(k, [measured(1 / rule.penalties.level)], 1);
      levels.push(rule.penalties.level);
    }
    const top = levels.indexOf(Math.max(...levels));
    expect(levels[0]).toBeCloseTo(0.2);
    expect(levels[top - 1]).toBeLessThan(10);
    expect(levels[top]).toBeGreaterThanOrEqual(10);
    expect(Math.min(...levels.slice(top))).toBeCloseTo(levels[0] / 32, 6);
  });

  it("stiffens a constraint that is not met, and eases one that only holds x back", () => {
    const set = { penalty: 1, regularizer: false };
    const rule = new PenaltyRule([norm, set, set], cold);
    const penalties = () => rule.penalties.weights.map((weight) => weight * rule.penalties.level);
    const before = penalties();
    rule.advance(2, [measured(5), measured(0, { dual: 0 }), measured(0, { primal: 0 })], 1);
    expect(penalties().map((penalty, j) => Math.sign(penalty - before[j]))).toEqual([1, 1, -1]);
  });

  it("is fixed in the end, as the convergence theorem asks", () => {
    const rule = new PenaltyRule([norm, { penalty: 1, regularizer: false }], cold);
    const advance = (k) => rule.advance(k, [measured(1 / rule.penalties.level), measured(0, { dual: k % 7 })], 1);
    for (let k = 1; k <= 1000; k++) advance(k);
    const fixed = structuredClone(rule.penalties);
    for (let k = 1001; k <= 1100; k++) advance(k);
    expect(rule.penalties).toEqual(fixed);
  });
});

describe("stopping", () => {
  const settled = {
    objective: 1,
    size: 1,
    gap: 1e-5,
    primal: 1e-6,
    dual: 1e-6,
    constraintDual: 0,
    refinement: 0,
    noiseWorth: 1,
  };
  function errorAfterRise(evidence) {
    const rule = new StoppingRule(0, true);
    for (let k = 0; k < 30; k++) rule.advance(1.2 ** k);
    return rule.error(30, 1.2 ** 29, evidence);
  }

  it("tells a settled run from a frozen one, whose v still flows", () => {
    expect(errorAfterRise(settled)).toBeLessThan(1e-3);
    expect(errorAfterRise({ ...settled, dual: 1e-5, primal: 1e-7 })).toBeGreaterThan(1e-2);
  });

  it("asks for a smaller gap where there is little noise", () => {
    expect(errorAfterRise({ ...settled, noiseWorth: 1e-6 })).toBeGreaterThan(1e-3);
  });

  it("asks a picture for the tolerance, and a cheap run for more", () => {
    expect([defaultAim(1e-3, 256 ** 2, 4, 2000), defaultAim(1e-3, 2, 30, 60)]).toEqual([1e-3, 1e-3]);
    expect(defaultAim(1e-3, 2, 30, 2000)).toBeLessThan(1e-8);
  });
});

describe("a run", () => {
  const image = csalsa.realSpace([48, 40]);
  const tv = csalsa.term(csalsa.l21(), csalsa.gradient(image));
  const problem = csalsa.minimize(tv, observe(csalsa.convolution(image, blurKernel)).fit);

  it("that ends under a low penalty returns its best estimate, not its last", () => {
    const noisy = observe(csalsa.convolution(image, csalsa.makePsf("gaussian:2")), { sigma: 0.3 }).fit;
    const run = (maxIterations) => [csalsa.minimize(tv, noisy), { tolerance: 0, maxIterations }];
    const late = [...csalsa.iterate(...run(200))].slice(60);
    const worst = late.reduce((a, b) => (b.objective > a.objective ? b : a));
    const { x, objective } = csalsa.solve(...run(worst.iteration));
    expect(objective).toBeLessThan(worst.objective / 1.005);
    expect(objective).toBeCloseTo(csalsa.evaluate(tv.prox, csalsa.apply(tv.operator, x)), 9);
  });

  it("can do without the lower bound", () => {
    const [plain, without] = [true, false].map((lowerBound) => csalsa.solve(problem, { lowerBound }));
    expect(plain).toHaveProperty("lowerBound");
    expect(without).not.toHaveProperty("lowerBound");
    expect(without.x).toEqual(plain.x);
  });
});
