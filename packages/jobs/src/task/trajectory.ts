// A k-space whose samples lie along a trajectory. The library tells its axes apart, by those of the trajectory.
import { about, InputError, type Tensor } from "@csalsa/core";
import { samplingOf } from "@csalsa/imaging";
import { openStored, type Stored } from "../files/stored.ts";
import type { Job } from "../request/job.ts";
import { companionsOf } from "./companions.ts";
import type { Input } from "./input.ts";

/** The arrays of such a scan, as their files hold them. */
export interface Samples {
  readonly kSpace: Tensor;
  readonly trajectory: Tensor;
  readonly coils?: Tensor;
}

const ONLY_ON_GRIDS = { mask: "--mask", axes: "--axes", slices: "--slices" } as const;

/** The input's outline is that of the same scan on a grid, in BART's order, from which that of the result follows. */
export async function openSamples({ input, settings }: Omit<Job, "output">, stored: Stored): Promise<Input> {
  for (const [setting, flag] of Object.entries(ONLY_ON_GRIDS)) {
    if (settings[setting as keyof typeof ONLY_ON_GRIDS]) {
      throw new InputError(`${flag} is for a k-space on a grid, and does not go with --trajectory; leave it out`);
    }
  }
  const read = async (name: string): Promise<Tensor> => (await openStored(name)).read();
  const [{ size, trajectoryScale }, maps] = [settings, companionsOf(settings).coils];
  const [kSpace, trajectory] = [stored.read(), await read(settings.trajectory as string)];
  const coils = maps === undefined ? undefined : await read(maps);
  const sampling = about(input, () => samplingOf(kSpace.shape, { trajectory, trajectoryScale, size, coils }));
  const { format, field, sampleType, notes } = stored.outline;
  const padding = format === "cfl" ? Array<number>(3 - sampling.shape.length).fill(1) : [];
  return {
    ...stored,
    outline: {
      format,
      field,
      sampleType,
      notes,
      layout: "array",
      shape: [...sampling.shape, ...padding, sampling.coils],
    },
    axes: `${"zyx".slice(-sampling.shape.length)}${"-".repeat(padding.length)}c`,
    ...{ quantum: sampleType.includes("int") ? 1 : 0, notes, samples: { kSpace, trajectory, coils } },
  };
}
