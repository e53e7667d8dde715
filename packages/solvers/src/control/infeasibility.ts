import type { PreparedSplit } from "../splits/prepare.ts";

const FIRST_VERDICT = 80;
/** Over the second half of the run, the distance to a set fell by less than this share, */
const STALL = 0.01;
/** while its multiplier grew by at least this factor. */
const GROWTH = 1.5;

/**
 * If the constraints have no common point, some Rx stays at a fixed distance from its set while its multiplier grows
 * without bound. Prepares a function to call every second iteration, which returns that split once it is evident.
 */
export function infeasibilityWatch(
  splits: readonly PreparedSplit[],
  floor: number,
): (iteration: number) => PreparedSplit | undefined {
  const watched = splits
    .filter(({ split }) => split.prox.indicator)
    .map((split) => ({ split, distances: [] as number[], multipliers: [] as number[] }));
  return (iteration) => {
    let found: PreparedSplit | undefined;
    for (const { split, distances, multipliers } of watched) {
      const { measurement, penalty } = split.state;
      const last = distances.push(Math.sqrt(measurement.distance)) - 1;
      multipliers.push(penalty * Math.sqrt(measurement.multiplier));
      if (iteration < FIRST_VERDICT || measurement.distance <= floor * measurement.extent) continue;
      let stalled = multipliers[last] >= GROWTH * multipliers[last >> 1];
      for (let i = last >> 1; i < last && stalled; i++) stalled = Math.abs(distances[i] / distances[last] - 1) < STALL;
      if (stalled) found ??= split;
    }
    return found;
  };
}
