import { InputError } from "@csalsa/core";
import { quote } from "@csalsa/io";
import { isLeft } from "fp-ts/lib/Either.js";
import * as t from "io-ts";
import { suggest } from "./fault.ts";
import { check, type Form, form, isObject, map, mismatch, type Recipe, unknownKey } from "./form.ts";
import type { Section } from "./scope.ts";
import { text } from "./values.ts";

/** What can be made, by name. Each entry is the form of its arguments. */
export type Catalogue<T> = Readonly<Record<string, Form<T>>>;

/** `{ "name": arguments }` */
export function call<T>(what: string, catalogue: Catalogue<T>): Form<T> {
  const names = Object.keys(catalogue);
  const properties = Object.fromEntries(names.map((name) => [name, catalogue[name].schema]));
  const schema = { type: "object", properties, minProperties: 1, maxProperties: 1, additionalProperties: false };
  return form(what, schema, (value, context) => {
    if (!isObject(value))
      return mismatch(`the name or description of ${/^[ao]/.test(what) ? "an" : "a"} ${what}`, value, context);
    const keys = Object.keys(value);
    if (keys.length !== 1) {
      const example = keys.find((key) => names.includes(key)) ?? names[0];
      return t.failure(value, context, `expected one key, as in { "${example}": { … } }, but found ${keys.length}`);
    }
    const [name] = keys;
    if (!names.includes(name)) return unknownKey(name, what, names, context);
    const { codec } = catalogue[name];
    return codec.validate(value[name], t.appendContext(context, name, codec));
  });
}

/** The name of a definition, or of an entry that needs no arguments. */
export function byName<T>(what: string, section: Section, catalogue: Catalogue<T>): Form<T> {
  const names = Object.keys(catalogue);
  const bare = names.filter((name) => catalogue[name].schema.type === "object" && !catalogue[name].schema.required);
  const { codec } = map(text, (name, path, scope) => {
    const defined = scope.definitions[section];
    const recipe = defined?.get(name.normalize()) as Recipe<T> | undefined;
    if (recipe) return scope.build(name, recipe);
    if (bare.includes(name)) return check(catalogue[name], {}, path)(scope);
    if (names.includes(name)) {
      throw new InputError(`write { "${name}": … }, with ${catalogue[name].codec.name} in place of the dots`);
    }
    throw new InputError(
      `there is no ${what} ${quote(name)}. ${suggest(name, [...(defined?.keys() ?? []), ...names])}`,
    );
  });
  return { codec, schema: { type: "string", examples: bare } };
}

/** `{ "name": value, … }`, which the scope receives unbuilt, so that definitions may stand in any order. */
export function definitions<T>(section: Section, item: Form<T>, reserved: readonly string[]): Form<void> {
  const name = "an object of names and their meanings";
  const propertyNames = { pattern: "^[^.]+$", ...(reserved.length > 0 && { not: { enum: reserved } }) };
  return form(name, { type: "object", propertyNames, additionalProperties: item.schema }, (value, context) => {
    if (!isObject(value)) return mismatch(name, value, context);
    const recipes = new Map<string, Recipe<T>>();
    for (const [key, member] of Object.entries(value)) {
      const here = t.appendContext(context, key, item.codec);
      if (reserved.includes(key)) return t.failure(key, here, `${quote(key)} is built in; choose another name`);
      if (!/^[^.]+$/.test(key))
        return t.failure(key, here, "a name must not be empty or have a dot, which marks a file");
      const recipe = item.codec.validate(member, here);
      if (isLeft(recipe)) return recipe;
      recipes.set(key, recipe.right);
    }
    return t.success((scope) => void (scope.definitions[section] = recipes));
  });
}
