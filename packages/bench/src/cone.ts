// The optimum of a small problem by CVXOPT, from the dense matrices of its terms.
import { spawnSync } from "node:child_process";
import { proxAtomOf, sizeOf, toMatrix } from "@csalsa/core";
import { applyProx, type Problem, tensor, type Term } from "csalsa";
import { inProject } from "./paths.ts";
import { PYTHON } from "./peers.ts";
import { Missing } from "./session.ts";

/** A ball, a group norm, a weighted ℓ1 norm, or the nuclear norm of a matrix. */
function coneOf({ prox, operator }: Required<Term>): object {
  const [{ ball, groupNorm }, { shape }] = [proxAtomOf(prox), operator.codomain];
  const dense = { matrix: [...toMatrix(operator).data], columns: sizeOf(operator.domain.shape) };
  if (ball) return { ...dense, kind: "ball", radius: ball.radius, center: [...(ball.center?.data ?? [])] };
  if (String(prox) === "nuclearNorm") return { ...dense, kind: "nuclear", shape };
  const weight = groupNorm?.weight ?? 100 - applyProx(prox, tensor([1], [100]), 1).data[0];
  return { ...dense, kind: "groups", weight, members: sizeOf(shape.slice(0, groupNorm?.groupAxes ?? 0)) };
}

export function coneOptimum({ terms }: Problem): number {
  const [script, input] = [inProject("packages/bench/peers/cone.py"), JSON.stringify(terms.map(coneOf))];
  const { stdout, stderr, status } = spawnSync(PYTHON, [script], { input, encoding: "utf8" });
  if (status === null || /ModuleNotFoundError/.test(stderr)) throw new Missing("Python with CVXOPT is not installed");
  if (status !== 0) throw new Error(stderr);
  return Number(stdout);
}
