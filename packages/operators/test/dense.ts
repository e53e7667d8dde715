// Holds operators to matrices that are written entry by entry from their definitions.
import {
  adjoint,
  claimsOf,
  complexSpace,
  declaredOperator,
  gramianOf,
  entriesAsArray,
  lengthOf,
  lower,
  multiply,
  productOf,
  realSpace,
  single,
  sizeOf,
  withWorkspace,
} from "@csalsa/core";
import { expect } from "vitest";

export const shapes = [[1], [7], [8], [5, 6], [4, 7], [1, 5], [3, 2, 5], [2, 3, 4]];
export const spacesOf = (list) =>
  list
    .flatMap((shape) => [realSpace(shape), complexSpace(shape)])
    .map((space) => [`${space.field} [${space.shape}]`, space]);
export const spaces = spacesOf(shapes);

export const mod = (i, n) => ((i % n) + n) % n;
export const positions = (shape) =>
  shape.reduce((list, n) => list.flatMap((start) => Array.from({ length: n }, (_, i) => [...start, i])), [[]]);
export const flat = (shape, position) => position.reduce((index, i, axis) => index * shape[axis] + i, 0);
export const same = (a, b) => Number(a.every((i, axis) => i === b[axis]));
export const valueAt = ({ shape, data }, position) =>
  [0, sizeOf(shape)].map((plane) => data[plane + flat(shape, position)] ?? 0);

/** Every axis, and each proper choice of them. */
export const axisChoices = ({ shape }) =>
  positions(shape.map(() => 2))
    .slice(1)
    .map((bits) => bits.flatMap((bit, axis) => (bit ? [axis] : [])));

/** The entry of a product over axes of 1-D matrices, with the identity along the other axes. */
export const separable = (axes, entry) => (k, j) =>
  k.reduce((value, i, axis) => value * (axes.includes(axis) ? entry(i, j[axis], axis) : Number(i === j[axis])), 1);

/** The columns of an operator as a real matrix. The output starts as NaN, and the input must stay as it is. */
export function columnsOf(op, options = {}) {
  const [n, m] = [lengthOf(op.domain), lengthOf(op.codomain)];
  return withWorkspace(Math.max(n, m), options, (workspace) => {
    const [{ forward }, x, out] = [workspace.compile(op), workspace.allocate(n), workspace.allocate(m)];
    return Array.from({ length: n }, (_, j) => {
      x[j] = 1;
      forward(x, out.fill(NaN));
      x[j] -= 1;
      if (x.some((value) => value !== 0)) throw new Error(`${op} changed its input`);
      return Float64Array.from(out);
    });
  });
}

/** The same layout from `entry(output position, input position)`, a number or [real, imaginary]. */
export function columnsFrom({ domain, codomain }, entry) {
  const outputs = positions(codomain.shape);
  const complex = positions(domain.shape).map((j) => outputs.map((k) => [entry(k, j), 0].flat()));
  const column = (values) => [
    ...values.map(([re]) => re),
    ...(codomain.field === "complex" ? values.map(([, im]) => im) : []),
  ];
  const timesI = (values) => values.map(([re, im]) => [-im, re]);
  return [...complex, ...(domain.field === "complex" ? complex.map(timesI) : [])].map(column);
}

export const transposed = (columns) => Array.from(columns[0], (_, i) => columns.map((column) => column[i]));

function gram(columns) {
  const packed = columns.map((column) => Float64Array.from(column));
  return packed.map((a) =>
    packed.map((b) => {
      let sum = 0;
      for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
      return sum;
    }),
  );
}

export function expectClose(actual, expected, tolerance, label = "") {
  expect([actual.length, actual[0].length], label).toEqual([expected.length, expected[0].length]);
  let [error, largest] = [0, 1];
  expected.forEach((column, j) =>
    column.forEach((value, i) => {
      error = Math.max(error, Math.abs(actual[j][i] - value));
      largest = Math.max(largest, Math.abs(value));
    }),
  );
  expect(error / largest, label).toBeLessThan(tolerance);
}

function expectGramian(op, columns) {
  const form = gramianOf(op);
  if (!form) return;
  const { shape } = form.basis.codomain;
  const values = { field: "real", shape, data: entriesAsArray(form.entries, sizeOf(shape)) };
  const derived = columnsOf(declaredOperator(op.domain, { basis: form.basis, values }));
  derived.forEach((column, j) => (column[j] += form.shift));
  expectClose(derived, gram(columns), 1e-12, `the Gramian of ${op}`);
}

/** Checks the operator and its adjoint in both precisions, what it declares, and the Gramians that the rules derive. */
export function expectColumns(op, columns) {
  const rows = transposed(columns);
  for (const [precision, tolerance] of [
    ["float64", 1e-13],
    ["float32", 5e-6],
  ]) {
    expectClose(columnsOf(op, { precision }), columns, tolerance, `${op} in ${precision}`);
    expectClose(columnsOf(adjoint(op), { precision }), rows, tolerance, `the adjoint of ${op} in ${precision}`);
  }
  expectClose(columnsOf(lower(op)), columns, 1e-13, `${op} as the rules see it`);
  expectGramian(op, columns);
  expectGramian(adjoint(op), rows);
  for (const { atom } of productOf(op).factors) {
    for (const { claim, actual, claimed } of claimsOf(atom))
      expectClose(columnsOf(actual), columnsOf(claimed), 1e-12, claim);
  }
  for (const { atom } of lower(op).factors.filter(({ atom }) => atom.projected)) {
    const { projection, inner } = atom.projected();
    expectClose(
      columnsOf(multiply([projection, inner])),
      columnsOf(single({ atom, adjoint: false })),
      1e-13,
      `${atom.name} as a projection`,
    );
  }
}

export const expectEntries = (op, entry) => expectColumns(op, columnsFrom(op, entry));

/** The basis in which the rules find the Gramian diagonal, as text. */
export const basisOf = (op) => gramianOf(op)?.basis.toString();
