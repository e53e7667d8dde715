// Holds the structure that a function declares to its own code, on random inputs.
import { mix, norm2, relative } from "../arithmetic.ts";
import { InputError } from "../errors.ts";
import { memoize } from "../lazy.ts";
import { randomTensor } from "../random.ts";
import { requireTrueClaim } from "../rules/probe.ts";
import { describeSpace, sizeOf, type Space } from "../space.ts";
import { dot } from "../tensor.ts";
import { requireOwnSpace } from "./define.ts";
import { MEASURES, type ProxAtom } from "./prox.ts";
import { closedForm, completeStructure } from "./structure.ts";
import { type PlainProx, type Trial, trialsOf, withPlainProx } from "./trials.ts";

/** Errors count against at least this share of ‖x‖, since a small ball about large data is blurred by rounding. */
const FLOOR = 1e-4;

/** The relative error of a claim on one trial. */
type Law = (code: PlainProx, trial: Trial, atom: ProxAtom, space: Space) => number;

const differ = (a: number, b: number): number => (a === b ? 0 : Math.abs(a - b) / Math.max(Math.abs(a), Math.abs(b)));
const distance = (a: Float64Array, b?: Float64Array): number => norm2(b ? mix(1, a, -1, b) : a);

/** The map and the measures are those of the declared formula. */
const hasClosedForm: Law = (code, { x, step }, atom, space) => {
  const [formula, expected] = [closedForm(atom, space)!, new Float64Array(x.length)];
  formula.prox(x, step, expected);
  const sizeAt = (point: Float64Array): number => distance(point, atom.anchor?.data) + FLOOR * norm2(x);
  const errors = MEASURES.map((key) => (formula[key] ? differ(code[key]!(x), formula[key](x)) : 0));
  return Math.max(
    relative(distance(code.map(x, step), expected), sizeAt(expected)),
    relative(Math.max(...errors) * distance(x, atom.anchor?.data), sizeAt(x)),
  );
};

/** If g(Tx) = a·g(x) for a diagonal T with entries ±a, then prox(Tx, a·step) = T prox(x, step). */
function asymmetry({ map, value }: PlainProx, { x, step }: Trial, atom: ProxAtom, T: (i: number) => number): number {
  const [turned, a] = [x.map((entry, i) => T(i) * entry), Math.abs(T(0))];
  if (atom.approximate && value) return differ(value(turned), a * value(x));
  const expected = map(x, step).map((entry, i) => T(i) * entry);
  return relative(distance(map(turned, a * step), expected), norm2(turned));
}

/** g(−3x) = 3g(x), and x − prox(x) has the dual norm `step` wherever g(prox(x)) > 0. */
const isNorm: Law = (code, trial, atom) => {
  const { x, step } = trial;
  const u = code.map(x, step);
  const pull = mix(1, x, -1, u);
  const dual = !atom.approximate && dot(pull, u) > FLOOR * dot(x, x) ? code.dualNorm?.(pull) : undefined;
  return Math.max(
    asymmetry(code, trial, atom, () => -3),
    differ(dual ?? step, step),
  );
};

const ignoresSigns: Law = (code, trial, atom, { shape }) => {
  const size = sizeOf(shape);
  return asymmetry(code, trial, atom, (i) => Math.sign(trial.noise[i % size]));
};

/**
 * A projection meets the bound, and with equality if it started beyond it. It starts on a ray from the anchor through
 * the set, since elsewhere the edge of a domain, such as that of Poisson means, may stop it short of the bound.
 */
const meetsBound: Law = ({ map, misfit }, { x, step }, { bound = 0, anchor }) => {
  const [center, inside] = [anchor?.data ?? new Float64Array(x.length), map(x, step)];
  const stretch = distance(x, center) / (distance(inside, center) || Infinity);
  const start = mix(1, center, stretch, mix(1, inside, -1, center));
  const [before, excess] = [misfit!(start), misfit!(map(start, step)) - bound];
  const error = before > bound && before < Infinity ? Math.abs(excess) : Math.max(excess, 0);
  return relative(error, bound + FLOOR * norm2(x));
};

/** g is least at the fixed points of its map. */
const isLeastAtAnchor: Law = ({ map }, { x, step }, { anchor }) =>
  relative(distance(map(anchor!.data, step), anchor!.data), norm2(x));

const LAWS = {
  ball: hasClosedForm,
  quadratic: hasClosedForm,
  groupNorm: hasClosedForm,
  bound: meetsBound,
  anchor: isLeastAtAnchor,
  norm: isNorm,
  absolute: ignoresSigns,
};

/** Trials at the function's own scale: on both sides of its bound, or of the threshold that its weight sets. */
function scaledTrials(atom: ProxAtom, { misfit }: PlainProx, space: Space, seeds: readonly number[]): Trial[] {
  const nearby = randomTensor(space).data.map((noise, i) => noise + (atom.anchor?.data[i] ?? 0));
  const unit = misfit ? atom.bound! / misfit(nearby) : 1;
  const step = 0.7 / ((atom.quadratic ?? atom.groupNorm)?.weight || 1);
  return trialsOf(atom, space, seeds, unit > 0 && unit < Infinity ? unit : 1, [step]);
}

/** The largest relative error of each thing that a function declares, other than what follows from another. */
export function* proxClaimErrors(
  atom: ProxAtom,
  space: Space,
  seeds: readonly number[] = [1],
  Fault = InputError,
): Generator<[claim: string, error: number]> {
  const { ball, quadratic, groupNorm } = atom;
  const implied = completeStructure({ ball, quadratic, groupNorm });
  for (const [claim, law] of Object.entries(LAWS) as [keyof typeof LAWS, Law][]) {
    const declared = !!atom[claim] || atom[claim] === 0;
    if (!declared || (law !== hasClosedForm && atom[claim] === implied[claim])) continue;
    const errors = (code: PlainProx): number[] =>
      scaledTrials(atom, code, space, seeds).map((trial) => law(code, trial, atom, space));
    yield [claim, Math.max(...withPlainProx(atom, space, errors, Fault))];
  }
}

const probedSpaces = /* @__PURE__ */ memoize<ProxAtom, Set<string>>(() => new Set());

/** Throws if the function's parameters belong to another space, or if a user's declares what is false on this one. */
export function requireProxFits(atom: ProxAtom, space: Space): void {
  requireOwnSpace(atom, space);
  if (atom.trusted || probedSpaces(atom).has(describeSpace(space))) return;
  for (const [claim, error] of proxClaimErrors(atom, space)) requireTrueClaim(atom.name, claim, error);
  probedSpaces(atom).add(describeSpace(space));
}
