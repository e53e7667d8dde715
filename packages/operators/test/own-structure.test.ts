// A user's operator that declares its structure is planned as the catalogue's is, and a false declaration is refused.
import * as csalsa from "csalsa";
import { CheckError, checkOperator } from "csalsa/testing";
import { describe, expect, test } from "vitest";

const { apply, complexSpace, compose, convolution, defineOperator, diagonal, explain, gradient, InputError } = csalsa;
const { l21, l2Ball, mask, minimize, plan, randomTensor, realSpace, solve, subsample, term } = csalsa;

const image = realSpace([8, 6]);
const blur = convolution(image, csalsa.makePsf("box:3"));
const pattern = Array.from({ length: 48 }, (_, i) => i % 5 !== 2);
const kept = pattern.flatMap((seen, i) => (seen ? [i] : []));

function picking(indices, structure = { selection: indices }, domain = image) {
  const source = (i) => indices[i % indices.length] + 48 * Math.floor(i / indices.length);
  return defineOperator({
    name: "mask",
    domain,
    codomain: { ...domain, shape: [indices.length] },
    forward: (x, out) => out.forEach((_, i) => (out[i] = x[source(i)])),
    adjoint: (y, out) => y.forEach((value, i) => (out[source(i)] = value)),
    structure,
  });
}

/** The code of `op`, known only by what is declared. */
const declared = (op, structure) =>
  defineOperator({ ...op, name: String(op), structure, prepare: (workspace) => workspace.compile(op) });

function problemWith(B, D = gradient(B.domain)) {
  const center = apply(B, randomTensor(B.domain));
  return minimize(term(l21(), D), term(l2Ball({ center, radius: 0.3 }), B));
}

/** Compares the plans and the results, and returns the explanation. */
function expectSameRun(own, builtIn) {
  expect(explain(own)).toBe(explain(builtIn));
  const [a, b] = [solve(own), solve(builtIn)];
  expect([a.status, a.iterations, a.x, a.lowerBound]).toEqual(["converged", b.iterations, b.x, b.lowerBound]);
  return explain(own);
}

describe("a user's own", () => {
  test("selection of blurred data stays inside the x-step as a mask does, but only if it is declared", () => {
    const [own, builtIn] = [picking(kept), mask(image, pattern)].map((keep) => problemWith(compose(keep, blur)));
    expect(expectSameRun(own, builtIn)).toContain("rule: missing data");
    expect(explain(problemWith(compose(picking(kept, { cogramian: 1 }), blur)))).not.toContain("missing data");
  });

  test("selection runs as a mask does on the picture and on its spectrum", () => {
    const onPicture = expectSameRun(problemWith(picking(kept)), problemWith(mask(image, pattern)));
    expect(onPicture).toContain("selection, projection and multiplier are fused");
    const spectrum = complexSpace([8, 6]);
    const keeps = [picking(kept, undefined, spectrum), mask(spectrum, pattern)];
    const problems = keeps.map((keep) => problemWith(compose(keep, csalsa.fft(image))));
    expect(expectSameRun(...problems)).toContain("kept inside the x-step");
  });

  test("selection stays as it was given", () => {
    const selection = [...kept];
    const own = picking(kept, { selection });
    selection.reverse();
    expectSameRun(problemWith(own), problemWith(mask(image, pattern)));
  });

  test("diagonal runs as the catalogue's does", () => {
    const values = csalsa.magnitude(randomTensor(image, 3));
    const weights = diagonal(image, values);
    const center = randomTensor(image);
    const problems = [declared(weights, { diagonalIn: { values } }), weights].map((B) =>
      minimize(term(csalsa.l1()), term(l2Ball({ center, radius: 2 }), B)),
    );
    expect(expectSameRun(...problems)).toContain("kept inside the x-step");
  });

  test("operator that equals a gradient gets the fused passes", () => {
    const own = declared(gradient(image), { equals: gradient(image) });
    expect(expectSameRun(problemWith(blur, own), problemWith(blur))).toContain("gradient, shrinkage and multiplier");
  });

  test("operator that equals a subsampling gets the aliased spectrum", () => {
    const halve = subsample(image, { factor: 2 });
    const B = compose(declared(halve, { equals: halve }), blur);
    expect(explain(B)).toContain("aliased spectrum");
    checkOperator(B);
  });
});

test("a true selection passes checkOperator, on slices too", () => {
  const reversed = Array.from({ length: 48 }, (_, i) => 47 - i);
  for (const op of [picking(kept), picking(reversed), csalsa.alongAxes(realSpace([3, 8, 6]), picking(kept))]) {
    expect(() => checkOperator(op)).not.toThrow();
  }
});

test.each([
  ["selection", picking(kept, { selection: kept.with(0, 2) })],
  ["selection", picking(kept, { selection: kept.toReversed() })],
  ["selection", declared(csalsa.scale(2, mask(image, pattern)), { selection: kept })],
  ["equals", declared(gradient(image), { equals: gradient(image, { boundary: "periodic" }) })],
])("a false structure.%s is refused, %#", (claim, op) => {
  expect(() => plan(problemWith(op))).toThrow(InputError);
  expect(() => plan(problemWith(op))).toThrow(new RegExp(`declares structure.${claim}, .*correct the declaration`));
  expect(() => checkOperator(op)).toThrow(CheckError);
  expect(() => checkOperator(op)).toThrow(`declares a false structure.${claim}`);
});

test.each([
  ["structure.selection needs 3 indices, but has 2", { selection: [0, 1] }],
  ["structure.selection[2] must be from 0 to 47 and not repeat, but is 1", { selection: [0, 1, 1] }],
  ["but is 48", { selection: [0, 1, 48] }],
  ["but is -1", { selection: [0, 1, -1] }],
  ["but is 2.5", { selection: [0, 1, 2.5] }],
  ["structure.equals must map real [8, 6] to real [3]; convolution does not", { equals: blur }],
  ["expected an operator", { equals: true }],
])("says: %s", (message, structure) => expect(() => picking([0, 1, 2], structure)).toThrow(message));

test("a selection keeps the field", () => {
  const all = Array.from({ length: 48 }, (_, i) => i);
  expect(() => declared(csalsa.toComplex(image), { selection: all })).toThrow("needs one field");
});
