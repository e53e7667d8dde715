import {
  defineProx,
  describeSpace,
  InputError,
  joinSpaces,
  lengthOf,
  makeSpace,
  type Measure,
  partAccess,
  type Prox,
  type ProxAtom,
  proxAtomOf,
  requireProxFits,
  type Space,
  spaceOf,
  type Tensor,
  TRUSTED,
  type Values,
  zeros,
} from "@csalsa/core";
import { temporary } from "../shared/temporary.ts";

function partsOf(space: Space, count: number): readonly Space[] {
  if (space.parts?.length === count) return space.parts;
  if (space.shape[0] === count) return Array(count).fill(makeSpace(space.field, space.shape.slice(1), space.kind));
  throw new InputError(
    `separableSum of ${count} functions needs a stack of ${count} operators or a first axis of ${count}, ` +
      `but got ${describeSpace(space)}`,
  );
}

function joinedAnchor(atoms: readonly ProxAtom[]): Tensor | undefined {
  const anchors = atoms.map(({ anchor }) => anchor);
  if (!anchors.every((anchor) => anchor !== undefined)) return undefined;
  const parts = anchors.map(spaceOf);
  const joined = zeros(joinSpaces("separableSum", parts));
  anchors.forEach(({ data }, i) => partAccess(parts, i).write(data, joined.data));
  return joined;
}

const add = (...values: number[]): number => values.reduce((total, value) => total + value);

/** The function (x, y, …) ↦ f(x) + g(y) + …, on the parts of a stack or on the slices along the first axis. */
export function separableSum(...proxes: Prox[]): Prox {
  if (proxes.length === 0) throw new InputError("separableSum: give at least one function");
  const atoms = proxes.map(proxAtomOf);
  const all = (role: keyof ProxAtom): boolean => atoms.every((atom) => atom[role]);
  return defineProx({
    [TRUSTED]: all("trusted"),
    name: `separableSum(${atoms.join(", ")})`,
    convex: all("convex"),
    indicator: all("indicator"),
    structure: {
      norm: all("norm"),
      absolute: all("absolute"),
      approximate: atoms.some(({ approximate }) => approximate),
      anchor: joinedAnchor(atoms),
    },
    prepare(space, workspace) {
      const parts = partsOf(space, atoms.length);
      const pieces = parts.map((part, i) => {
        requireProxFits(atoms[i], part);
        const { read, write } = partAccess(parts, i);
        const [withInput, withOutput] = [0, 1].map(() => temporary(workspace.heap, lengthOf(part)));
        const withPart = <T>(whole: Values, use: (part: Values) => T): T =>
          withInput((input) => {
            read(whole, input);
            return use(input);
          });
        return { action: atoms[i].prepare(part, workspace), withPart, withOutput, write };
      });
      const joined = (name: Measure, join: typeof add): ((x: Values) => number) | undefined => {
        const measures = pieces.map(({ action }) => action[name]);
        if (!measures.every((measure) => measure !== undefined)) return undefined;
        return (x) => join(...pieces.map(({ withPart }, i) => withPart(x, measures[i])));
      };
      return {
        value: joined("value", add),
        conjugate: joined("conjugate", add),
        dualNorm: joined("dualNorm", Math.max),
        prox(x, step, out) {
          for (const { action, withPart, withOutput, write } of pieces) {
            withOutput((moved) => {
              withPart(x, (part) => action.prox(part, step, moved));
              write(moved, out);
            });
          }
        },
      };
    },
  });
}
