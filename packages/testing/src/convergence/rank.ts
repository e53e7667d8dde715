// Whether the operators of a problem, stacked, have full column rank: whether G = Σ HᴴH is positive definite.
import {
  addForms,
  adjoint,
  applyUntyped,
  dot,
  entriesAsArray,
  gramianOf,
  largestEntry,
  lengthOf,
  type LinearOp,
  mix,
  norm,
  norm2,
  type NormalForm,
  type Pass,
  planesOf,
  randomTensor,
  sizeOf,
  type Space,
  type Tensor,
  unknownOf,
  withWorkspace,
} from "@csalsa/core";
import { conjugateGradient } from "@csalsa/solvers";
import type { Finding } from "./finding.ts";

/** A gain this far below the largest counts as zero. */
const NULL_GAIN = 1e-10;
const MOST_STEPS = 400;
/** Conjugate gradients exhaust a space of this dimension, so finding no null vector in it is a proof. */
const SMALL_NULLITY = 16;

type Map = (x: Float64Array) => Float64Array;

const mapOf = (op: LinearOp): Map => {
  return (data) => applyUntyped(op, { ...op.domain, data }).data;
};

/** The dimension of a Gramian's null space, and the projection on it. */
function nullSpaceOf({ basis, shift, entries, unitary }: NormalForm): { nullity: number; project: Map } {
  const values = entriesAsArray(entries, sizeOf(basis.codomain.shape));
  const least = NULL_GAIN ** 2 * largestEntry(entries);
  const seen = values.map((value) => Number(shift > 0 || value > least));
  const outside = unitary || shift > 0 ? 0 : lengthOf(basis.domain) - lengthOf(basis.codomain);
  const [forward, back] = [basis, adjoint(basis)].map(mapOf);
  return {
    nullity:
      (seen.length - dot(seen, seen)) * planesOf(basis.codomain) + (unitary || shift > 0 ? 0 : Math.max(1, outside)),
    project: (x) => mix(1, x, -1, back(forward(x).map((value, i) => value * seen[i % seen.length]))),
  };
}

/** What is left of `start` after conjugate gradients have removed all that the operators see of it. */
function unseenPart(ops: readonly LinearOp[], project: Map, start: Float64Array, gain: number): Float64Array {
  const [forwards, backs] = [ops.map(mapOf), ops.map((op) => mapOf(adjoint(op)))];
  const gramian: Map = (x) => project(forwards.map((f, j) => backs[j](f(x))).reduce((a, b) => mix(1, a, 1, b)));
  const [apply, copy]: Pass[] = [(x, out) => out.set(gramian(new Float64Array(x))), (x, out) => out.set(x)];
  const image = gramian(start);
  const accuracy = {
    reduction: (1e-15 * gain ** 2 * norm2(start)) / norm2(image),
    relative: Infinity,
    mostSteps: MOST_STEPS,
  };
  return withWorkspace(start.length, {}, ({ heap }) => {
    const seen = heap.allocate(start.length);
    conjugateGradient(heap, start.length, apply, copy)(seen, heap.copyOf(image), accuracy);
    return start.map((value, i) => value - seen[i]);
  });
}

/** The unknowns in which a null vector has more than the error of its search. */
function undetermined(domain: Space, witness: Tensor): string {
  const names = Object.keys(domain.named ?? {}).filter(
    (name) => norm(applyUntyped(unknownOf(domain, name), witness)) > 1e-4 * norm(witness),
  );
  if (names.length === 0) return "x is not determined";
  return `no term pins down ${names.length > 1 ? "a combination of " : ""}${names.join(" and ")}`;
}

export function columnRank(domain: Space, ops: readonly LinearOp[], seed: number): Finding {
  const forms = ops.map(gramianOf).filter((form) => form !== undefined);
  const total = forms.length > 1 ? addForms(forms) : undefined;
  const spaces = [...forms, ...(total ? [total] : [])].map(nullSpaceOf).sort((a, b) => a.nullity - b.nullity);
  const { nullity, project } = spaces[0] ?? { nullity: lengthOf(domain), project: (x: Float64Array) => x };
  if (nullity === 0) return { verdict: "proved", reason: "the Gramians' normal form has no zero on its diagonal" };

  const gainAt = (x: Tensor): number => Math.hypot(...ops.map((op) => norm(applyUntyped(op, x)))) / norm(x);
  const probe = randomTensor(domain, seed);
  const [gain, start] = [gainAt(probe), project(probe.data)];
  const left = { ...probe, data: project(unseenPart(ops, project, start, gain)) };
  const remains = norm(left) > 1e-7 * norm2(start);
  const witness = remains ? { witness: { ...left, data: mix(1 / norm(left), left.data, 0, left.data) } } : {};
  const least = remains ? gainAt(left) / gain || 0 : Infinity;
  if (least <= 1e3 * NULL_GAIN) {
    const reason = `every operator sends the witness to zero, so ${undetermined(domain, left)}`;
    return { verdict: "false", reason, ...witness };
  }
  const rows = ops.reduce((sum, op) => sum + lengthOf(op.codomain), 0);
  if (rows < lengthOf(domain)) {
    return { verdict: "false", reason: `there are ${rows} rows for ${lengthOf(domain)} unknowns`, ...witness };
  }
  if (!remains && spaces.length > 0 && nullity <= SMALL_NULLITY) {
    return { verdict: "proved", reason: "the other operators see all of the null space that structure leaves" };
  }
  const hardest = remains ? `; the least gain found is ${least.toPrecision(2)} of the typical` : "";
  return { verdict: "probed", reason: `a search from a random vector found no null vector${hardest}` };
}
