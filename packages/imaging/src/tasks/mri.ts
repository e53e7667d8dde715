import {
  type ArrayInput,
  complexSpace,
  complexTensor,
  InputError,
  makeSpace,
  multiply,
  realSpace,
  requireOneOf,
  sameShape,
  showShape,
  sizeOf,
  type Tensor,
  zeros,
} from "@csalsa/core";
import { coilSensitivities, fft, mask } from "@csalsa/operators";
import { estimateCoils } from "../coils/estimate.ts";
import { coilPower, withLevelPower } from "../coils/power.ts";
import {
  type MaskInput,
  type Measurement,
  readArray,
  readMask,
  readMeasurement,
  requireFiniteValues,
  spatialAxes,
} from "../model/measurement.ts";
import { requireKnownOptions, type TaskOptions } from "../model/options.ts";
import { noiseOfAsymmetry, noiseOfOuterKSpace } from "../noise/k-space.ts";
import { assemble, type Model } from "../solve/assemble.ts";
import { solveAtOnce, type Task, type TaskResult, type TaskRunOptions } from "../solve/task.ts";
import type { TrajectoryOptions } from "../trajectory/sampling.ts";
import { nonCartesianTask } from "../trajectory/task.ts";

export interface MriOptions extends TaskOptions, TrajectoryOptions {
  /** Not zero where k-space was sampled; it may leave out the coils. Default: wherever the data are not zero. */
  readonly mask?: MaskInput;
  /** The picture has no phase. Default: false. */
  readonly real?: boolean;
  /** Sensitivities in the shape of the k-space, whose first axis is then the coil, or "estimate". Default: one coil. */
  readonly coils?: ArrayInput | "estimate";
}

/** A sample that is zero in one coil alone was still taken. */
function nonZero({ shape, data }: Tensor, coils: number): Tensor<"real"> {
  const size = sizeOf(shape) / coils;
  const pattern = new Float64Array(size);
  for (let i = 0; i < data.length; i++) if (data[i] !== 0) pattern[i % size] = 1;
  return readMask(pattern.includes(1) ? pattern : pattern.fill(1), shape);
}

function oneCoil({ y, channels }: Measurement, observed: Tensor, real: boolean): Model {
  const space = makeSpace(real ? "real" : "complex", y.shape, "signal");
  const transform = fft(space, { centered: true, axes: spatialAxes(y.shape, channels) });
  return {
    operator: multiply([mask(complexSpace(y.shape), observed), transform]),
    estimateNoise() {
      const outer = noiseOfOuterKSpace(y, observed.data, y.shape.slice(Number(channels)));
      const asymmetry = channels ? undefined : noiseOfAsymmetry(y, observed.data);
      // Both can only be too high. A real picture cannot fit the data more closely than their asymmetry.
      return asymmetry && (real || asymmetry.sigma < outer.sigma) ? asymmetry : outer;
    },
  };
}

function mapsOf(y: Tensor, observed: Tensor, coils: ArrayInput | string): { maps: Tensor; notes: string[] } {
  if (typeof coils === "string") {
    requireOneOf("coils, unless it is an array,", coils, ["estimate"]);
    const { maps, box } = estimateCoils(y, observed);
    return {
      maps,
      notes: [`${y.shape[0]} coil sensitivities were estimated from the central ${box.join(" × ")} samples.`],
    };
  }
  const maps = readArray("coils", coils);
  if (!sameShape(maps.shape, y.shape)) {
    throw new InputError(
      `the coil maps are ${showShape(maps.shape)} but the k-space is ${showShape(y.shape)}; they must agree`,
    );
  }
  requireFiniteValues("a coil map", maps, "set the maps to 0 where they are not known");
  if (maps.data.every((value) => value === 0)) throw new InputError('the coil maps are all zero; try "estimate"');
  return { maps, notes: [] };
}

function manyCoils(y: Tensor, observed: Tensor, real: boolean, coils: ArrayInput | string): Model {
  const { maps, notes } = mapsOf(y, observed, coils);
  const power = coilPower(maps);
  const space = makeSpace(real ? "real" : "complex", y.shape.slice(1), "signal");
  const views = coilSensitivities(space, withLevelPower(maps, power));
  const sampled = zeros(realSpace(views.codomain.shape));
  sampled.data.set(observed.data);
  const transform = fft(views.codomain, { centered: true, axes: spatialAxes(y.shape, true) });
  const operator = multiply([mask(views.codomain, sampled), transform, views]);
  const blind = power.includes(0);
  return {
    operator,
    support: blind ? power : undefined,
    notes: blind ? [...notes, "The picture was set to zero where every coil map is."] : notes,
    estimateNoise: () => noiseOfOuterKSpace(y, observed.data, space.shape),
  };
}

/** Describes {@link mri} without solving it. */
export function mriTask(kSpace: ArrayInput, options: MriOptions = {}): Task<Tensor> {
  if (options.trajectory !== undefined) return nonCartesianTask(kSpace, { ...options, trajectory: options.trajectory });
  requireKnownOptions("mri", options, ["mask", "real", "coils"]);
  const { real = false, coils } = options;
  const given = readMeasurement("the k-space", kSpace, options);
  const y = given.y.field === "complex" ? given.y : complexTensor(given.y.shape, given.y.data);
  if (coils !== undefined && (given.channels || y.shape.length < 2)) {
    throw new InputError(
      `with coils the k-space is [coils, ...picture], without channels, but it is ${showShape(y.shape)}`,
    );
  }
  const observed = options.mask === undefined ? nonZero(y, coils ? y.shape[0] : 1) : readMask(options.mask, y.shape);
  requireFiniteValues("the k-space", y, "leave it out of the mask, or without a mask set it to 0", observed);
  const measurement = { ...given, y, observed };
  const model = coils === undefined ? oneCoil(measurement, observed, real) : manyCoils(y, observed, real, coils);
  return assemble(measurement, model, options, (x) => x);
}

/** The simplest picture whose centred, unitary DFT agrees with the samples. It is a complex tensor unless `real`. */
export function mri(kSpace: ArrayInput, options?: MriOptions & TaskRunOptions<Tensor>): TaskResult<Tensor> {
  return solveAtOnce(mriTask, kSpace, options);
}
