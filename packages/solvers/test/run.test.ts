import * as csalsa from "csalsa";
import { describe, expect, it } from "vitest";
import { blurKernel, distance, observe, randomMask, scaled } from "./problems.ts";

const { convolution, defineProx, gradient, iterate, l1, l21, l2Ball, minimize, realSpace, solve, tensor, term } =
  csalsa;

const image = realSpace([48, 40]);
const blur = convolution(image, blurKernel);
const tv = term(l21(), gradient(image));
const { y, epsilon, fit, truth } = observe(blur);
const problem = minimize(tv, fit);
const reference = solve(problem);
const outcome = ({ x, status, iterations, objective, residual }) => ({ x, status, iterations, objective, residual });

describe("a result", () => {
  it("reports the objective and the residual of its own x", () => {
    expect(reference.status).toBe("converged");
    expect(reference.residual).toBeCloseTo(distance(csalsa.apply(blur, reference.x), y), 9);
    expect(reference.objective).toBeCloseTo(csalsa.evaluate(l21(), csalsa.apply(tv.operator, reference.x)), 9);
    const { iterations: iteration, objective, residual } = reference;
    expect(reference.history.at(-1)).toEqual({ iteration, objective, residual });
  });

  it("leaves the data and the start as they are", () => {
    const [start, before] = [scaled(truth, 1), y.data.slice()];
    solve(problem, { start }).x.data.fill(9);
    expect([start.data, y.data]).toEqual([truth.data, before]);
  });

  it("meets x ≥ 0 exactly, and the ball as well", () => {
    const dark = observe(blur, {
      truth: { ...truth, data: truth.data.map((value) => Math.max(0, value - 2)) },
      sigma: 0.5,
    });
    const { x, status, residual } = solve(
      minimize(term(l1(), csalsa.haarAnalysis(image)), dark.fit, term(csalsa.nonNegative())),
    );
    expect(status).toBe("converged");
    expect(Math.min(...x.data)).toBe(0);
    expect(residual).toBeLessThanOrEqual(1.0005 * dark.epsilon);
  });

  it("warns when float32 cannot resolve ε", () => {
    const exact = minimize(tv, observe(blur, { sigma: 1e-7 }).fit);
    expect(solve(exact, { precision: "float32", maxIterations: 2 }).warnings[0]).toMatch(/float32.*use float64/);
  });

  it("is the same on two threads", () => {
    const large = realSpace([300, 280]);
    const unknown = observe(convolution(large, blurKernel, { boundary: "valid" })).fit;
    const [one, two] = [1, 2].map((threads) =>
      solve(minimize(term(l21(), gradient(large)), unknown), { threads, maxIterations: 10 }),
    );
    expect(two.history).toEqual(one.history);
    expect(distance(one.x, two.x)).toBe(0);
  });
});

describe("watching", () => {
  it("sees every iteration and changes nothing", () => {
    const seen = [];
    const onProgress = (progress) => seen.push([progress.iteration, progress.estimate(), progress.lowerBound()]);
    expect(outcome(solve(problem, { onProgress }))).toEqual(outcome(reference));
    expect(seen.map(([iteration]) => iteration)).toEqual(seen.map((_, i) => i + 1));
    expect(seen.at(-1)[1]).toEqual(reference.x);
  });

  it("changes nothing where the lower bound takes another transform than the step", () => {
    const real = realSpace([256, 256]);
    const sampling = csalsa.mask(csalsa.complexSpace(real.shape), randomMask(real.shape));
    const scan = minimize(term(l21(), gradient(real)), observe(csalsa.compose(sampling, csalsa.fft(real))).fit);
    const watched = solve(scan, { maxIterations: 4, onProgress: ({ lowerBound }) => lowerBound() });
    expect(distance(watched.x, solve(scan, { maxIterations: 4 }).x)).toBe(0);
  });

  it("steps through feasible iterates, and refuses to read one that is over", () => {
    const steps = [...iterate(problem)];
    expect(steps).toHaveLength(reference.iterations);
    for (const { residual } of steps) expect(residual).toBeCloseTo(epsilon, 4);
    expect(() => steps[0].estimate()).toThrow(/iteration 1 is over/);
  });

  it("interleaves two runs", () => {
    const [a, b] = [iterate(problem), iterate(minimize(tv, observe(blur, { seed: 5 }).fit))];
    let step;
    while (!(step = a.next()).done) b.next();
    expect(outcome(step.value)).toEqual(outcome(reference));
  });

  it("lets the event loop cancel an asynchronous run", async () => {
    expect(outcome(await csalsa.solveAsync(problem))).toEqual(outcome(reference));
    const endless = { tolerance: 0, maxIterations: Infinity, signal: AbortSignal.timeout(30) };
    expect((await csalsa.solveAsync(problem, endless)).status).toBe("cancelled");
  });
});

describe("the status", () => {
  it("tells the limits apart", () => {
    const controller = new AbortController();
    const onProgress = ({ iteration }) => iteration === 3 && controller.abort();
    expect(solve(problem, { signal: controller.signal, onProgress })).toMatchObject({
      status: "cancelled",
      iterations: 3,
    });
    expect(solve(problem, { maxIterations: 5 })).toMatchObject({ status: "iteration-limit", iterations: 5 });
    expect(solve(problem, { timeLimit: 0 })).toMatchObject({ status: "time-limit", iterations: 1 });
  });

  const line = realSpace([1]);
  it.each([
    ["a matrix", csalsa.matrix(tensor([2, 1], [1, 1])), tensor([2], [0, 2])],
    ["a stack", csalsa.vstack(csalsa.identity(line), csalsa.identity(line)), tensor([2, 1], [0, 2])],
  ])("is infeasible, with the least residual, for [1; 1] as %s", (_, B, center) => {
    for (const factor of [1, 1e6, 1e-6]) {
      const result = solve(minimize(term(l1()), term(l2Ball({ center: scaled(center, factor), radius: factor }), B)));
      expect(result.status).toBe("infeasible");
      expect(result.residual / factor).toBeCloseTo(Math.SQRT2, 4);
      expect(result).not.toHaveProperty("lowerBound");
    }
  });

  it("is infeasible when a bound and the data disagree", () => {
    const negative = observe(blur, { truth: scaled(truth, -1) }).fit;
    expect(solve(minimize(tv, negative, term(csalsa.nonNegative()))).status).toBe("infeasible");
  });

  it("names the term that breaks down", () => {
    let calls = 0;
    const faulty = defineProx({ name: "faulty", prox: (x, _, out) => (++calls > 20 ? out.fill(NaN) : out.set(x)) });
    const { status, message, x } = solve(minimize(tv, term(faulty), fit));
    expect(status).toBe("breakdown");
    expect(message).toMatch(/faulty\(x\) gave NaN/);
    expect(x.data.every(Number.isFinite)).toBe(true);
  });
});

it("starts warm from the result of a nearby problem", () => {
  const nearby = minimize(tv, term(l2Ball({ center: y, radius: 1.02 * epsilon }), blur));
  const [cold, warm] = [solve(nearby), solve(nearby, { start: solve(problem, { keepState: true }) })];
  expect(warm.iterations).toBeLessThan(cold.iterations);
  expect(Math.abs(warm.objective / cold.objective - 1)).toBeLessThan(1e-3);
});

it.each([
  ["hard thresholding", term(csalsa.hardThreshold(), csalsa.haarAnalysis(image, { undecimated: true, levels: 2 }))],
  ["a denoiser", term(csalsa.denoiser((x, sigma) => csalsa.applyProx(csalsa.totalVariation(), x, sigma)))],
  ["Chambolle's TV", term(csalsa.totalVariation())],
  ["Huber's function", term(csalsa.huber({ delta: 0.01 }), gradient(image))],
  ["the nuclear norm", term(csalsa.nuclearNorm())],
])("inpaints with %s and nothing to tune", (_, regularizer) => {
  const { x, status } = solve(minimize(regularizer, observe(csalsa.mask(image, randomMask(image.shape, 1, -0.5))).fit));
  expect(status).toBe("converged");
  expect(distance(x, truth)).toBeLessThan(0.12 * csalsa.norm(truth));
});

it.each([
  [{ maxIterations: 0 }, /maxIterations must be a whole number/],
  [{ maxIter: 5 }, /no option maxIter;.*maxIterations/],
  [{ tolerance: -1 }, /tolerance must be/],
  [{ penalty: [1] }, /penalty needs one number or 2/],
  [{ relaxation: 2 }, /between 0 and 2/],
  [{ start: tensor([2], [0, 0]) }, /start expects real \[48, 40\]/],
  [{ start: scaled(truth, NaN) }, /start holds NaN/],
])("refuses the option %j", (options, message) => {
  expect(() => solve(problem, options)).toThrow(message);
});
