// A form describes one kind of value once. The io-ts codec, the JSON Schema and the way to build it all follow.
import { quote } from "@csalsa/io";
import { isLeft } from "fp-ts/lib/Either.js";
import * as t from "io-ts";
import { describeValue, Fault, type Path, placed, suggest } from "./fault.ts";
import type { Scope } from "./scope.ts";

export type Schema = Readonly<Record<string, unknown>>;

/** A value that has been checked, and is built when its files and definitions are at hand. */
export type Recipe<T> = (scope: Scope) => T | Promise<T>;

export interface Form<T> {
  readonly codec: t.Decoder<unknown, Recipe<T>>;
  readonly schema: Schema;
}

export type Forms = Readonly<Record<string, Form<unknown>>>;
type Built<F extends Forms> = { [K in keyof F]: F[K] extends Form<infer T> ? T : never };

export const pathOf = (context: t.Context): Path => context.slice(1).map(({ key }) => key);

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** `name` completes "expected …". */
export function form<T>(name: string, schema: Schema, validate: t.Validate<unknown, Recipe<T>>): Form<T> {
  const isRecipe = (value: unknown): value is Recipe<T> => typeof value === "function";
  return { codec: new t.Type(name, isRecipe, validate, t.identity), schema };
}

export function mismatch<T>(name: string, value: unknown, context: t.Context): t.Validation<T> {
  return t.failure(value, context, `expected ${name}, but found ${describeValue(value)}`);
}

export function unknownKey<T>(key: string, what: string, known: string[], context: t.Context): t.Validation<T> {
  const message = `there is no ${what} ${quote(key)}. ${suggest(key, known)}`;
  return t.failure(key, t.appendContext(context, key, t.unknown), message);
}

/** Throws the first fault of a value that does not have the form. */
export function check<T>({ codec }: Form<T>, value: unknown, path: Path = []): Recipe<T> {
  const context = ["", ...path].map((key) => ({ key, type: codec }));
  const outcome = codec.validate(value, context);
  if (!isLeft(outcome)) return outcome.right;
  throw new Fault(pathOf(outcome.left[0].context), outcome.left[0].message as string);
}

export function plain<T>(name: string, schema: Schema, is: (value: unknown) => value is T): Form<T> {
  return form(name, schema, (value, context) => (is(value) ? t.success(() => value) : mismatch(name, value, context)));
}

export function oneOf<const T extends string>(...choices: readonly T[]): Form<T> {
  const name = `one of ${choices.join(", ")}`;
  return form(name, { enum: choices }, (value, context) => {
    if (choices.includes(value as T)) return t.success(() => value as T);
    if (typeof value !== "string") return mismatch(name, value, context);
    return t.failure(value, context, `${quote(value)} is not a choice here. ${suggest(value, choices)}`);
  });
}

export function list<T>(item: Form<T>): Form<T[]> {
  const name = "a list of one or more";
  return form(name, { type: "array", minItems: 1, items: item.schema }, (value, context) => {
    if (!Array.isArray(value) || value.length === 0) return mismatch(name, value, context);
    const items = t.array(item.codec as t.Mixed).validate(value, context);
    if (isLeft(items)) return items;
    return t.success(async (scope) => {
      const values: T[] = [];
      for (const recipe of items.right) values.push(await recipe(scope));
      return values;
    });
  });
}

/** An object of one or more members, whose keys are the writer's choice. */
export function dictionary<T>(item: Form<T>): Form<Record<string, T>> {
  const name = "an object of one or more names and their meanings";
  return form(name, { type: "object", minProperties: 1, additionalProperties: item.schema }, (value, context) => {
    if (!isObject(value) || Object.keys(value).length === 0) return mismatch(name, value, context);
    return record(Object.fromEntries(Object.keys(value).map((key) => [key, item]))).codec.validate(value, context);
  });
}

/** An object with the keys of `required`, any of `optional` and no others. The optional ones are built first. */
export function record<R extends Forms, O extends Forms = Record<never, never>>(
  required: R,
  optional?: O,
): Form<Built<R> & Partial<Built<O>>> {
  const fields: Forms = { ...required, ...optional };
  const [keys, needed] = [Object.keys(fields), Object.keys(required)];
  const order = Object.keys({ ...optional, ...required });
  const each = <P>(pick: (field: Form<unknown>) => P): Record<string, P> =>
    Object.fromEntries(keys.map((key) => [key, pick(fields[key])]));
  const members = t.partial(each(({ codec }) => codec as t.Mixed));
  const name = keys.length ? `an object with ${(needed.length ? needed : keys).join(", ")}` : "{}";
  const schema = {
    type: "object",
    properties: each(({ schema }) => schema),
    ...(needed.length > 0 && { required: needed }),
    additionalProperties: false,
  };
  return form(name, schema, (value, context) => {
    if (!isObject(value)) return mismatch(name, value, context);
    const stranger = Object.keys(value).find((key) => !keys.includes(key));
    if (stranger !== undefined) return unknownKey(stranger, "key", keys, context);
    const missing = needed.find((key) => !(key in value));
    if (missing) return t.failure(value, context, `"${missing}" is missing; add it as ${fields[missing].codec.name}`);
    const recipes = members.validate(value, context);
    if (isLeft(recipes)) return recipes;
    return t.success(async (scope) => {
      const built: Record<string, unknown> = {};
      for (const key of order) if (recipes.right[key]) built[key] = await recipes.right[key](scope);
      return built as Built<R> & Partial<Built<O>>;
    });
  });
}

/** Unlike a union of io-ts it reports the faults of one branch only: that which the value was meant for. */
export function either<A, B>(isFirst: (value: unknown) => boolean, first: Form<A>, second: Form<B>): Form<A | B> {
  const name = `${first.codec.name} or ${second.codec.name}`;
  return form<A | B>(name, { anyOf: [first.schema, second.schema] }, (value, context) =>
    (isFirst(value) ? first : second).codec.validate(value, context),
  );
}

/** Builds something from the value. An `InputError` on the way is placed at the value. */
export function map<A, B>(
  { codec, schema }: Form<A>,
  build: (value: A, path: Path, scope: Scope) => B | Promise<B>,
): Form<B> {
  return form(codec.name, schema, (value, context) => {
    const recipe = codec.validate(value, context);
    if (isLeft(recipe)) return recipe;
    return t.success(async (scope) => {
      const path = pathOf(context);
      try {
        scope.spend(1);
        return await build(await recipe.right(scope), path, scope);
      } catch (error) {
        throw placed(path, error);
      }
    });
  });
}

/** With the words that an editor shows. */
export function described<T>(description: string, { codec, schema }: Form<T>): Form<T> {
  return { codec, schema: "$ref" in schema ? { description, allOf: [schema] } : { description, ...schema } };
}

/** A form that may contain itself. The schema has it under `definitions`. */
export function recursive<T>(key: string, name: string, target: () => Form<T>): Form<T> {
  return form(name, { $ref: `#/definitions/${key}` }, (value, context) => target().codec.validate(value, context));
}
