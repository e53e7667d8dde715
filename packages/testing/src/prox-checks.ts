import {
  dot,
  InputError,
  mix,
  norm2,
  type PlainProx,
  type Prox,
  proxAtomOf,
  proxClaimErrors,
  relative,
  relativeDistance,
  type Space,
  type Trial,
  trialsOf,
  withPlainProx,
} from "@csalsa/core";
import { CheckError, type CheckOptions, judge } from "./check.ts";

const TOLERANCE = 1e-9;
/** How far a rival or a second point is moved: far ones find gross faults, and near ones slight faults. */
const DISTANCES = [1, -0.5, 1e-2, -1e-2, 1e-4, -1e-4];

const withChecked: typeof withPlainProx = (prox, space, use) => withPlainProx(prox, space, use, CheckError);

/** Points that might do better than u. Results of the map itself are among them, since they lie in a thin domain. */
function rivals({ map }: PlainProx, { x, step, noise }: Trial, u: Float64Array): Float64Array[] {
  return DISTANCES.flatMap((distance) => [
    mix(1, u, distance, noise),
    mix(1 - distance, u, distance, x),
    mix(1 - distance, u, 0, u),
    map(mix(1, x, distance, noise), step),
    map(x, step * (1 + distance)),
  ]);
}

/**
 * Throws unless u = prox(x) minimises step·g(v) + ½‖v − x‖² among many other points v. For a convex g it demands more:
 * that (x − u)/step is a subgradient at u. It needs the function's `value`.
 */
export function checkProxOptimality(prox: Prox, space: Space, options: CheckOptions = {}): void {
  const { seeds, require } = judge(options, TOLERANCE);
  withChecked(prox, space, (plain) => {
    const { map, value } = plain;
    if (!value) throw new InputError(`checkProxOptimality: ${prox} has no value to minimise; give it a value function`);
    for (const trial of trialsOf(prox, space, seeds)) {
      const { x, step, where } = trial;
      const u = map(x, step);
      const [least, pull] = [step * value(u), mix(1, x, -1, u)];
      if (!Number.isFinite(least)) throw new CheckError(`${prox} has the value ${least} at its own result, ${where}`);
      for (const v of rivals(plain, trial, u)) {
        const [other, move] = [step * value(v), mix(1, v, -1, u)];
        if (other === Infinity) continue;
        const gain = least - other + dot(pull, move) - (prox.convex ? 0 : dot(move, move) / 2);
        const size = Math.abs(least) + Math.abs(other) + (norm2(x) + norm2(u)) * (norm2(pull) + norm2(move));
        const floor = Number.EPSILON * dot(x, x);
        require(relative(gain - floor, size), `${prox} does not minimise step·g(v) + ½‖v − x‖², ${where}`);
      }
    }
  });
}

/** Throws unless ‖Px − Py‖² ≤ ⟨Px − Py, x − y⟩, which holds for the map P of every convex function. */
export function checkFirmNonexpansiveness(prox: Prox, space: Space, options: CheckOptions = {}): void {
  const { seeds, require } = judge(options, TOLERANCE);
  withChecked(prox, space, ({ map }) => {
    for (const { x, step, noise, where } of trialsOf(prox, space, seeds)) {
      const u = map(x, step);
      for (const y of DISTANCES.flatMap((distance) => [mix(1, x, distance, noise), mix(1 + distance, x, 0, x)])) {
        const [before, after] = [mix(1, y, -1, x), mix(1, map(y, step), -1, u)];
        const excess = relative(dot(after, after) - dot(after, before), norm2(before) * (norm2(x) + norm2(u)));
        require(excess, `${prox} is not firmly non-expansive: ‖Px − Py‖² exceeds ⟨Px − Py, x − y⟩ ${where}`);
      }
    }
  });
}

export interface MoreauOptions extends CheckOptions {
  /** The conjugate as a prox of its own. Default: the function's `value` and `conjugate` are used. */
  readonly conjugate?: Prox;
}

/**
 * Throws unless x = u + step·p, with u = prox_{step·g}(x) and p = prox_{g∗/step}(x/step). Without a map for g∗ it
 * checks the equivalent g(u) + g∗(p) = ⟨u, p⟩ for p = (x − u)/step.
 */
export function checkMoreauIdentity(prox: Prox, space: Space, options: MoreauOptions = {}): void {
  const { seeds, require } = judge(options, TOLERANCE);
  const trials = trialsOf(prox, space, seeds);
  const fault = `${prox} breaks Moreau's identity`;
  withChecked(prox, space, ({ map, value, conjugate }) => {
    if (options.conjugate) {
      return withChecked(options.conjugate, space, (dual) => {
        for (const { x, step, where } of trials) {
          const joined = mix(1, map(x, step), step, dual.map(mix(1 / step, x, 0, x), 1 / step));
          require(relativeDistance(
            joined,
            x,
          ), `${fault}: its map and that of ${options.conjugate} do not add up to x ${where}`);
        }
      });
    }
    if (!value || !conjugate) {
      throw new InputError(
        `checkMoreauIdentity: give ${prox} a value and a conjugate, or pass { conjugate } as a prox`,
      );
    }
    for (const { x, step, where } of trials) {
      const u = map(x, step);
      const p = mix(1, x, -1, u).map((entry) => entry / step);
      const [primal, dual] = [value(u), conjugate(p)];
      const size = Math.abs(primal) + Math.abs(dual) + dot(x, x) / step;
      require(relative(Math.abs(primal + dual - dot(u, p)), size), `${fault}: g(u) + g*(p) is not ⟨u, p⟩ ${where}`);
    }
  });
}

/**
 * Checks the declared structure, and runs each check that applies: optimality if g has a value, and the other two if it
 * is convex as well.
 */
export function checkProx(prox: Prox, space: Space, options: CheckOptions = {}): void {
  const [{ seeds, require }, atom] = [judge(options, TOLERANCE), proxAtomOf(prox)];
  const { convex } = atom;
  for (const [claim, error] of proxClaimErrors(atom, space, seeds, CheckError)) {
    require(error, `${prox} declares a false structure.${claim}`);
  }
  withChecked(prox, space, ({ value, conjugate }) => {
    if (!value && !convex) throw new InputError(`checkProx: ${prox} is not convex and has no value, so no law applies`);
    if (value) checkProxOptimality(prox, space, options);
    if (convex) checkFirmNonexpansiveness(prox, space, options);
    if (convex && value && conjugate) checkMoreauIdentity(prox, space, options);
  });
}
