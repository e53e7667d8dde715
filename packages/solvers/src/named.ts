// The algorithms of the paper by their names. Each is `solve` on a problem of two terms.
import {
  InputError,
  type LinearOp,
  productOf,
  type Prox,
  requireIn,
  requireNonNegative,
  type Space,
  type Tensor,
  type TensorIn,
  zeros,
} from "@csalsa/core";
import { l1, l2Ball, squaredL2 } from "@csalsa/prox";
import type { RunOptions, SolveOptions } from "./problem/options.ts";
import { minimize, type Problem, term } from "./problem/problem.ts";
import type { Result } from "./problem/result.ts";
import { solve } from "./solve.ts";

/** The observation y = Bx + noise, and the prior φ(Px). For synthesis, compose B with the frame and leave P out. */
export interface InverseProblem<X extends Space> {
  /** B */
  readonly operator: LinearOp<X>;
  /** y */
  readonly data: Tensor;
  /** φ. Default: `l1()`. */
  readonly regularizer?: Prox;
  /** P. Default: the identity. */
  readonly analysis?: LinearOp<X>;
}

export interface ConstrainedProblem<X extends Space> extends InverseProblem<X> {
  /** The largest ‖Bx − y‖ allowed. */
  readonly epsilon: number;
}

export interface PrintedOptions<X extends Space> extends RunOptions {
  /** μ */
  readonly penalty: number;
  /** x₀, from which v₀ = Hx₀ and d₀ = 0. Default: zero. */
  readonly start?: Tensor<X["field"]>;
}

const PARTS = ["operator", "data", "regularizer", "analysis"];

function twoTerms<X extends Space>(
  owner: string,
  given: InverseProblem<X>,
  parts: readonly string[],
  fit: (y: Tensor) => Prox,
): Problem<X> {
  if (!given?.operator || !given.data) throw new InputError(`${owner}: give the operator B and the data y`);
  const unknown = Object.keys(given).find((name) => !parts.includes(name));
  if (unknown) {
    const hint = unknown === "weight" ? "a weight goes in the regularizer" : "options go in the second argument";
    throw new InputError(`${owner}: a problem has ${parts.join(", ")}, but no ${unknown}; ${hint}`);
  }
  const { operator, data, regularizer = l1(), analysis } = given;
  requireIn(`${owner}: data`, productOf(operator).codomain, data);
  return minimize(analysis ? term(regularizer, analysis) : term(regularizer), term(fit(data), operator)) as Problem<X>;
}

function constrained<X extends Space>(owner: string, given: ConstrainedProblem<X>): Problem<X> {
  return twoTerms(owner, given, [...PARTS, "epsilon"], (center) => {
    requireNonNegative(`${owner}: epsilon`, given.epsilon);
    return l2Ball({ center, radius: given.epsilon });
  });
}

function asPrinted<X extends Space>(problem: Problem<X>, options: PrintedOptions<X>): Result<TensorIn<X>> {
  if (options?.penalty === undefined) {
    throw new InputError("the algorithm as printed needs a penalty; give one, or call cSalsa, which chooses its own");
  }
  return solve(problem, {
    ...options,
    start: options.start ?? zeros(problem.domain),
    relaxation: 1,
    splitting: "plain",
  });
}

/** min φ(Px) subject to ‖Bx − y‖ ≤ ε, with derived steps and automatic penalties. */
export function cSalsa<X extends Space>(
  problem: ConstrainedProblem<X>,
  options?: SolveOptions<NoInfer<X>>,
): Result<TensorIn<X>> {
  return solve(constrained("cSalsa", problem), options);
}

/** C-SALSA-1 as printed: min φ(x) subject to ‖Bx − y‖ ≤ ε, with one fixed penalty. */
export function cSalsa1<X extends Space>(
  problem: Omit<ConstrainedProblem<X>, "analysis">,
  options: PrintedOptions<NoInfer<X>>,
): Result<TensorIn<X>> {
  if ((problem as ConstrainedProblem<X>)?.analysis) throw new InputError("cSalsa1 takes no analysis; call cSalsa2");
  return asPrinted(constrained("cSalsa1", problem), options);
}

/** C-SALSA-2 as printed: min φ(Px) subject to ‖Bx − y‖ ≤ ε, with one fixed penalty. */
export function cSalsa2<X extends Space>(
  problem: ConstrainedProblem<X> & { readonly analysis: LinearOp<X> },
  options: PrintedOptions<NoInfer<X>>,
): Result<TensorIn<X>> {
  return asPrinted(constrained("cSalsa2", problem), options);
}

/** SALSA: min ½‖Bx − y‖² + φ(Px). The regularizer's own weight sets the balance, as in `l1({ weight })`. */
export function salsa<X extends Space>(
  problem: InverseProblem<X>,
  options?: SolveOptions<NoInfer<X>>,
): Result<TensorIn<X>> {
  return solve(
    twoTerms("salsa", problem, PARTS, (center) => squaredL2({ center })),
    options,
  );
}

/** Basis pursuit: min φ(Px) subject to Bx = y. */
export function basisPursuit<X extends Space>(
  problem: InverseProblem<X>,
  options?: SolveOptions<NoInfer<X>>,
): Result<TensorIn<X>> {
  return solve(
    twoTerms("basisPursuit", problem, PARTS, (center) => l2Ball({ center, radius: 0 })),
    options,
  );
}
