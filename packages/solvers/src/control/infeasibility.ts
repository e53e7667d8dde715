// If the constraints have no common point, some Rx stays at a fixed distance from its set while its multiplier grows
// without bound.

const FIRST_VERDICT = 80;
/** Over the second half of the run, the distance to a set fell by less than this share, */
const STALL = 0.01;
/** while its multiplier grew by at least this factor. */
const GROWTH = 1.5;

/** ‖Rx − v‖², ‖d‖² and ‖Rx‖² */
type Sizes = Readonly<Record<"distance" | "multiplier" | "extent", number>>;

export class InfeasibilityTest {
  private readonly distances: number[] = [];
  private readonly multipliers: number[] = [];

  /** A squared distance below `floor` times ‖Rx‖² is rounding error. */
  constructor(private readonly floor: number) {}

  /** Call every second iteration. */
  fails(iteration: number, { distance, multiplier, extent }: Sizes, penalty: number): boolean {
    const { distances, multipliers } = this;
    const last = distances.push(Math.sqrt(distance)) - 1;
    multipliers.push(penalty * Math.sqrt(multiplier));
    if (iteration < FIRST_VERDICT || distance <= this.floor * extent) return false;
    let stalled = multipliers[last] >= GROWTH * multipliers[last >> 1];
    for (let i = last >> 1; i < last && stalled; i++) stalled = Math.abs(distances[i] / distances[last] - 1) < STALL;
    return stalled;
  }
}
