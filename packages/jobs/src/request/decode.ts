import { InputError } from "@csalsa/core";
import { type Decoder, keyof, type KeyofC, type ValidationError } from "io-ts";

export const oneOf = <Name extends string>(names: readonly Name[]): KeyofC<Record<Name, null>> =>
  keyof(Object.fromEntries(names.map((name) => [name, null])) as Record<Name, null>);

function describe({ context, value }: ValidationError): string {
  // The members of an intersection or union have their index as a key, which is no part of the path.
  const keys = context.filter(({ actual }, i) => i > 0 && actual !== context[i - 1].actual).map(({ key }) => key);
  const found = value === undefined ? "missing" : JSON.stringify(value).slice(0, 60);
  return `${keys.join(".") || "it"} must be ${context.at(-1)!.type.name.slice(0, 120)}, but is ${found}`;
}

/** A value from outside as its type, or an error that gives the path to the first fault. */
export function decodeAs<T>(codec: Decoder<unknown, T>, subject: string, value: unknown): T {
  const decoded = codec.decode(value);
  if (decoded._tag === "Right") return decoded.right;
  const deepest = decoded.left.reduce((best, fault) => (fault.context.length > best.context.length ? fault : best));
  throw new InputError(`${subject} is not valid: ${describe(deepest)}`);
}
