import { apply, complexSpace, InputError, randomTensor, realSpace, tensor } from "@csalsa/core";
import { checkOperator } from "@csalsa/testing";
import { expect, test } from "vitest";
import { convolution, varyingConvolution } from "../src/index.ts";
import { expectClose, expectEntries, mod, positions, same, valueAt } from "./dense.ts";

const beyondEdge = {
  periodic: mod,
  reflect: (i, n) => (mod(i, 2 * n) < n ? mod(i, n) : n - 1 - mod(i, n)),
  zero: (i) => i,
  valid: (i) => i,
};

/** Linear interpolation of the sequence that is 1 at the node, held beyond the ends. */
function hat(places, node, at) {
  const next = places.findIndex((place) => place > at);
  if (next <= 0) return Number(node === (next === 0 ? 0 : places.length - 1));
  const t = (at - places[next - 1]) / (places[next] - places[next - 1]);
  return node === next ? t : node === next - 1 ? 1 - t : 0;
}

/** y[i] = Σₖ Σₐ hₖ[a] wₖ[p] x[p], with p = i − a + c. */
function definition({ shape }, kernels, places, boundary) {
  const [grid, one] = [kernels.shape.slice(0, places.length), kernels.shape.slice(places.length)];
  const centre = one.map((taps) => (boundary === "valid" ? taps - 1 : taps >> 1));
  const [taps, nodes] = [positions(one), positions(grid)];
  return (i, j) => {
    const sum = [0, 0];
    for (const a of taps) {
      const from = i.map((index, axis) => index - a[axis] + centre[axis]);
      const source = from.map((index, axis) => beyondEdge[boundary](index, shape[axis]));
      if (!same(j, source)) continue;
      const p = boundary === "periodic" ? source : from;
      for (const k of nodes) {
        const weight = k.reduce((product, node, axis) => product * hat(places[axis], node, p[axis]), 1);
        valueAt(kernels, [...k, ...a]).forEach((part, plane) => (sum[plane] += weight * part));
      }
    }
    return sum;
  };
}

const centres = (length, count) => Array.from({ length: count }, (_, i) => ((2 * i + 1) * length) / (2 * count) - 0.5);

test.each(Object.keys(beyondEdge))("a %s boundary gives the direct sum", (boundary) => {
  for (const [space, shape] of [
    [realSpace([29]), [6, 4]],
    [realSpace([5, 14]), [2, 5, 3, 2]],
    [complexSpace([11]), [4, 3]],
    [realSpace([3, 2, 5]), [2, 1, 2, 2, 1, 3]],
  ]) {
    const kernels = randomTensor({ ...space, shape }, 3);
    const places = space.shape.map((length, axis) => centres(length, shape[axis]));
    expectEntries(varyingConvolution(space, kernels, { boundary }), definition(space, kernels, places, boundary));
  }
});

test("positions may be uneven and lie outside", () => {
  const [space, kernels, places] = [realSpace([17]), randomTensor(realSpace([6, 5])), [[-9, -2, 3, 4.5, 20, 31]]];
  expectEntries(
    varyingConvolution(space, kernels, { positions: places }),
    definition(space, kernels, places, "periodic"),
  );
});

test("equal kernels give the convolution, with one for each channel", () => {
  const [space, kernel] = [realSpace([2, 21, 30]), randomTensor(realSpace([2, 3, 4]))];
  const kernels = tensor(
    [3, 4, 2, 3, 4],
    Array(12)
      .fill([...kernel.data])
      .flat(),
  );
  const [x, op] = [randomTensor(space, 2), varyingConvolution(space, kernels)];
  expectClose([apply(op, x).data], [apply(convolution(space, kernel, { axes: [1, 2] }), x).data], 1e-11);
  checkOperator(op);
});

test("kernels and positions that do not fit are refused", () => {
  const [space, kernels] = [realSpace([8, 8]), randomTensor(realSpace([2, 2, 3, 3]))];
  expect(() => varyingConvolution(realSpace([8]), kernels)).toThrow(InputError);
  expect(() =>
    varyingConvolution(space, kernels, {
      positions: [
        [1, 2],
        [2, 2],
      ],
    }),
  ).toThrow(/2 and 2 rising numbers/);
  expect(() => varyingConvolution(realSpace([2, 8]), kernels, { boundary: "valid" })).toThrow(/a kernel within/);
});
