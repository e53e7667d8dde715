import {
  applyUntyped,
  complexTensor,
  magnitude,
  norm,
  randomTensor,
  relativeDistance,
  spaceOf,
  tensor,
} from "@csalsa/core";
import { nufft, transpose } from "@csalsa/operators";
import { describe, expect, test } from "vitest";
import { mri, mriTask, samplingOf } from "../src/index.ts";
import { body, underCoils } from "./scans.ts";

const SIDE = 32;
const shape = [SIDE, SIDE];
const truth = body(shape);
const along = (paths, count, place) =>
  tensor(
    [paths, count, 2],
    Array.from({ length: paths * count }, (_, i) => {
      const [radius, angle] = place(Math.floor(i / count) / paths, ((i % count) + 0.5) / count);
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    }).flat(),
  );
const radial = (spokes, count = 2 * SIDE) => along(spokes, count, (path, t) => [SIDE * (t - 0.5), Math.PI * path]);
const spiral = along(6, 200, (path, t) => [(SIDE / 2) * t ** 1.5, 2 * Math.PI * (path + 2 * t)]);
const times = (factor, array) => ({ ...array, data: array.data.map((value) => factor * value) });
const turned = (array, axes) => applyUntyped(transpose(spaceOf(array), { axes }), array);

/** `levels` gives the σ of each coil. */
function scan(views, trajectory, levels) {
  const y = applyUntyped(nufft(spaceOf(views), { trajectory }), views);
  const [noise, count] = [randomTensor(y, 3).data, trajectory.data.length / trajectory.shape.at(-1)];
  const sigmaAt = (i) => levels[Math.floor(i / count) % levels.length];
  return { ...y, data: y.data.map((value, i) => value + Math.SQRT1_2 * sigmaAt(i) * noise[i]) };
}
const errorOf = ({ x }, picture = truth) => relativeDistance(magnitude(x).data, picture);

describe("a scan along a trajectory", () => {
  test.each([
    ["oversampled spokes", radial(20)],
    ["spokes that are not oversampled", radial(24, SIDE)],
    ["a spiral", spiral],
  ])("of %s gives the picture, the coils and σ", (_, trajectory) => {
    const y = scan(underCoils(4, shape, truth), trajectory, [0.01]);
    const task = mriTask(y, { trajectory });
    const result = task.solve();
    expect(result.x.shape).toEqual(shape);
    expect(errorOf(result)).toBeLessThan(0.04);
    expect(result.sigma / 0.01).toBeGreaterThan(0.85);
    expect(result.sigma / 0.01).toBeLessThan(1.2);
    expect([result.status, result.warnings]).toEqual(["converged", []]);
    expect(norm(task.residualOf(result)) / result.residual).toBeCloseTo(1, 3);
  });

  test("has the same picture in BART's layout, with given maps", () => {
    const [trajectory, maps] = [radial(20), underCoils(4, shape)];
    const y = scan(underCoils(4, shape, truth), trajectory, [0.01]);
    const plain = mri(y, { trajectory, coils: maps });
    const rows = [...turned(trajectory, [2, 1, 0]).data, ...new Float64Array(20 * 2 * SIDE)];
    const theirs = { ...turned(y, [2, 1, 0]), shape: [1, 2 * SIDE, 20, 4] };
    const coils = { ...turned(maps, [1, 2, 0]), shape: [...shape, 1, 4] };
    const task = mriTask(theirs, { trajectory: complexTensor([3, 2 * SIDE, 20], rows), coils });
    const result = task.solve();
    expect(errorOf(plain)).toBeLessThan(0.04);
    expect(relativeDistance(result.x.data, plain.x.data)).toBeLessThan(0.005);
    expect(task.residualOf(result).shape).toEqual(theirs.shape);
    expect(norm(task.residualOf(result)) / result.residual).toBeCloseTo(1, 3);
  });

  test("of one coil in a volume is real if asked", () => {
    const [cube, trajectory] = [[10, 10, 10], times(2.5, randomTensor({ field: "real", shape: [700, 3] }, 8))];
    trajectory.data = trajectory.data.map((k) => Math.max(-5, Math.min(5, k)));
    const result = mri(scan(tensor(cube, body(cube)), trajectory, [0.003]), { trajectory, real: true, sigma: 0.003 });
    expect([result.x.field, result.x.shape]).toEqual(["real", cube]);
    expect(errorOf(result, body(cube))).toBeLessThan(0.03);
  });

  test("warns of a trajectory that is not the scan's", () => {
    const y = scan(underCoils(4, shape, truth), radial(20), [0.01]);
    const late = along(20, 2 * SIDE, (path, t) => [SIDE * (t - 0.5) + 0.6, Math.PI * path]);
    expect(mri(y, { trajectory: late }).warnings.join()).toContain("gradient delays");
  });

  test("is whitened where its coils' noise differs", () => {
    const trajectory = radial(20);
    const y = scan(underCoils(4, shape, truth), trajectory, [0.02, 0.15, 0.02, 0.02]);
    const [whitened, white] = [mri(y, { trajectory }), mri(y, { trajectory, coilNoise: "white" })];
    expect(whitened.notes.join()).toContain("whitened");
    expect(errorOf(whitened)).toBeLessThan(0.9 * errorOf(white));
  });
});

describe("a trajectory", () => {
  const trajectory = radial(8);
  const samples = [3, 8, 2 * SIDE];

  test.each([1 / SIDE, 2 / SIDE, (2 * Math.PI) / SIDE])("times %f is recognised, and asks for the size", (unit) => {
    const given = times(unit, trajectory);
    expect(() => samplingOf(samples, { trajectory: given })).toThrow(/as size; its steps allow up to 64/);
    const found = samplingOf(samples, { trajectory: given, size: SIDE });
    expect(relativeDistance(found.trajectory.data, trajectory.data)).toBeLessThan(1e-12);
  });

  test("in cycles for each metre asks for a factor", () => {
    const given = times(1 / 0.22, trajectory);
    expect(() => samplingOf(samples, { trajectory: given })).toThrow(/2.27 apart.*trajectoryScale/);
    expect(samplingOf(samples, { trajectory: given, trajectoryScale: 0.22 }).shape).toEqual(shape);
  });

  test("may be complex, or a flat list", () => {
    const planes = { field: "complex", shape: [8, 2 * SIDE], data: turned(trajectory, [2, 0, 1]).data };
    for (const given of [planes, { ...trajectory, shape: [16 * SIDE, 2] }]) {
      const found = samplingOf(samples, { trajectory: given });
      expect([found.coils, found.trajectory.data]).toEqual([3, trajectory.data]);
    }
  });

  test("is refused where it does not fit", () => {
    const y = randomTensor({ field: "complex", shape: samples });
    expect(() => samplingOf([3, 2 * SIDE, 8], { trajectory })).toThrow(/same axes in the same order/);
    expect(() => samplingOf(samples, { trajectory, size: 16 })).toThrow(/needs \[32, 32\]/);
    expect(() => samplingOf(samples, { trajectory: times(0, trajectory) })).toThrow(/all zero/);
    expect(() => samplingOf(samples, { trajectory, coils: underCoils(2, shape) })).toThrow(/must be 3 pictures/);
    expect(() => mriTask(y, { trajectory, mask: [true] })).toThrow(/has no option mask/);
    const shifted = { ...trajectory, data: trajectory.data.map((k) => k + SIDE / 2) };
    expect(() => mriTask(y, { trajectory: shifted })).toThrow(/centred on zero/);
  });
});
