import {
  absorb,
  type BuiltInAction,
  type BuiltInProxAction,
  isTrusted,
  type LinearOp,
  lower,
  type PlanWorkspace,
  type Product,
  proxAtomOf,
} from "@csalsa/core";
import type { Derivation, Split } from "../plan/derive.ts";
import { fusedLayout, onCoefficients, selectedBall, stencilLayout } from "../plan/rewrites.ts";
import { describeTerm, type Term } from "../problem/problem.ts";
import { ballSplit } from "./ball.ts";
import { generalSplit } from "./general.ts";
import type { SplitState } from "./state.ts";
import { stencilSplit, variationSplit } from "./variation.ts";

/** A split as code. */
export interface PreparedSplit {
  readonly split: Split;
  readonly name: string;
  /** Whether all its code is the catalogue's. */
  readonly trusted: boolean;
  /** False for a constraint or a data term. */
  readonly regularizer: boolean;
  /** The term as the user wrote it. */
  readonly term: Required<Term>;
  /** The term is `code` of `operator`'s result. That is the user's operator, or R if `code` has absorbed the rest. */
  readonly operator: LinearOp;
  readonly code: BuiltInProxAction;
  readonly action: BuiltInAction;
  readonly state: SplitState;
}

type Code = Pick<PreparedSplit, "operator" | "code" | "state">;

/** `shorter` is R on the coefficients of x, if the split takes those. It is `last` if no later split takes them. */
function codeOf(workspace: PlanWorkspace, split: Split, term: Required<Term>, last: boolean, shorter?: Product): Code {
  const { prox, operator, outer, projection } = split;
  const [layout, ball, spectral] = [fusedLayout(split), selectedBall(split), !!shorter];
  if (ball) {
    return { operator, ...ballSplit(workspace, shorter ?? operator, ball, { spectral, consuming: spectral && last }) };
  }
  const code = prox.prepare(term.operator.codomain, workspace);
  const own = { operator: lower(term.operator), code };
  if (layout && prox.groupNorm)
    return { ...own, state: variationSplit(workspace, operator, prox.groupNorm.weight, layout) };
  const stencil = stencilLayout(split);
  if (stencil && prox.groupNorm)
    return { ...own, state: stencilSplit(workspace, operator, prox.groupNorm.weight, stencil) };
  const absorbed = outer?.operator ?? projection?.();
  const prepared = { ...prox, prepare: () => code };
  const whole = absorbed
    ? proxAtomOf(absorb(prepared, absorbed, outer?.constant ?? 1)).prepare(operator.codomain, workspace)
    : code;
  return {
    ...own,
    state: generalSplit(workspace, shorter ?? operator, whole, { indicator: !!prox.indicator, spectral }),
  };
}

export function prepareSplits(workspace: PlanWorkspace, { problem, splits, method }: Derivation): PreparedSplit[] {
  const shorter = splits.map((split) => onCoefficients(split, method));
  return splits.map((split, j) => {
    const term = problem.terms[split.index];
    const made = codeOf(workspace, split, term, !shorter.slice(j + 1).some(Boolean), shorter[j]);
    const trusted = split.prox.trusted && isTrusted(term.operator);
    const regularizer = !split.prox.indicator && !split.prox.anchor;
    return {
      split,
      name: describeTerm(term),
      trusted,
      regularizer,
      term,
      ...made,
      action: workspace.compile(made.operator),
    };
  });
}
