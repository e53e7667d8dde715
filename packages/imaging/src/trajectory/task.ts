import { type ArrayInput, complexTensor, InputError, makeSpace, multiply, type Tensor } from "@csalsa/core";
import { coilPower, coilSensitivities, nufft } from "@csalsa/operators";
import { espirit } from "../coils/espirit.ts";
import { readMeasurement, requireFiniteValues } from "../model/measurement.ts";
import { requireKnownOptions, type TaskOptions } from "../model/options.ts";
import { assemble, type Model } from "../solve/assemble.ts";
import type { Task } from "../solve/task.ts";
import { calibrationOf } from "./calibration.ts";
import { withCoilsFirst } from "./layout.ts";
import { noiseOfSamples } from "./readout.ts";
import { type Sampling, samplingOf, type TrajectoryOptions } from "./sampling.ts";

interface Options extends TaskOptions, TrajectoryOptions {
  readonly trajectory: ArrayInput;
  readonly real?: boolean;
  readonly coils?: ArrayInput | "estimate";
}

/** The maps, unless one coil sees the picture as it is. */
function coilsOf(y: Tensor, sampling: Sampling, sigma: number): Pick<Model, "support" | "notes"> & { maps?: Tensor } {
  const { maps, coils, shape } = sampling;
  if (maps) {
    const support = coilPower(maps);
    return support.includes(0) ? { maps, support, notes: ["The picture was set to zero where every coil map is."] } : { maps };
  }
  if (coils === 1) return {};
  const calibration = calibrationOf(y, sampling, sigma);
  const box = calibration.shape.slice(1).join(" × ");
  const found = espirit(calibration, shape, sigma*+(process.env.ES??1));
  const support = process.env.CROP ? found.eigenvalues.map(v=>+(v>+process.env.CROP)) : undefined;
  return { maps: found.maps, support, notes: [`${coils} coil sensitivities were estimated by ESPIRiT from the central ${box} frequencies.`] };
}

/** `mriTask` for samples that lie on no grid. */
export function nonCartesianTask(kSpace: ArrayInput, options: Options): Task<Tensor> {
  requireKnownOptions("mri with a trajectory", options, ["trajectory", "trajectoryScale", "size", "real", "coils"]);
  const given = readMeasurement("the k-space", kSpace, options);
  if (given.channels) throw new InputError("a k-space with a trajectory has coils, but no channels; leave out channels");
  requireFiniteValues("the k-space", given.y, "leave that sample out of it and of the trajectory");
  const sampling = samplingOf(given.y.shape, options);
  const { coils, first, samples, shape, trajectory, readout } = sampling;
  const values = given.y.field === "complex" ? given.y : complexTensor(given.y.shape, given.y.data);
  const y = withCoilsFirst(values, coils, first, samples);
  const noise = noiseOfSamples(y, sampling, readout);
  const { maps, support, notes = [] } = coilsOf(y, sampling, options.sigma ?? noise.sigma);
  const space = makeSpace(options.real ? "real" : "complex", shape, "signal");
  const views = maps ? [coilSensitivities(space, maps)] : [];
  const operator = multiply([nufft(views[0]?.codomain ?? space, { trajectory }), ...views]);
  const model: Model = { operator, support, notes: [...sampling.notes, ...notes], estimateNoise: () => noise };
  return assemble({ ...given, y: { ...y, shape: operator.codomain.shape } }, model, options, (x) => x);
}
