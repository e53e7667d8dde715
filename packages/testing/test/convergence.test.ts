import * as csalsa from "csalsa";
import { expect, it } from "vitest";

const { apply, checkConvergence, compose, defineOperator, defineProx, gradient, l1, l21, minimize, norm, term } =
  csalsa;

const image = csalsa.realSpace([6, 5]);
const tv = term(l21(), gradient(image));
const fit = (B) => term(csalsa.l2Ball({ center: csalsa.randomTensor(B.codomain), radius: 1 }), B);
const sampled = (zeroFrequency) => {
  const pattern = Array.from({ length: 30 }, (_, i) => (i === 0 ? zeroFrequency : i % 3 === 1));
  return compose(csalsa.mask(csalsa.complexSpace([6, 5]), pattern), csalsa.fft(image));
};
const hidden = (op) =>
  defineOperator({ name: "hidden", domain: op.domain, codomain: op.codomain, prepare: (space) => space.compile(op) });
const find = (problem, name) => checkConvergence(problem).hypotheses.find((each) => each.name === name);

it("proves every hypothesis of a problem from the catalogue", () => {
  for (const problem of [minimize(tv, fit(sampled(true))), minimize(term(l1()), fit(sampled(false)))]) {
    const report = checkConvergence(problem);
    expect(report.holds).toBe(true);
    expect(new Set(report.hypotheses.map(({ verdict }) => verdict))).toEqual(new Set(["proved"]));
  }
});

it.each([
  ["TV without the zero frequency", [tv, fit(sampled(false))]],
  ["the same with its structure hidden", [term(l21(), hidden(gradient(image))), fit(hidden(sampled(false)))]],
  ["a synthesis with no term of its own", [fit(csalsa.haarSynthesis(image, { levels: 1, undecimated: true }))]],
  [
    "a mask alone",
    [
      fit(
        csalsa.mask(
          image,
          Array.from({ length: 30 }, (_, i) => i !== 7),
        ),
      ),
    ],
  ],
])("refutes full column rank for %s, with a null vector", (_, terms) => {
  const { verdict, witness } = find(minimize(...terms), "full-column-rank");
  expect(verdict).toBe("false");
  expect(norm(witness)).toBeCloseTo(1, 12);
  for (const { operator } of terms) expect(norm(apply(operator, witness))).toBeLessThan(1e-7);
});

it("names the unknowns that no term pins down", () => {
  const { u, v, w } = csalsa.unknowns({ u: image, v: image, w: image });
  const rank = (...terms) => find(minimize(...terms), "full-column-rank");
  const [smooth, mixed] = [(op) => term(l21(), compose(gradient(image), op)), fit(csalsa.sum(u, v))];
  expect(rank(smooth(u), term(l1(), v), mixed).reason).toMatch(/no term pins down w$/);
  expect(rank(smooth(u), smooth(v), term(l1(), w), mixed).reason).toMatch(/a combination of u and v$/);
  expect(rank(smooth(u), term(l1(), v), term(l1(), w), mixed).verdict).not.toBe("false");
});

it("only probes what a user wrote", () => {
  const half = defineProx({
    name: "half",
    value: (x) => x.reduce((sum, value) => sum + value ** 2 / 2, 0),
    prox: (x, step, out) => x.forEach((value, i) => (out[i] = value / (1 + step))),
  });
  const report = checkConvergence(minimize(term(half, hidden(gradient(image))), fit(hidden(sampled(true)))));
  expect(report.hypotheses.map(({ verdict }) => verdict).join(" ")).toBe("probed probed proved probed probed probed");
  expect(String(report)).toMatch(/^probed {2}convex, half\(hidden x\)/);
});

it("refutes convexity, whether it is declared or hidden", () => {
  const hard = defineProx({
    name: "hard",
    prox: (x, _, out) => x.forEach((v, i) => (out[i] = Math.abs(v) > 1 ? v : 0)),
  });
  for (const prox of [csalsa.hardThreshold(), hard]) {
    expect(find(minimize(term(prox), fit(sampled(true))), "convex")).toMatchObject({ verdict: "false", term: 0 });
  }
});

it("refutes a wrong adjoint", () => {
  const forward = (x, out) => out.set(x.subarray(1));
  const wrong = defineOperator({ name: "wrong", domain: image, codomain: image, forward, adjoint: forward });
  const report = checkConvergence(minimize(term(l1(), wrong), fit(sampled(true))));
  expect(report.holds).toBe(false);
  expect(report.hypotheses[1]).toMatchObject({ name: "linear", verdict: "false" });
});

it("tells inner iterations that go on from those that start again", () => {
  const errors = (warmStart) =>
    find(minimize(term(csalsa.totalVariation({ warmStart })), fit(sampled(true))), "summable-errors").verdict;
  expect([errors(true), errors(false)]).toEqual(["probed", "false"]);
});
