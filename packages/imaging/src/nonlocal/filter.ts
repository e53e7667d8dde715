import { handOver, type LinearOp, type Prox, type Space, type Tensor } from "@csalsa/core";
import { patchGroups } from "@csalsa/operators";
import { collaborativeFilter } from "@csalsa/prox";

/** The share of σ² in Wiener's gains, whose pilot is already shrunk. At 1 denoising loses 0.01 dB, and at 0.5, 0.07. */
const WIENER_WEIGHT = 0.7;

/** Nothing may change the guide afterwards. */
export const groupsOn = (space: Space, guide: Tensor): LinearOp => patchGroups(space, { guide: handOver(guide) });

/** The hard threshold, or Wiener's gains from a pilot, which nothing may change afterwards. */
export const filterOf = (groups: LinearOp, pilot?: Tensor): Prox =>
  collaborativeFilter(groups, pilot && { pilot: handOver(pilot), weight: WIENER_WEIGHT });
