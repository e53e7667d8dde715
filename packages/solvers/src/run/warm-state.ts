import type { Values } from "@csalsa/core";
import type { WarmState } from "../problem/result.ts";
import type { PreparedSplit } from "../splits/prepare.ts";

interface Saved extends WarmState {
  readonly splits: readonly { readonly name: string; readonly penalty: number; readonly arrays: Values[] }[];
}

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

/** Restores v and p if they are those of the same splitting, and returns whether they were. */
export function restoreState(splits: readonly PreparedSplit[], warm?: WarmState): boolean {
  const saved = (warm as Saved | undefined)?.splits;
  if (saved?.length !== splits.length || splits.some((each, j) => nameOf(each) !== saved[j].name)) return false;
  splits.forEach(({ state }, j) => {
    state.arrays.forEach((array, i) => array.set(saved[j].arrays[i]));
    state.penalty = saved[j].penalty;
  });
  return true;
}
