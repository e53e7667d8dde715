import { applyUntyped, norm, realSpace, toTensor } from "@csalsa/core";
import {
  ct,
  ctTask,
  deblur,
  deblurTask,
  denoise,
  denoiseTask,
  epsilonFor,
  inpaint,
  inpaintTask,
  makePsf,
  mri,
  mse,
  sheppLogan,
  upscale,
} from "@csalsa/imaging";
import { radon } from "@csalsa/operators";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { blurred, filled, largestDifference, mapped, noisy, scatteredMask, scene } from "./scenes.ts";

const y = noisy(blurred(scene([24, 28]), makePsf("box:3")), 2);
const task = deblurTask(y, { psf: "box:3" });
const result = task.solve();

describe("ways to run", () => {
  test("all give one result, and leave the input alone", async () => {
    const before = y.data.slice();
    const steps = task.iterate();
    let step = steps.next();
    let last;
    for (; !step.done; step = steps.next()) last = step.value.estimate();
    for (const x of [step.value.x, last, (await task.solveAsync()).x, deblur(y, { psf: "box:3" }).x]) {
      expect(x.shape).toEqual([24, 28]);
      expect(largestDifference(x, result.x)).toBeLessThan(1e-9);
    }
    expect(y.data).toEqual(before);
  });

  test("progress shows the picture, even when the unknown is coefficients", () => {
    const shapes = [];
    const onProgress = ({ estimate }) => shapes.push(estimate().shape);
    const options = { psf: "box:3", regularizer: "haar-undecimated", synthesis: true, maxIterations: 2, onProgress };
    expect(deblur(y, options).status).toBe("iteration-limit");
    expect(shapes).toEqual([y.shape, y.shape]);
  });

  test("leaving the loop early ends the run", () => {
    let held;
    for (held of task.iterate()) break;
    expect(() => held.estimate()).toThrow("is over");
  });

  test("a warm start saves iterations", () => {
    const start = task.solve({ keepState: true });
    const options = { psf: "box:3", strength: 1.01 };
    expect(deblur(y, { ...options, start }).iterations).toBeLessThan(deblur(y, options).iterations);
  });

  test.each([{ psf: "box:3,9" }, { psf: "box:3", regularizer: "haar", synthesis: true }])(
    "a start from another problem, or from a copy, leads to the same optimum: %o",
    (options) => {
      const cold = deblur(y, options);
      for (const start of [task.solve({ keepState: true }), structuredClone(result)]) {
        expect(deblur(y, { ...options, start }).objective / cold.objective).toBeCloseTo(1, 2);
      }
    },
  );

  test("the residual is in the data's shape, and zero where nothing was observed", () => {
    expect(norm(task.residualOf(result))).toBeCloseTo(result.residual, 6);
    const mask = scatteredMask(y.shape, 0.5);
    const filling = inpaintTask(y, { mask });
    const filledIn = filling.solve();
    const expected = mapped(y, (value, i) => mask.data[i] * (filledIn.x.data[i] - value));
    expect(largestDifference(filling.residualOf(filledIn), expected)).toBeLessThan(1e-9);
  });
});

describe("the noise level", () => {
  test("sigma, epsilon and strength set one another", () => {
    const epsilon = 3 * Math.sqrt(672 + 8 * Math.sqrt(672));
    expect(epsilonFor(3, 672)).toBeCloseTo(epsilon);
    expect(denoiseTask(y, { sigma: 3 })).toMatchObject({ sigma: 3, epsilon: expect.closeTo(epsilon), notes: [] });
    expect(denoiseTask(y, { epsilon })).toMatchObject({ sigma: expect.closeTo(3), epsilon });
    expect(denoiseTask(y, { sigma: 3, strength: 2 }).epsilon).toBeCloseTo(2 * epsilon);
    expect(denoiseTask(y, { strength: 2 }).sigma).toBeCloseTo(2 * denoiseTask(y).sigma);
    expect(result).toMatchObject({ sigma: task.sigma, epsilon: task.epsilon, notes: [expect.stringContaining("σ")] });
  });

  test("is not below the rounding of whole numbers", () => {
    const { shape, data } = scene([16, 16]);
    expect(denoiseTask(Uint8Array.from(data), { shape }).sigma).toBeCloseTo(0.2887, 4);
    expect(denoiseTask(data, { shape, quantum: 16 }).sigma).toBeCloseTo(16 * 0.2887, 2);
    expect(denoiseTask(data, { shape }).sigma).toBeLessThan(1e-9);
  });

  test("each channel may have its own background", () => {
    const { x } = denoise(
      filled([2, 4, 4], () => 10),
      { channels: true, background: [1, 4], sigma: 0 },
    );
    expect(
      largestDifference(
        x,
        filled([2, 4, 4], (_, __, channel) => [9, 6][channel]),
      ),
    ).toBeLessThan(1e-9);
  });
});

describe("the choice of the radius", () => {
  const angles = Array.from({ length: 48 }, (_, i) => (Math.PI * i) / 48);
  const views = applyUntyped(radon(realSpace([16, 16]), { angles }), sheppLogan(16));
  // The beam flickers, which no picture explains.
  const sinogram = mapped(noisy(views, 0.01), (value, i) => value + 0.5 * Math.sin(Math.floor(i / 16) / 2));
  const finished = ct(sinogram);
  /** A signal that is aborted once it has been asked this often. */
  const abortedAfter = (count) => ({
    get aborted() {
      return --count < 0;
    },
  });
  const ways = {
    solve: (run) => ctTask(sinogram).solve(run),
    solveAsync: (run) => ctTask(sinogram).solveAsync(run),
    "one line": (run) => ct(sinogram, run),
    iterate(run) {
      const steps = ctTask(sinogram).iterate(run);
      for (let step = steps.next(); ; step = steps.next()) if (step.done) return step.value;
    },
  };

  test.each(Object.keys(ways))("ends at the limit or the signal, and the result says so: %s", async (way) => {
    const message = expect.stringContaining("during the choice");
    expect(await ways[way]({ timeLimit: 0 })).toMatchObject({ status: "time-limit", iterations: 1, message });
    expect(await ways[way]({ signal: abortedAfter(2) })).toMatchObject({ status: "cancelled", iterations: 1, message });
    expect(await ways[way]({ timeLimit: 1e6 })).toMatchObject({ status: "converged", sigma: finished.sigma });
  });

  test("lets the event loop turn in solveAsync", async () => {
    const controller = new AbortController();
    setImmediate(() => controller.abort());
    expect((await ctTask(sinogram).solveAsync({ signal: controller.signal })).message).toContain("during the choice");
  });

  test("is made again after it was cut short", () => {
    const again = ctTask(sinogram);
    expect(again.solve({ timeLimit: 0 }).sigma).not.toBe(finished.sigma);
    // Only a run knows its precision.
    const notes = finished.notes.filter((note) => !note.includes("float32"));
    expect({ ...again }).toMatchObject({ sigma: finished.sigma, epsilon: finished.epsilon, notes });
    expect(again.solve({ timeLimit: 0 }).message).not.toContain("during the choice");
  });

  test("counts in the seconds of the run and toward its limit", () => {
    let now = 0;
    const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
    onTestFinished(() => clock.mockRestore());
    const seen = [];
    // Each iteration, of the choice or of the solver, asks the signal once and so takes one second.
    const signal = {
      get aborted() {
        now += 1000;
        return false;
      },
    };
    const whole = ct(sinogram, { signal, onProgress: ({ seconds }) => seen.push(seconds) });
    expect(whole.seconds).toBe(now / 1000);
    expect(seen[0]).toBeGreaterThan(8);
    expect(ct(sinogram, { signal, timeLimit: seen[0] + 3 })).toMatchObject({ status: "time-limit", iterations: 3 });
  });
});

describe("the precision", () => {
  const integers = mapped(y, Math.round);
  const options = { psf: "box:3", quantum: 1 };

  test("is float32 for integer data, with a note and the same picture", () => {
    const [single, double] = [deblur(integers, options), deblur(integers, { ...options, precision: "float64" })];
    expect([single.precision, double.precision, result.precision]).toEqual(["float32", "float64", "float64"]);
    expect(single.notes).toEqual([...double.notes, expect.stringContaining("float32")]);
    expect(single.warnings).toEqual([]);
    expect(Math.sqrt(mse(single.x, double.x))).toBeLessThan(0.05 * single.sigma);
    expect(mse(single.x, double.x)).toBeGreaterThan(0);
  });

  test.each([
    { sigma: 0.01 },
    { sigma: 0 },
    { tolerance: 1e-5 },
    { tolerance: 0 },
    { gap: 0.01 },
    { noise: "poisson" },
  ])("stays float64 with %o", (more) => {
    expect(deblur(mapped(integers, Math.abs), { ...options, ...more, maxIterations: 1 }).precision).toBe("float64");
  });
});

describe("forms of input", () => {
  test("flat and nested arrays come back as they went in", () => {
    const flat = deblur(Float32Array.from(y.data), { shape: y.shape, psf: "box:3" }).x;
    expect(flat).toBeInstanceOf(Float32Array);
    expect(mse(flat, result.x)).toBeLessThan(1e-3);
    const rows = Array.from({ length: 24 }, (_, row) => [...y.data.subarray(28 * row, 28 * row + 28)]);
    const nested = deblur(rows, { psf: Array(3).fill([1, 1, 1]) }).x;
    expect(Array.isArray(nested[23])).toBe(true);
    expect(largestDifference(toTensor(nested), result.x)).toBeLessThan(1e-6);
  });

  test("an ImageData has channels, and keeps its alpha", () => {
    const data = Uint8ClampedArray.from({ length: 4 * 8 * 6 }, (_, i) => [200, 20, 90, 77][i % 4]);
    const { x, objective } = upscale({ data, width: 8, height: 6 });
    expect([x.width, x.height, ...x.data.subarray(-4)]).toEqual([16, 12, 200, 20, 90, 77]);
    expect(objective).toBeLessThan(1e-6);
  });
});

describe.each(["tv", "haar", "db4-undecimated"])("plain pictures under %s", (regularizer) => {
  const tasks = {
    denoise: (x) => denoise(x, { regularizer }),
    deblur: (x) => deblur(x, { psf: "gaussian:1", regularizer }),
    "periodic deblur": (x) => deblur(x, { psf: "gaussian:1", boundary: "periodic", regularizer }),
    inpaint: (x) => inpaint(x, { regularizer }),
    upscale: (x) => upscale(x, { regularizer }),
  };
  const cases = Object.keys(tasks).flatMap((name) => [[16, 16], [1, 20], [20], [1, 1]].map((shape) => [name, shape]));

  test.each(cases)("%s keeps a constant and a zero picture of shape %j", (name, shape) => {
    for (const level of [0, 7]) {
      const { x, status } = tasks[name](filled(shape, () => level));
      expect(status).toBe("converged");
      // The ℓ1 norm of a wavelet's coarse band is not least at a constant, where the data leave room.
      const free = regularizer !== "tv" && (name === "deblur" || name === "upscale");
      expect(
        mse(
          x,
          mapped(x, () => level),
        ),
      ).toBeLessThan(1e-6 + (free ? level ** 2 / 4 : 0));
    }
  });
});

test("empty k-space and empty sinograms give empty pictures", () => {
  for (const { x, status } of [mri, ct].map((run) => run(filled([8, 8], () => 0)))) {
    expect([status, norm(x)]).toEqual(["converged", 0]);
  }
});

test.each(["unknown", "periodic", "reflect"])("a picture without noise is restored (%s)", (boundary) => {
  const truth = scene([32, 32]);
  const data = blurred(truth, makePsf("box:3"), boundary === "unknown" ? "reflect" : boundary);
  const { x, status } = deblur(data, { psf: "box:3", boundary });
  expect(status).toBe("converged");
  expect(mse(x, truth)).toBeLessThan(0.1);
});

test("a single row is restored", () => {
  const truth = filled([1, 200], (_, column) => (column % 50 < 25 ? 10 : 100));
  const data = noisy(blurred(truth, makePsf("motion:5")), 1);
  expect(mse(deblur(data, { psf: "motion:5" }).x, truth)).toBeLessThan(mse(data, truth) / 10);
});
