// Exact solvers for (αI + AᴴA) x = r, in which α may change from one call to the next.
import { multiplier, type Values, vectors } from "@csalsa/kernels";
import { lazy, memoize } from "../lazy.ts";
import { adjoint } from "../operator/compose.ts";
import type { LinearOp } from "../operator/linear-op.ts";
import { toMatrix } from "../operator/to-matrix.ts";
import { lengthOf, sizeOf } from "../space.ts";
import type { PlanWorkspace } from "../operator/workspace.ts";
import { factorize, substituteBack } from "./cholesky.ts";
import { entriesAsArray } from "./entries.ts";
import { gramianOf } from "./gramian.ts";
import { lower, lowerProduct } from "./lower.ts";
import type { NormalForm, Rule } from "./normal-form.ts";

/** Factorising costs n³/6 multiplications: about a second at this size. */
const LARGEST_FACTORIZED = 2048;

type Solver = (shift: number, r: Values, out: Values) => void;

export interface ShiftedInverse {
  readonly rules: readonly Rule[];
  /** The inverse in symbols, with `a` for the shift. */
  formula(a: string): string;
  /** The operators that one solve applies, each once forward and once as its adjoint. */
  readonly uses: readonly LinearOp[];
  prepare(workspace: PlanWorkspace): Solver;
}

/** (αI + Vᴴ D V)⁻¹ = (I − Vᴴ D/(α + D) V)/α, and simply Vᴴ (α + D)⁻¹ V if V is unitary. */
function fromNormalForm(form: NormalForm): ShiftedInverse {
  const { basis, unitary } = form;
  const size = sizeOf(basis.codomain.shape);
  return {
    rules: [...form.rules, "Sherman–Morrison–Woodbury"],
    formula: (a) => `${unitary ? `Vᴴ (${a} + D)⁻¹ V` : `(I − Vᴴ D/(${a} + D) V)/${a}`} with V = ${basis}`,
    uses: [basis],
    prepare(workspace) {
      const { heap } = workspace;
      const [transform, multiply] = [workspace.compile(basis), multiplier(heap, size)];
      const { combine } = vectors(heap, lengthOf(basis.domain));
      const [gains, scratch] = [heap.allocate(size), heap.scratch(lengthOf(basis.codomain))];
      const entries = entriesAsArray(form.entries, size);
      let current = NaN;
      return (shift, r, out) => {
        const total = shift + form.shift;
        if (shift !== current) entries.forEach((entry, i) => (gains[i] = (unitary ? 1 : entry) / (total + entry)));
        current = shift;
        const coefficients = scratch.take();
        transform.forward(r, coefficients);
        multiply(coefficients, coefficients, gains);
        transform.adjoint(coefficients, out);
        scratch.release();
        if (!unitary) combine(out, 1 / total, r, -1 / total, out);
      };
    },
  };
}

/** αI + AᴴA = L Lᵀ, for a stored matrix with few columns. */
function byCholesky(op: LinearOp): ShiftedInverse | undefined {
  const n = lengthOf(op.domain);
  const stored = ({ factors }: ReturnType<typeof lower>): boolean =>
    factors.some(({ atom }) => atom.dense ?? (atom.sum ?? atom.stack ?? atom.blocks ?? []).map(lower).some(stored));
  if (n > Math.min(LARGEST_FACTORIZED, lengthOf(op.codomain)) || !stored(lower(op))) return undefined;
  const matrix = lazy(() => toMatrix(lowerProduct(adjoint(op), op)).data);
  return {
    rules: ["Cholesky"],
    formula: () => `(L Lᵀ)⁻¹ with L a Cholesky factor of size ${n}`,
    uses: [],
    prepare() {
      const [factor, x] = [new Float64Array(n * n), new Float64Array(n)];
      let current = NaN;
      return (shift, r, out) => {
        if (shift !== current) factorize(matrix(), (current = shift), n, factor);
        x.set(r);
        substituteBack(factor, n, x);
        out.set(x);
      };
    },
  };
}

/** (αI + AᴴA)⁻¹ = (I − Aᴴ (αI + AAᴴ)⁻¹ A)/α */
function fromSmallSide(op: LinearOp, small: ShiftedInverse): ShiftedInverse {
  return {
    rules: ["small side", ...small.rules],
    formula: (a) => `(I − Aᴴ K A)/${a} with A = ${op} and K = ${small.formula(a)}`,
    uses: [op, ...small.uses],
    prepare(workspace) {
      const { heap } = workspace;
      const [action, solve] = [workspace.compile(lower(op)), small.prepare(workspace)];
      const { combine } = vectors(heap, lengthOf(op.domain));
      const [image, solved] = [heap.allocate(lengthOf(op.codomain)), heap.allocate(lengthOf(op.codomain))];
      return (shift, r, out) => {
        action.forward(r, image);
        solve(shift, image, solved);
        action.adjoint(solved, out);
        combine(out, 1 / shift, r, -1 / shift, out);
      };
    },
  };
}

function byStructure(op: LinearOp): ShiftedInverse | undefined {
  const form = gramianOf(op);
  return form && fromNormalForm(form);
}

/** An exact solver for αI + AᴴA, if the rules find one. */
export const shiftedInverse = memoize((op: LinearOp): ShiftedInverse | undefined => {
  for (const method of [byStructure, byCholesky]) {
    const direct = method(op);
    if (direct) return direct;
    const small = method(adjoint(op));
    if (small) return fromSmallSide(op, small);
  }
  return undefined;
});
