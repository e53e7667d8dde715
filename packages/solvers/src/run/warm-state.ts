import type { Values } from "@csalsa/core";
import type { WarmState } from "../problem/result.ts";
import type { PreparedSplit } from "../splits/prepare.ts";
import type { Penalties } from "../steps/step.ts";

interface Saved extends WarmState {
  readonly splits: readonly { readonly name: string; readonly penalty: number; readonly arrays: Values[] }[];
}

/** A warm run begins at most this far above a cold one's level: a changed problem must still be able to move. */
const HEAD_START = 6;

const nameOf = ({ split, state }: PreparedSplit): string => `${split.operator} ${state.arrays.map((a) => a.length)}`;

export function saveState(splits: readonly PreparedSplit[]): WarmState {
  const saved: Saved = {
    kind: "WarmState",
    splits: splits.map((each) => ({
      name: nameOf(each),
      penalty: each.state.penalty,
      arrays: each.state.arrays.map((array) => array.slice()),
    })),
  };
  return saved;
}

/** Restores v and p if they are those of the same splitting, and returns the penalties that made them. */
export function restoreState(splits: readonly PreparedSplit[], warm?: WarmState): number[] | undefined {
  const saved = (warm as Saved | undefined)?.splits;
  if (saved?.length !== splits.length || splits.some((each, j) => nameOf(each) !== saved[j].name)) return undefined;
  return splits.map(({ state }, j) => {
    state.arrays.forEach((array, i) => array.set(saved[j].arrays[i]));
    return (state.penalty = saved[j].penalty);
  });
}

/** The saved penalties, lowered together to a few times the cold ones. */
export function resumedPenalties(cold: Penalties, saved: readonly number[]): Penalties {
  const level = saved[0] / cold.weights[0];
  return { level: Math.min(level, HEAD_START * cold.level), weights: saved.map((penalty) => penalty / level) };
}
