import { applyUntyped, complexTensor, magnitude, spaceOf, tensor } from "@csalsa/core";
import { mri, mriTask, mse, radialMask, sheppLogan } from "@csalsa/imaging";
import { fft } from "@csalsa/operators";
import { explain } from "@csalsa/solvers";
import { describe, expect, test } from "vitest";
import { filled, mapped, noisy } from "./scenes.ts";

const phantom = sheppLogan(48);
const spectrum = (x) => applyUntyped(fft(spaceOf(x), { centered: true, axes: [-2, -1] }), x);
const sampled = (k, mask) => mapped(k, (value, i) => value * mask.data[i % mask.data.length]);

describe("one coil", () => {
  const mask = radialMask([48, 48], 20);
  const k = noisy(spectrum(phantom), 1e-3);

  test("a real picture comes back from radial lines, with σ from the data's asymmetry", () => {
    const result = mri(k, { mask, real: true });
    expect([result.status, result.x.field]).toEqual(["converged", "real"]);
    expect(result.sigma / 1e-3).toBeCloseTo(1, 1);
    expect(mse(result.x, phantom)).toBeLessThan(1e-4);
  });

  test("without a mask, zeros are unsampled", () => {
    const { x } = mri(sampled(k, mask), { sigma: 1e-3 });
    expect(x).toEqual(mri(k, { mask, sigma: 1e-3 }).x);
    expect(x.field).toBe("complex");
    expect(mse(x, phantom)).toBeLessThan(1e-4);
  });

  test("σ is found whether or not the picture has a phase", () => {
    const turned = complexTensor(
      phantom.shape,
      phantom.data,
      phantom.data.map((value) => 5 * value),
    );
    const { sigma } = mriTask(noisy(spectrum(turned), 1));
    expect(Math.abs(sigma - 1)).toBeLessThan(0.15);
    expect(mriTask(k, { mask }).sigma / 1e-3).toBeCloseTo(1, 1);
  });

  test("k-space is centred at odd sizes too", () => {
    const { x } = mri(tensor([5], [0, 0, Math.sqrt(5), 0, 0]), { real: true, sigma: 0 });
    expect([...x.data]).toEqual(Array(5).fill(expect.closeTo(1, 6)));
  });
});

describe("several coils", () => {
  const shape = [4, 48, 48];
  const gain = (row, column, coil) =>
    Math.exp(-((row - 47 * (coil >> 1)) ** 2 + (column - 47 * (coil & 1)) ** 2) / 1500);
  const part = (wave) =>
    filled(shape, (row, column, coil) => gain(row, column, coil) * wave(coil + (coil * row) / 60)).data;
  const maps = complexTensor(shape, part(Math.cos), part(Math.sin));
  const lengths = filled([48, 48], (row, column) => Math.hypot(...[0, 1, 2, 3].map((coil) => gain(row, column, coil))));
  const mask = filled([48, 48], (row) => Number(row % 3 === 0 || Math.abs(row - 24) < 6));
  const full = noisy(spectrum(sampled(maps, phantom)), 1e-3);
  const k = sampled(full, mask);

  test("maps that are not normalised keep the picture's own scale, with exact steps", () => {
    const task = mriTask(k, { coils: maps, sigma: 1e-3 });
    expect(String(explain(task.problem))).toContain("x-step: exact");
    const result = task.solve();
    expect(result.status).toBe("converged");
    expect(mse(result.x, phantom)).toBeLessThan(1e-4);
    expect(task.residualOf(result).shape).toEqual(shape);
  });

  test("maps normalised in float32 need no further coil", () => {
    const unit = mapped(maps, (value, i) => Math.fround(value / lengths.data[i % 2304]));
    const text = String(explain(mriTask(k, { coils: unit, sigma: 1e-3 }).problem));
    expect(text).toContain("x-step: exact");
  });

  test("where every map is zero, so is the picture", () => {
    const body = filled([48, 48], (_, column) => Number(column > 4));
    const { x, notes } = mri(k, { coils: sampled(maps, body), sigma: 1e-3, real: true, nonnegative: true });
    expect(x.data.filter((_, i) => !body.data[i]).every((value) => value === 0)).toBe(true);
    expect(notes.join()).toContain("set to zero");
    expect(mse(x, phantom)).toBeLessThan(1e-4);
  });

  test("estimated maps give the root sum of squares, and converge though they are not exact", () => {
    const result = mri(k, { coils: "estimate" });
    expect(result.status).toBe("converged");
    expect(result.notes[0]).toContain("central 13 × 24");
    expect(mse(magnitude(result.x), sampled(phantom, lengths))).toBeLessThan(1e-3);
  });

  test("with data to spare, σ is what the maps cannot explain", () => {
    expect(mriTask(full, { coils: maps }).sigma / 1e-3).toBeCloseTo(1, 1);
  });
});
