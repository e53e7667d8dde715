import {
  adjoint,
  type BlockBasis,
  describeForm,
  describeSpace,
  gramianOf,
  isScalar,
  type LinearOp,
  lower,
  lowerProduct,
  nameOf,
  type NormalForm,
  primitivesOf,
  productOf,
  shiftedInverse,
  type Space,
} from "@csalsa/core";
import type { SolveOptions } from "../problem/options.ts";
import { describeTerm, type Problem } from "../problem/problem.ts";
import { bandScalingOf } from "./band-scaling.ts";
import { dataGridOf, isIncomplete } from "./data-grid.ts";
import { type Derivation, derive, type InnerTerm, innerTermOf, type IteratedTerm, type Split } from "./derive.ts";
import { type Plan, problemOf } from "./plan.ts";
import { fusedLayout, onCoefficients, selectedBall, stencilLayout } from "./rewrites.ts";

/** How often each primitive runs when every operator of the list is applied once. */
function tally(ops: readonly LinearOp[]): string {
  const counts = new Map<string, number>();
  for (const factor of ops.flatMap(primitivesOf)) {
    counts.set(nameOf(factor), (counts.get(nameOf(factor)) ?? 0) + 1);
  }
  return [...counts].map(([name, count]) => `${count} ${name}`).join(", ") || "no transform";
}

const bothWays = (ops: readonly LinearOp[]): LinearOp[] => ops.flatMap((op) => [op, adjoint(op)]);

function gramianLine(label: string, form: NormalForm | undefined): string {
  if (!form) return `${label} has no normal form`;
  return `${label} = ${describeForm(form)}${form.rules.length > 0 ? ` (rules: ${form.rules.join(", ")})` : ""}`;
}

const blockLine = (label: string, { order }: BlockBasis): string =>
  `${label} = Vᴴ D V with a ${order} × ${order} block of D at each coefficient`;

function splitLines(split: Split, basis?: BlockBasis): string[] {
  const { operator, outer, projection } = split;
  const absorbed = outer?.operator ?? (projection && "dropping the wrapped differences");
  return [
    `split at v = Rx with R = ${operator}`,
    ...(absorbed ? [`absorbed into the prox: ${absorbed} (rule: absorb, M Mᴴ = cI)`] : []),
    basis ? blockLine("RᴴR", basis) : gramianLine("RᴴR", gramianOf(operator)),
    ...(fusedLayout(split) ? ["gradient, shrinkage and multiplier are fused into one pass"] : []),
    ...(stencilLayout(split) ? ["stencil, shrinkage and multiplier are fused into one pass"] : []),
    ...(selectedBall(split) ? ["selection, projection and multiplier are fused into one pass"] : []),
    ...(split.prox.approximate ? ["its prox is approximate, by inner iterations"] : []),
  ];
}

function innerLines({ form, missing }: InnerTerm): string[] {
  if (!missing) return ["kept inside the x-step", gramianLine("BᴴB", form)];
  const { lattice, bands, scattered } = dataGridOf(missing);
  const widths = bands.map(({ axis, width }) => `${width} along axis ${axis}`).join(" and ");
  return [
    `kept inside the x-step (rule: missing data, B = M H with the selection M = ${missing.selection})`,
    gramianLine("HᴴH", form),
    ...(lattice ? [`subsampling by ${lattice.steps.join(" × ")}: exact (rule: aliased spectrum)`] : []),
    ...(widths ? [`missing bands of ${widths}: a Toeplitz system for each frequency along them`] : []),
    ...(scattered.length > 0 ? [`${scattered.length} scattered missing values`] : []),
  ];
}

/** The terms without a normal form, or else those whose bases differ. */
function culpritLine({ problem, splits }: Derivation): string {
  const formless = splits.filter(({ operator }) => !gramianOf(operator));
  const blamed = formless.length > 0 ? formless : splits.filter(({ operator }) => !isScalar(gramianOf(operator)!));
  const names = blamed.map(({ index }) => `term ${index + 1}, ${describeTerm(problem.terms[index])}`).join(" and ");
  return `forced by ${names}: ${formless.length > 0 ? "no rule gives the Gramian" : "the Gramians share no basis"}`;
}

const NEAR_FILTER = "kept inside the x-step (rule: near filter, BᴴB is nearly diagonal in the DCT)";

function descentLines({ splits }: Derivation, { prox, operator }: IteratedTerm, system: string): string[] {
  const gramians = [...splits, { operator }].map((each) => lowerProduct(adjoint(each.operator), each.operator));
  return [
    "x-step: a few steps of conjugate gradients (CG) from the last x, preconditioned in the DCT",
    `Gx + w Bᴴ(Bx − y + e) = r with ${system}`,
    prox.ball
      ? "w and the scaled multiplier e meet the constraint; the DCT predicts the misfit, and only Bᴴe is kept"
      : "w and the scaled multiplier e make up the quadratic's weight, and only Bᴴe is kept",
    `each CG step: ${tally(gramians)}, and the preconditioner`,
  ];
}

function stepLines(derivation: Derivation): { lines: string[]; uses: LinearOp[] } {
  const { method } = derivation;
  const system = "G = Σ μ RᴴR and r = Σ μ Rᴴ(v + d)";
  if (method.name === "cg") {
    if (method.inner) return { lines: descentLines(derivation, method.inner, system), uses: [] };
    const gramians = derivation.splits.map(({ operator }) => lowerProduct(adjoint(operator), operator));
    const lines = [
      "x-step: preconditioned conjugate gradients (CG), warm-started, with summable tolerances",
      `Gx = r with ${system}`,
      culpritLine(derivation),
      `each CG step: ${tally(gramians)}, and the preconditioner`,
    ];
    return { lines, uses: [] };
  }
  if (method.name === "inverse") {
    const { rules, formula, uses } = method.inverse;
    const lines = [`x-step: exact (rules: ${rules.join(", ")})`, `x = G⁻¹r with ${system}`, `μG⁻¹ = ${formula("α")}`];
    return { lines, uses: [...uses] };
  }
  const multiplier = [
    ...(method.inner?.prox.ball ? ["λ ≥ 0 meets the constraint; Newton's method finds it without a transform"] : []),
    ...(method.inner?.prox.quadratic ? ["λ is the quadratic's weight"] : []),
  ];
  if (method.name === "blocks") {
    const { order, each, steps, transform } = method.forms[0].basis;
    const slices = steps ? `phases of the subsampling by ${steps.join(" × ")}` : "components of the unknowns";
    const lines = [
      `x-step: exact (rules: blocks in a basis${steps ? ", aliases" : ""})`,
      `${system}; G has the blocks Ĝ in the basis V = ${each} of each of the ${order} ${slices}`,
      `x = Vᴴ ${method.inner ? "(Ĝ + λD)⁻¹ V(r + λBᴴy), with each pair of blocks diagonalised" : "Ĝ⁻¹ Vr"}`,
    ];
    return { lines: [...lines, ...multiplier], uses: [transform] };
  }
  const { basis, unitary } = method.forms[0];
  const grid = method.inner?.missing && dataGridOf(method.inner.missing);
  const completed = grid && isIncomplete(grid);
  const solved = method.inner ? `(Ĝ + λD)⁻¹ V(r + λ${grid ? "Hᴴŷ" : "Bᴴy"})` : "Ĝ⁻¹ Vr";
  const lines = [
    `x-step: exact (rules: closure${unitary ? "" : ", Sherman–Morrison–Woodbury"})`,
    `${system}; G is the diagonal Ĝ in the basis V = ${basis}${unitary ? "" : ", and αI outside it"}`,
    unitary ? `x = Vᴴ ${solved}` : `x = r/α + Vᴴ (${solved} − Vr/α)`,
    ...(grid ? ["ŷ is y, completed so that the residual is zero where nothing was observed"] : []),
    ...(completed
      ? ["ŷ is refined from its last value by preconditioned steps: one is counted below, and more may follow"]
      : []),
    ...multiplier,
  ];
  return { lines, uses: completed ? [basis, grid.basis] : [basis] };
}

const block = ([head, ...rest]: readonly string[]): string => [head, ...rest].join("\n    ");

const NOT_CONVEX = "not convex: the result is not the optimum of a convex problem, and no lower bound is reported";

function explainProblem(derivation: Derivation): string {
  const { problem, splits, method } = derivation;
  const basis = method.name === "blocks" ? method.forms[0].basis : undefined;
  const kept = (): string[] =>
    basis ? ["kept inside the x-step", blockLine("BᴴB", basis)] : innerLines(innerTermOf(derivation) as InnerTerm);
  const terms = problem.terms.map((each, index) => {
    const split = splits.find((one) => one.index === index);
    const lines = split ? splitLines(split, basis) : method.name === "cg" ? [NEAR_FILTER] : kept();
    return block([`term ${index + 1}: ${describeTerm(each)}`, ...lines]);
  });
  const { lines, uses } = stepLines(derivation);
  const applied = splits.flatMap((split) => [
    onCoefficients(split, method) ?? split.operator,
    ...(split.outer && !selectedBall(split) && !stencilLayout(split) ? [split.outer.operator] : []),
  ]);
  const cost = `per iteration: ${tally(bothWays([...uses, ...applied]))}`;
  const unknowns = Object.entries(problem.domain.named ?? { x: problem.domain });
  const head = [
    `${problem}`,
    `over ${unknowns.map(([name, space]) => `${name} in ${describeSpace(space)}`).join(", ")}`,
  ];
  if (problem.terms.some(({ prox }) => !prox.convex)) head.push(NOT_CONVEX);
  return [...head, "", ...terms, "", block(lines), "", cost].join("\n");
}

const BANDS_SCALED =
  "unless a penalty is given, the coarse band is rescaled to have a lower one, for a diagonal each way";

function explainOperator(op: LinearOp): string {
  const inverse = shiftedInverse(op);
  return [
    `A = ${op}, from ${describeSpace(op.domain)} to ${describeSpace(op.codomain)}`,
    `in primitives: ${lower(op)}`,
    gramianLine("AᴴA", gramianOf(op)),
    gramianLine("AAᴴ", gramianOf(adjoint(op))),
    inverse
      ? block([
          `(I + AᴴA)⁻¹ = ${inverse.formula("1")}`,
          `rules: ${inverse.rules.join(", ")}`,
          `per solve: ${tally(bothWays(inverse.uses))}`,
        ])
      : "(I + AᴴA)⁻¹: no rule applies, so a solver takes conjugate gradients (CG) unless it can split A",
  ].join("\n");
}

/**
 * How a problem will be solved, in words and formulas: the rules used, the x-step, and the transforms of one iteration,
 * or the term that forces conjugate gradients. For an operator A: how I + AᴴA is inverted. The wording may change.
 */
export function explain<X extends Space>(
  subject: Problem<X> | Plan<X> | LinearOp,
  { splitting }: Pick<SolveOptions, "splitting"> = {},
): string {
  if (subject && "codomain" in subject) return explainOperator(productOf(subject));
  const [problem, plainly] = [problemOf("explain", subject), splitting === "plain"];
  const text = explainProblem(derive(problem, plainly));
  return !plainly && bandScalingOf(problem) ? `${text}\n${BANDS_SCALED}` : text;
}
