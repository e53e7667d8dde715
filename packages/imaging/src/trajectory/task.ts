import {
  applyUntyped,
  type ArrayInput,
  complexTensor,
  InputError,
  makeSpace,
  multiply,
  sizeOf,
  type Tensor,
} from "@csalsa/core";
import { coilPower, coilSensitivities, nufft } from "@csalsa/operators";
import { readMeasurement, requireFiniteValues } from "../model/measurement.ts";
import { requireKnownOptions, type TaskOptions } from "../model/options.ts";
import type { CoilNoise } from "../mri/calibrate.ts";
import { isUnexplained } from "../mri/many-coils.ts";
import { weightFor } from "../mri/weight.ts";
import { assemble, type Model } from "../solve/assemble.ts";
import type { Task } from "../solve/task.ts";
import { coilsOf } from "./coils.ts";
import { asGiven, withCoilsFirst } from "./layout.ts";
import { griddedNorm } from "./noise.ts";
import { samplingOf, TRAJECTORY_OPTIONS, type TrajectoryOptions } from "./sampling.ts";

interface Options extends TaskOptions, TrajectoryOptions {
  readonly trajectory: ArrayInput;
  readonly real?: boolean;
  readonly coils?: ArrayInput | "estimate";
  readonly coilNoise?: CoilNoise;
}

const OWN = [...TRAJECTORY_OPTIONS, "real", "coils", "coilNoise"] as const;

const UNEXPLAINED =
  "far more of the data is unexplained than their noise. Likely causes: a trajectory of another scan, in another unit " +
  "or order, or with gradient delays; an object that is larger than the picture; motion; maps that do not fit";

/** `mriTask` for samples that lie on no grid. */
export function nonCartesianTask(kSpace: ArrayInput, options: Options): Task<Tensor> {
  requireKnownOptions("mri with a trajectory", options, OWN);
  const given = readMeasurement("the k-space", kSpace, options);
  if (given.channels)
    throw new InputError("a k-space with a trajectory has coils, but no channels; leave out channels");
  requireFiniteValues("the k-space", given.y, "leave that sample out of it and of the trajectory");
  const sampling = samplingOf(given.y.shape, options);
  const { shape, trajectory } = sampling;
  const values = given.y.field === "complex" ? given.y : complexTensor(given.y.shape, given.y.data);
  const raw = withCoilsFirst(values, sampling.coils, sampling.first, sampling.samples);
  const { coilNoise = options.sigma === undefined && options.epsilon === undefined ? "estimate" : "white" } = options;
  const { y, maps, noise, colour, notes } = coilsOf(raw, sampling, coilNoise);

  const space = makeSpace(options.real ? "real" : "complex", shape, "signal");
  const views = maps ? [coilSensitivities(space, maps)] : [];
  const operator = multiply([nufft(views[0]?.codomain ?? space, { trajectory }), ...views]);
  const power = maps ? coilPower(maps) : Float64Array.of(1);
  const blind = power.includes(0) ? ["The picture was set to zero where every coil map is."] : [];
  const share = sampling.radii.length / sizeOf(shape);
  const model: Model = {
    ...{ operator, separateParts: !!maps && !sampling.maps, support: blind.length > 0 ? power : undefined },
    notes: [...sampling.notes, ...notes, ...blind],
    estimateNoise: () => noise,
    weightAt: (sigma) =>
      noise.sure ? weightFor(sigma, { grid: shape, power, share, norm: griddedNorm(y, sampling) }) : undefined,
    review: ({ misfit, sigma = 0 }) => (isUnexplained(misfit, sigma, y) ? [UNEXPLAINED] : []),
    given: {
      measurement: { ...given, y: values },
      predict: (picture) =>
        asGiven(colour({ ...applyUntyped(operator, picture), shape: y.shape }), sampling, values.shape),
    },
  };
  return assemble({ ...given, y: { ...y, shape: operator.codomain.shape } }, model, options, (x) => x);
}
