import { apply, complexSpace, explain, hstack, identity, l1, minimize, randomTensor, realSpace } from "csalsa";
import { sum, term, unknowns } from "csalsa";
import { checkOperator } from "csalsa/testing";
import { expect, test } from "vitest";

const [real, complex] = [realSpace([2, 3]), complexSpace([4])];

test.each([
  { a: real },
  { a: real, b: realSpace([5]) },
  { a: complex, b: complexSpace([2, 2]) },
  { a: complex, b: real, c: complex },
])("unknowns %# share out the joint space, each value once", (spaces) => {
  const ops = Object.values(unknowns(spaces));
  const x = randomTensor(ops[0].domain);
  expect(ops.map((op) => op.codomain)).toEqual(Object.values(spaces));
  expect(ops.flatMap((op) => [...apply(op, x).data]).sort()).toEqual([...x.data].sort());
  for (const op of ops) checkOperator(op);
});

test("unknowns are joined as hstack joins its inputs", () => {
  const { a, b } = unknowns({ a: complex, b: complex });
  const x = randomTensor(a.domain);
  expect(apply(sum(a, b), x)).toEqual(apply(hstack(identity(complex), identity(complex)), x));
});

test("explain speaks in their names", () => {
  const { u, z } = unknowns({ u: real, z: complex });
  const text = explain(minimize(term(l1(), u), term(l1(), z)));
  expect(text).toContain("minimize l1(u) + l1(z)\nover u in real [2, 3], z in complex [4]");
});

test("a sum of unknowns prints in one pair of brackets", () => {
  const { a, b } = unknowns({ a: real, b: real });
  expect(String(minimize(term(l1(), sum(a, b))))).toBe("minimize l1(a + b)");
});

test("each name needs a space", () => {
  for (const spaces of [{}, { u: [4, 4] }, undefined]) expect(() => unknowns(spaces)).toThrow(/a space for each name/);
});
