import {
  applyUntyped,
  type ArrayInput,
  complexSpace,
  complexTensor,
  InputError,
  makeSpace,
  multiply,
} from "@csalsa/core";
import { showShape, type Tensor } from "@csalsa/core";
import { fft, mask } from "@csalsa/operators";
import { type MaskInput, readMask, readMeasurement, requireFiniteValues, spatialAxes } from "../model/measurement.ts";
import { requireKnownOptions, type TaskOptions } from "../model/options.ts";
import type { CoilNoise } from "../mri/calibrate.ts";
import { centred, findOrigins, type KSpaceConvention, originsOf } from "../mri/convention.ts";
import { manyCoils } from "../mri/many-coils.ts";
import { withoutPadding } from "../mri/padding.ts";
import type { Scan, ScanModel } from "../mri/sampling.ts";
import { nonZero } from "../mri/zeros.ts";
import { noiseOfAsymmetry, noiseOfOuterKSpace } from "../noise/k-space.ts";
import { assemble } from "../solve/assemble.ts";
import { observedPart } from "../solve/fidelity.ts";
import { solveAtOnce, type Task, type TaskResult, type TaskRunOptions } from "../solve/task.ts";
import { requireNoneWithoutTrajectory, TRAJECTORY_OPTIONS, type TrajectoryOptions } from "../trajectory/sampling.ts";
import { nonCartesianTask } from "../trajectory/task.ts";

export interface MriOptions extends TaskOptions, TrajectoryOptions {
  /** Not zero where k-space was sampled; it may leave out the coils. Default: wherever the data are not zero. */
  readonly mask?: MaskInput;
  /** The picture has no phase. Default: false. */
  readonly real?: boolean;
  /** Sensitivities in the shape of the k-space, whose first axis is then the coil, or "estimate". Default: one coil. */
  readonly coils?: ArrayInput | "estimate";
  /**
   * What whitens the coils: a scan of noise alone, its covariance, "estimate" or "white". Only its shape counts, not
   * its level. Default: "estimate", but "white" if `sigma` or `epsilon` is given.
   */
  readonly coilNoise?: CoilNoise;
  /** Where zero frequency and the picture's origin are. Default: "centered", unless the data show otherwise. */
  readonly convention?: KSpaceConvention;
}

function oneCoil({ y, observed, grid }: Scan, real: boolean): ScanModel {
  const channels = y.shape.length > grid.length;
  const space = makeSpace(real ? "real" : "complex", y.shape, "signal");
  const transform = fft(space, { centered: true, axes: spatialAxes(y.shape, channels) });
  return {
    operator: multiply([mask(complexSpace(y.shape), observed), transform]),
    data: observedPart(y, observed),
    predict: (picture) => applyUntyped(transform, picture),
    estimateNoise() {
      const outer = noiseOfOuterKSpace(y, observed.data, grid);
      const asymmetry = channels ? undefined : noiseOfAsymmetry(y, observed.data);
      // Both can only be too high. A real picture cannot fit the data more closely than their asymmetry.
      return asymmetry && (real || asymmetry.sigma < outer.sigma) ? asymmetry : outer;
    },
  };
}

/** Describes {@link mri} without solving it. */
export function mriTask(kSpace: ArrayInput, options: MriOptions = {}): Task<Tensor> {
  if (options.trajectory !== undefined) return nonCartesianTask(kSpace, { ...options, trajectory: options.trajectory });
  requireKnownOptions("mri", options, ["mask", "real", "coils", "coilNoise", "convention", ...TRAJECTORY_OPTIONS]);
  requireNoneWithoutTrajectory(options);
  const { real = false, coils, convention, sigma, epsilon } = options;
  const given = readMeasurement("the k-space", kSpace, options);
  const y = given.y.field === "complex" ? given.y : complexTensor(given.y.shape, given.y.data);
  if (coils !== undefined && (given.channels || y.shape.length < 2)) {
    throw new InputError(
      `with coils the k-space is [coils, ...picture], without channels, but it is ${showShape(y.shape)}`,
    );
  }
  if (coils === undefined && options.coilNoise !== undefined) {
    throw new InputError("coilNoise needs a k-space of several coils; give coils as well, or leave it out");
  }
  // A given radius is that of the given samples, and without noise a zero may well be one.
  const noisy = epsilon === undefined && sigma !== 0;
  const { pattern, notes } = nonZero(y, coils ? y.shape[0] : 1, noisy);
  const observed = readMask(options.mask ?? pattern, y.shape);
  requireFiniteValues("the k-space", y, "leave it out of the mask, or without a mask set it to 0", observed);
  const raw = { y, observed, grid: y.shape.slice(Number(given.channels || coils !== undefined)) };

  // Given maps may hold the phase that goes with an echo off the centre.
  const found = convention === undefined ? findOrigins(raw, !coils || coils === "estimate") : undefined;
  const { scan: whole, kSpaceBack, patternBack } = centred(raw, found?.origins ?? originsOf(convention!, raw.grid));
  const unpadded = options.mask !== undefined && noisy ? withoutPadding(whole, given.quantum > 0) : undefined;
  const scan = unpadded?.scan ?? whole;

  const { coilNoise = sigma === undefined && epsilon === undefined ? "estimate" : "white" } = options;
  const { data, predict, encode, ...model } =
    coils === undefined ? oneCoil(scan, real) : manyCoils(scan, coils, real, coilNoise);
  const remarks = (kind: "notes" | "warnings"): string[] =>
    [found, unpadded, model].flatMap((each) => each?.[kind] ?? []);
  const measurement = { ...given, y, observed: patternBack(scan.observed) };
  return assemble(
    { ...given, y: data },
    {
      ...{ ...model, notes: [...notes, ...remarks("notes")], warnings: remarks("warnings") },
      given: { measurement, predict: (picture) => kSpaceBack(predict(picture)) },
    },
    options,
    encode ?? ((x) => x),
  );
}

/** The simplest picture whose centred, unitary DFT agrees with the samples. It is a complex tensor unless `real`. */
export function mri(kSpace: ArrayInput, options?: MriOptions & TaskRunOptions<Tensor>): TaskResult<Tensor> {
  return solveAtOnce(mriTask, kSpace, options);
}
