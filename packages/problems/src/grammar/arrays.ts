import {
  apply,
  complexTensor,
  InputError,
  joinSpaces,
  jointSpace,
  makeSpace,
  sameShape,
  showShape,
  sizeOf,
  type Space,
  spaceOf,
  type Tensor,
  tensor,
} from "@csalsa/core";
import { makePsf } from "@csalsa/imaging";
import { quote } from "@csalsa/io";
import * as t from "io-ts";
import { bounded } from "./blueprint.ts";
import { call } from "../form/catalogue.ts";
import { Fault, type Path, suggest } from "../form/fault.ts";
import {
  described,
  dictionary,
  either,
  type Form,
  form,
  isObject,
  list,
  map,
  mismatch,
  type Recipe,
  record,
} from "../form/form.ts";
import type { Kinds } from "./kinds.ts";
import { field, shape, text } from "../form/values.ts";

type Nested = number | Nested[];

export const numbersSchema = {
  type: "array",
  minItems: 1,
  items: { anyOf: [{ type: "number" }, { $ref: "#/definitions/numbers" }] },
};

/** The way to the first entry that is neither a number nor a list of them. A codec for each would take seconds. */
function firstMisfit(value: unknown): { keys: string[]; value: unknown } | undefined {
  if (!Array.isArray(value) || value.length === 0) return Number.isFinite(value) ? undefined : { keys: [], value };
  for (let i = 0; i < value.length; i++) {
    const misfit = firstMisfit(value[i]);
    if (misfit) return { ...misfit, keys: [String(i), ...misfit.keys] };
  }
}

function rectangular(rows: Nested, path: Path): Tensor {
  const sizes: number[] = [];
  for (let first = rows; Array.isArray(first); first = first[0]) sizes.push(first.length);
  const values: number[] = [];
  const trail: number[] = [];
  const describe = (length?: number): string => (length ? `a list of ${length}` : "a number");
  const gather = (entry: Nested, depth: number): void => {
    const [length, expected] = [Array.isArray(entry) ? entry.length : undefined, sizes[depth]];
    if (length !== expected) {
      const message = `expected ${describe(expected)}, like the first at this depth, but found ${describe(length)}`;
      throw new Fault([...path, ...trail.slice(0, depth).map(String)], message);
    }
    if (!Array.isArray(entry)) return void values.push(entry);
    for (trail[depth] = 0; trail[depth] < entry.length; trail[depth]++) gather(entry[trail[depth]], depth + 1);
  };
  gather(rows, 0);
  return tensor(sizes, values);
}

const inline = map(
  form<Nested>("a list of numbers", { $ref: "#/definitions/numbers" }, (value, context) => {
    const misfit = firstMisfit(value);
    if (!misfit) return t.success(() => value as Nested);
    return mismatch("a number", misfit.value, [...context, ...misfit.keys.map((key) => ({ key, type: t.number }))]);
  }),
  rectangular,
);

const reference = map(text, async (name, _, scope) => {
  if (name.includes(".")) return (await scope.read(name)).tensor;
  const defined = scope.definitions.arrays;
  const recipe = defined?.get(name.normalize()) as Recipe<Tensor> | undefined;
  if (recipe) return scope.build(name, recipe);
  const hint = defined?.size ? suggest(name, [...defined.keys()]) : 'Define it under "arrays"';
  throw new InputError(`there is no array ${quote(name)}, and a file's name would have a dot. ${hint}`);
});

function normalized({ shape, data }: Tensor): Tensor {
  const total = data.reduce((sum, value) => sum + value, 0);
  const size = data.reduce((sum, value) => sum + Math.abs(value), 0);
  if (!(Math.abs(total) > 1e-12 * size))
    throw new InputError(`the values add up to ${total}, so no factor makes that 1`);
  return { field: "real", shape, data: data.map((value) => value / total) };
}

function complex({ real, imaginary }: { real: Tensor; imaginary?: Tensor }): Tensor {
  const [shape, other] = [real.shape, imaginary?.shape ?? real.shape];
  if (sameShape(shape, other)) return complexTensor(shape, real.data, imaginary?.data);
  throw new InputError(`the real part is ${showShape(shape)} but the imaginary part ${showShape(other)}`);
}

export function arrayForm({ array, realArray, operator }: Kinds): Form<Tensor> {
  const entry = <A>(description: string, args: Form<A>, make: (args: A) => Tensor): Form<Tensor> =>
    map(described(description, args), make);
  const computed = call("array", {
    apply: entry(
      "An operator applied to an array, such as a mask to the data.",
      record({ operator, to: array }),
      (args) => apply(args.operator.from(spaceOf(args.to)), args.to),
    ),
    complex: entry("A complex array from its parts.", record({ real: realArray }, { imaginary: realArray }), complex),
    normalize: entry("The array divided by its sum.", realArray, normalized),
    psf: entry('A blur kernel of two axes, such as "gaussian:1.5" or "box:9".', text, (words) => makePsf(words)),
    reshape: entry("The same values, row-major, in another shape.", record({ array, shape }), (args) => {
      if (sizeOf(args.shape) === sizeOf(args.array.shape)) return { ...args.array, shape: args.shape };
      throw new InputError(`${showShape(args.array.shape)} does not have as many entries as ${showShape(args.shape)}`);
    }),
  });
  const named = described('A name from "arrays", or a file, relative to this one.', reference);
  return either(t.string.is, named, either(Array.isArray, inline, computed));
}

export function spaceForm({ array, space, operator }: Kinds): Form<Space> {
  const before = described("The space from which this operator leads to the one described.", operator);
  const has = (key: string) => (value: unknown) => isObject(value) && key in value;
  const like = described("An array whose shape and field it has.", array);
  const stack = described("Spaces side by side, for hstack and blockDiagonal.", list(space));
  const forms = either(
    has("like"),
    record({ like }, { field, before }),
    either(has("stack"), record({ stack }, { before }), record({ shape }, { field, before })),
  );
  const named = described('Several unknowns, each of which { "unknown": name } takes.', dictionary(space));
  return map(either(has("named"), record({ named }), forms), (given) => {
    if ("named" in given) return bounded(jointSpace(given.named));
    const after = bounded(
      "stack" in given
        ? joinSpaces("stack", given.stack)
        : "like" in given
          ? makeSpace(given.field ?? given.like.field, given.like.shape, "signal")
          : makeSpace(given.field ?? "real", given.shape, "signal"),
    );
    return given.before?.onto(after).domain ?? after;
  });
}
