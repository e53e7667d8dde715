import * as t from "io-ts";
import { either, type Form, list, oneOf, plain, type Schema } from "./form.ts";

function numeric(name: string, schema: Schema, holds: (value: number) => boolean): Form<number> {
  return plain(name, schema, (value): value is number => t.number.is(value) && Number.isFinite(value) && holds(value));
}

export const text = plain("text in double quotes", { type: "string" }, t.string.is);
export const flag = plain("true or false", { type: "boolean" }, t.boolean.is);
export const number = numeric("a number", { type: "number" }, () => true);
export const integer = numeric("a whole number", { type: "integer" }, Number.isInteger);
export const nonNegative = numeric("a number, zero or more", { type: "number", minimum: 0 }, (x) => x >= 0);
export const positive = numeric("a number above zero", { type: "number", exclusiveMinimum: 0 }, (x) => x > 0);

export function whole(minimum: number, maximum = 2 ** 31 - 1): Form<number> {
  const name = `a whole number${maximum < 2 ** 31 - 1 ? ` from ${minimum} to ${maximum}` : `, ${minimum} or more`}`;
  const holds = (x: number): boolean => Number.isInteger(x) && x >= minimum && x <= maximum;
  return numeric(name, { type: "integer", minimum, maximum }, holds);
}

export const oneOrEach = <T>(item: Form<T>): Form<T | T[]> => either((x) => !Array.isArray(x), item, list(item));

export const shape = list(whole(1));
export const axes = list(numeric("an axis, such as 0 or -1", { type: "integer" }, Number.isInteger));
export const field = oneOf("real", "complex");
