import {
  complexTensor,
  indexMap,
  gather,
  InputError,
  magnitude,
  norm,
  randomTensor,
  sizeOf,
  tensor,
} from "@csalsa/core";
import { mri, mriTask, mse } from "@csalsa/imaging";
import { coilPower } from "@csalsa/operators";
import { solve } from "@csalsa/solvers";
import { describe, expect, test } from "vitest";
import { body, kSpaceOf, places, underCoils } from "./scans.ts";
import { mapped, noisy } from "./scenes.ts";

const [COILS, SIGMA, grid] = [6, 0.02, [40, 36]];
const picture = body(grid);
const clean = kSpaceOf(underCoils(COILS, grid, picture));
const patternOf = (shape, taken) =>
  tensor(
    shape,
    places(shape).map((place, i) => Number(taken(place, i))),
  );
const lines = patternOf(grid, ([y]) => Math.round(20 * y) % 3 === 0 || Math.abs(y) < 0.42);
const sampled = (k, mask = lines) => mapped(k, (value, i) => value * mask.data[i % mask.data.length]);
const k = sampled(noisy(clean, SIGMA));
const errorOf = ({ x }, truth = picture) => Math.sqrt(mse(magnitude(x), tensor(x.shape, truth)));
const coils = "estimate";
const reference = mri(k, { coils });

describe("the default", () => {
  test("finds σ, and a picture with less noise than a whole scan has", () => {
    expect(reference).toMatchObject({ status: "converged", warnings: [], precision: "float32" });
    expect(reference.notes.join()).toMatch(/^6 coil.*19 × 24 samples, by ESPIRiT.,σ was estimated/);
    expect(reference.sigma / SIGMA).toBeCloseTo(1, 1);
    expect(errorOf(reference)).toBeLessThan(0.7 * SIGMA);
    expect(reference.iterations).toBeLessThan(50);
  });

  test("gives the solution of the task's problem, whose radius is its residual", () => {
    const task = mriTask(k, { coils });
    expect([task.epsilon, reference.residual]).toEqual([reference.epsilon, reference.epsilon]);
    expect(norm(task.residualOf(reference)) / reference.epsilon).toBeCloseTo(1, 4);
    expect(solve(task.problem).objective / reference.objective).toBeCloseTo(1, 1);
    const seen = [...task.iterate()].at(-1);
    expect(seen.objective / reference.objective).toBeCloseTo(1, 3);
  });

  test("strength smooths, and a gap is proved", () => {
    expect(mri(k, { coils, strength: 2 }).objective).toBeLessThan(0.95 * reference.objective);
    const { lowerBound, objective } = mri(k, { coils, gap: 0.3 });
    expect(objective / lowerBound).toBeLessThanOrEqual(1.3);
  });

  test.each([2 ** -70, 2 ** -20, 2 ** 70])("holds at the scale %d", (scale) => {
    const { x } = mri(
      mapped(k, (value) => scale * value),
      { coils },
    );
    expect(
      mse(
        mapped(x, (value) => value / scale),
        reference.x,
      ),
    ).toBeLessThan(1e-8);
  });

  test("keeps the edges of a picture that fills the field", () => {
    const filling = picture.map((value) => value + 0.5);
    const result = mri(sampled(noisy(kSpaceOf(underCoils(COILS, grid, filling)), SIGMA)), { coils });
    expect(errorOf(result, filling)).toBeLessThan(2 * SIGMA);
  });

  test("takes ratios of blurred pictures from a small centre", () => {
    const mask = patternOf(grid, ([y]) => Math.round(20 * y) % 2 === 0 || Math.abs(y) < 0.06);
    const { notes } = mriTask(sampled(k, mask), { coils, sigma: SIGMA });
    expect(notes[0]).toMatch(/central 5 × 24 samples, as ratios/);
  });

  test("warns of maps that do not fit", () => {
    const maps = underCoils(COILS, grid);
    const upsideDown = indexMap([2, ...maps.shape], [2, ...maps.shape], (axis, i) => (axis === 2 ? 39 - i : i));
    expect(mri(k, { coils: maps }).warnings).toEqual([]);
    expect(mri(k, { coils: { ...maps, data: gather(maps.data, upsideDown) } }).warnings[0]).toContain("unexplained");
  });
});

test.each([
  ["rows", [11, 12], ([y]) => y < 0.5],
  ["columns", [11, 13], ([, x]) => x > -0.4],
  ["points", [9, 10], (_, i) => i % 7 !== 0],
  ["all", [5, 6], () => true],
  ["planes of a volume", [5, 6, 7], ([, y]) => y < 0.5],
  ["lines of a volume", [5, 6, 7], ([z, y]) => z + y < 0.6],
  ["lines along its middle axis", [5, 6, 7], ([z, , x]) => z + x < 0.6],
])("the solver's misfit is that of the centred DFT, with %s", (_, shape, taken) => {
  const [maps, data] = [1, 2].map((seed) => randomTensor({ field: "complex", shape: [3, ...shape] }, seed));
  const task = mriTask(data, { coils: maps, mask: patternOf(shape, taken), epsilon: 1 });
  const result = task.solve({ maxIterations: 3 });
  expect(norm(task.residualOf(result)) / result.residual).toBeCloseTo(1, 10);
});

test("coils may differ in their samples", () => {
  const mask = patternOf([COILS, ...grid], (_, i) => lines.data[i % 1440] && (i < 1440 || i % 1440 > 200));
  expect(errorOf(mri(k, { coils, mask }))).toBeLessThan(0.7 * SIGMA);
  expect(() => mri(k, { coils, mask, coilNoise: tensor([1], [1]) })).toThrow("masks differ");
});

test("a volume", () => {
  const shape = [16, 18, 20];
  const mask = patternOf(shape, ([z, y]) => Math.round(8 * z + 9 * y) % 2 === 0 || Math.max(z * z, y * y) < 0.3);
  const result = mri(sampled(noisy(kSpaceOf(underCoils(4, shape, body(shape))), SIGMA), mask), { coils });
  expect(errorOf(result, body(shape))).toBeLessThan(SIGMA);
});

describe("noise that is not white", () => {
  // Each coil has i times the noise of the one before it, besides its own.
  const own = [0.5, 0.3, 1.8, 0.3, 0.6, 0.3];
  function coloured(shape, seed) {
    const { data } = noisy(complexTensor(shape, new Float64Array(sizeOf(shape))), 1, seed);
    const [size, half] = [sizeOf(shape) / COILS, sizeOf(shape)];
    for (let i = 0; i < half; i++) {
      const [level, shared] = [own[Math.floor(i / size)], i < size ? 0 : 0.6];
      data[i] = level * data[i] - shared * data.at(half + i - size);
      data[half + i] = level * data[half + i] + shared * data.at(i - size);
    }
    return { field: "complex", shape, data };
  }
  const noise = coloured(clean.shape, 3);
  const scanAt = (level) => sampled(mapped(clean, (value, i) => value + level * noise.data[i]));
  const [data, scan] = [scanAt(SIGMA), coloured([COILS, 3000], 4)];
  const ignored = errorOf(mri(data, { coils, coilNoise: "white" }));

  test.each([
    ["estimated from the outer k-space", "estimate", 0.06],
    ["estimated under the signal", "estimate", 0.004],
    ["from a scan", scan, SIGMA],
  ])("is whitened, %s, and σ is the coils' root mean square", (_, coilNoise, level) => {
    const task = mriTask(scanAt(level), { coils, coilNoise });
    const result = task.solve();
    expect(result.notes[0]).toContain("whitened");
    expect(errorOf(result)).toBeLessThan((0.6 * ignored * level) / SIGMA);
    const rootMeanSquare = (level * norm(noise)) / Math.sqrt(sizeOf(noise.shape));
    expect(Math.abs(result.sigma / rootMeanSquare - 1)).toBeLessThan(0.15);
    const [given, signal] = [scanAt(level).data, sampled(clean).data];
    const left = mapped(task.residualOf({ ...result }), (value, i) => value + given[i] - signal[i]);
    expect(norm(left)).toBeLessThan(0.7 * level * norm(sampled(noise)));
  });

  test("a covariance, and a scan with the coils last, say the same as the scan", () => {
    const at = (coil, i) => [scan.data[3000 * coil + i], scan.data[3000 * (COILS + coil) + i]];
    const covariance = complexTensor([COILS, COILS], new Float64Array(36));
    for (let entry = 0; entry < 36; entry++) {
      for (let i = 0; i < 3000; i++) {
        const [[a, b], [c, d]] = [at(Math.floor(entry / COILS), i), at(entry % COILS, i)];
        covariance.data[entry] += a * c + b * d;
        covariance.data[36 + entry] += b * c - a * d;
      }
    }
    const turned = scan.data.map((_, j) => at(j % COILS, Math.floor(j / COILS) % 3000)[Math.floor(j / 18000)]);
    const forms = [scan, covariance, { ...scan, shape: [3000, COILS], data: turned }];
    const [first, ...others] = forms.map((coilNoise) => mri(data, { coils: underCoils(COILS, grid), coilNoise }));
    expect(errorOf(first)).toBeLessThan(0.6 * ignored);
    for (const other of others) expect(mse(other.x, first.x)).toBeLessThan(1e-10);
  });

  test("a given radius is that of the coils as they are", () => {
    expect(mriTask(data, { coils, epsilon: 1 }).notes.join()).not.toContain("whitened");
  });

  test("a coil that is switched off does no harm", () => {
    const off = (t) => mapped(t, (value, i) => (Math.floor(i / 1440) % COILS === 2 ? 0 : value));
    const truth = coilPower(off(underCoils(COILS, grid, picture))).map(Math.sqrt);
    expect(errorOf(mri(off(k), { coils }), truth)).toBeLessThan(SIGMA);
  });

  test.each([
    ["must be a covariance of [6, 6]", tensor([5, 5], new Float64Array(25))],
    ["not Hermitian", randomTensor({ field: "complex", shape: [6, 6] })],
    ["is all zero", tensor([6, 9], new Float64Array(54))],
    ["coilNoise holds NaN", tensor([6, 9], new Float64Array(54).fill(NaN))],
    ["one of estimate, white", "none"],
  ])("a bad coilNoise: %s", (words, coilNoise) => {
    expect(() => mri(k, { coils, coilNoise })).toThrow(InputError);
    expect(() => mri(k, { coils, coilNoise })).toThrow(words);
  });
});
