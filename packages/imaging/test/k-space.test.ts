import {
  applyUntyped,
  adjoint,
  complexTensor,
  gather,
  indexMap,
  magnitude,
  norm,
  spaceOf,
  tensor,
  wrap,
} from "@csalsa/core";
import { mri, mriTask, mse } from "@csalsa/imaging";
import { fft, fftshift } from "@csalsa/operators";
import { describe, expect, test } from "vitest";
import { body, kSpaceOf, underCoils } from "./scans.ts";
import { filled, mapped, noisy, scene } from "./scenes.ts";

const grid = [33, 36];
const head = complexTensor(grid, body(grid));
const transformed = (x, centered) => applyUntyped(fft(spaceOf(x), { centered, axes: [-2, -1] }), x);
const shifted = (x, axes = [-2, -1]) => applyUntyped(fftshift(spaceOf(x), { axes }), x);
const unshifted = (x, axes = [-2, -1]) => applyUntyped(adjoint(fftshift(spaceOf(x), { axes })), x);
const [plain, centred] = [transformed(head, false), transformed(head, true)];
const exact = { sigma: 0, maxIterations: 2 };

describe("k-space that is not centred", () => {
  test.each([
    ["fft(x)", plain, "index 0, 0"],
    ["fft(x), shifted along one axis", shifted(plain, [0]), "index 16, 0"],
    ["fft(ifftshift(x))", unshifted(centred), "index 0, 0"],
    ["centred along one axis", unshifted(centred, [0]), "index 0, 18"],
  ])("%s is recognised", (_, k, place) => {
    const task = mriTask(k, { sigma: 0 });
    const result = task.solve({ maxIterations: 2 });
    expect(result.notes[0]).toContain(place);
    expect(result.warnings).toEqual([]);
    expect(mse(result.x, head)).toBeLessThan(1e-20);
    expect(norm(task.residualOf(result))).toBeLessThan(1e-10);
  });

  test("and so with a mask, which stays where it is, and for a picture that fills the field", () => {
    const [photo, mask] = [scene(grid), filled(grid, (row) => Number(row < 6 || row > 27 || row % 2 === 0))];
    const task = mriTask(transformed(photo, false), { mask, sigma: 0, real: true });
    expect(task.leftOut.data.map((code) => Number(code === 0))).toEqual(mask.data);
    expect(mse(task.solve().x, photo)).toBeLessThan(1);
  });

  test("fftshift(fft(x)) gets a warning, and every convention can be named", () => {
    expect(mriTask(shifted(plain)).warnings[0]).toContain('set convention to "fftshift"');
    const forms = { centered: centred, plain, fftshift: shifted(plain), ifftshift: unshifted(centred) };
    for (const [convention, k] of Object.entries(forms)) {
      const { x, notes, warnings } = mri(k, { ...exact, convention });
      expect([mse(x, head) < 1e-20, notes, warnings]).toEqual([true, [], []]);
    }
    expect(() => mri(plain, { convention: "corner" })).toThrow("convention must be one of");
  });

  test("an echo off the centre is found, for estimated maps too", () => {
    const k = noisy(kSpaceOf(underCoils(4, grid, body(grid))), 0.01);
    const shape = [2, ...k.shape];
    const late = {
      ...k,
      data: gather(
        k.data,
        indexMap(shape, shape, (axis, i) => (axis === 3 ? wrap(i + 8, 36) : i)),
      ),
    };
    const { x, notes } = mri(late, { coils: "estimate" });
    expect(notes[0]).toContain("index 16, 10");
    expect(mse(magnitude(x), magnitude(head))).toBeLessThan(1e-4);
  });

  test("centred pictures get no word: an object, a scene, stripes and noise", () => {
    const stripes = filled(grid, (_, column) => Math.cos((Math.PI * column) / 2));
    for (const x of [head, scene(grid), stripes, tensor(grid, new Float64Array(33 * 36))]) {
      const { notes, warnings } = mriTask(noisy(transformed(x, true), 0.01), { sigma: 0.01 });
      expect([notes, warnings]).toEqual([[], []]);
    }
  });
});

describe("zeros under a mask", () => {
  const mask = filled(grid, () => 1);
  const where = (taken) => mapped(noisy(centred, 0.05), (value, i) => value * taken(Math.floor(i / 36) % 33, i % 36));

  test("padding and partial Fourier are not data", () => {
    const k = where((row, column) => row >= 9 && Math.abs(column - 18) < 14);
    const result = mri(k, { mask });
    expect(result.notes[0]).toContain("fill 24 × 27 of 33 × 36");
    expect(result.sigma / 0.05).toBeGreaterThan(0.8);
    expect(result.x).toEqual(mri(k).x);
  });

  test("zeros that an FFT has rounded are still not sampled", () => {
    const k = where((row) => row % 2 === 0 || Math.abs(row - 16) < 5);
    const transform = fft(spaceOf(k));
    const rounded = applyUntyped(transform, mapped(applyUntyped(adjoint(transform), k), Math.fround));
    const task = mriTask(rounded, { sigma: 0.05 });
    expect(task.notes[0]).toContain("rounding");
    expect(task.leftOut).toEqual(mriTask(k, { sigma: 0.05 }).leftOut);
  });

  test("zeros among the samples get a warning", () => {
    expect(
      mriTask(
        where((row) => row % 2 === 0),
        { mask },
      ).warnings[0],
    ).toMatch(/^48% of the samples/);
  });
});
