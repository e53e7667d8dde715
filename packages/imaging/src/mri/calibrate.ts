// The noise of a Cartesian scan's coils: its whitening, and its level.
import { type ArrayInput, InputError, lazy, memoize, requireOneOf, type Tensor } from "@csalsa/core";
import { calibrationBox, centralIndices, samplesAt, spans } from "../coils/calibration.ts";
import { noiseIn, type NullSpace, nullSpaceOf } from "../coils/null-space.ts";
import { type Subspace, subspaceOf } from "../coils/subspace.ts";
import { estimatedWhitening, givenWhitening, type Whitening } from "../coils/whitening.ts";
import { noiseOfSamples, outerSamples } from "../noise/k-space.ts";
import type { Scan } from "./sampling.ts";

export type CoilNoise = ArrayInput | "estimate" | "white";

/** The fully sampled centre, and what it shows. There is no subspace if it is too small. */
export interface Centre {
  readonly samples: Tensor;
  subspace(): Subspace | undefined;
  nullSpace(): NullSpace | undefined;
}

export interface Calibration {
  readonly whitening?: Whitening;
  readonly notes: readonly string[];
  /** After any whitening, as is the σ. */
  readonly centre: Centre;
  /** Nothing if the centre does not show it. */
  sigma(): number | undefined;
}

/** A box of this side has windows enough for a subspace. */
const LEAST_BOX = 6;
/** With less, the signal spills into the null space, and a faint noise seems up to 25 times as strong. */
const LEAST_FOR_SIGMA = { coils: 3, box: 9 };
/** In a narrower box the windows are narrower too, and what they miss of the signal would pass for correlated noise. */
const LEAST_FOR_WHITENING = 13;

/** `pattern` is what every coil took, and `shared` says that none took more. */
export function calibrate({ y, grid }: Scan, pattern: Float64Array, shared: boolean, noise: CoilNoise): Calibration {
  const [[coils], box] = [y.shape, calibrationBox(pattern, grid)];
  function centreOf(samples: Tensor): Centre {
    const subspace = lazy(() => (coils > 1 && spans(box, grid, LEAST_BOX) ? subspaceOf(samples) : undefined));
    return { samples, subspace, nullSpace: lazy(() => subspace() && nullSpaceOf(subspace() as Subspace)) };
  }
  const given = centreOf(samplesAt(y, centralIndices(box, grid), box));
  const whitened = memoize((whitening: Whitening) => centreOf(whitening.whiten(given.samples)));
  const under = (whitening?: Whitening): Centre => (whitening ? whitened(whitening) : given);
  const outer = lazy(() => samplesAt(y, outerSamples(pattern, grid)));

  function whiteningFor(): Whitening | undefined {
    if (typeof noise === "string") {
      requireOneOf("coilNoise, unless it is an array,", noise, ["estimate", "white"]);
      const possible = noise === "estimate" && shared && spans(box, grid, LEAST_FOR_WHITENING);
      return possible ? estimatedWhitening(outer(), (trial) => under(trial).nullSpace()) : undefined;
    }
    if (shared) return givenWhitening(noise, coils);
    throw new InputError("coilNoise needs one mask for all coils, since whitening mixes them, but their masks differ");
  }
  const whitening = whiteningFor();
  const centre = under(whitening);
  const note = ({ spread, correlation }: Whitening): string =>
    `The coils' noise was ${noise === "estimate" ? "estimated and " : ""}whitened: its level differs by up to ` +
    `${spread.toFixed(1)} times, and its correlation reaches ${correlation.toFixed(2)}.`;
  return {
    ...{ whitening, centre, notes: whitening ? [note(whitening)] : [] },
    sigma: lazy(() => {
      const space =
        coils >= LEAST_FOR_SIGMA.coils && spans(box, grid, LEAST_FOR_SIGMA.box) ? centre.nullSpace() : undefined;
      // Both can only be too high: the one by what smooth maps do not explain, and the other by fine detail.
      return space && Math.min(noiseIn(space), noiseOfSamples(whitening?.whiten(outer()) ?? outer()));
    }),
  };
}
