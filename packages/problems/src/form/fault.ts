import { InputError } from "@csalsa/core";
import { quote } from "@csalsa/io";
import { distance } from "fastest-levenshtein";

/** The keys and indices that lead to a value of the file. */
export type Path = readonly string[];

/** An error whose place in the file is known. */
export class Fault extends InputError {
  constructor(
    readonly path: Path,
    message: string,
  ) {
    super(message);
  }
}

/** Gives a place to an error that has none yet. */
export function placed(path: Path, error: unknown): unknown {
  return error instanceof InputError && !(error instanceof Fault) ? new Fault(path, error.message) : error;
}

/** `work`, with its errors placed at `path`. */
export function at<A, B>(path: Path, work: (input: A) => B): (input: A) => B {
  return (input) => {
    try {
      return work(input);
    } catch (error) {
      throw placed(path, error);
    }
  };
}

/** Such as `minimize[1].prox.l2Ball`. */
export function describePath(path: Path): string {
  const step = (key: string): string =>
    /^\d{1,9}$/.test(key) ? `[${key}]` : /^[\p{L}\d_$-]{1,40}$/u.test(key) ? `.${key}` : `[${quote(key)}]`;
  return path.map(step).join("").replace(/^\./, "");
}

export function describeValue(value: unknown): string {
  if (typeof value === "string") return `the text ${quote(value)}`;
  if (Array.isArray(value)) return value.length ? "a list" : "an empty list";
  return typeof value === "object" && value ? "an object" : String(value);
}

/** The nearest of the known names, or all of them if none is near. */
export function suggest(name: string, known: readonly string[]): string {
  const typed = name.slice(0, 40).toLowerCase();
  const cost = (each: string): number => {
    const edits = distance(typed, each.slice(0, 40).toLowerCase());
    return typed.length > 2 && each.toLowerCase().includes(typed) ? Math.min(edits, 1.5) : edits;
  };
  const costs = known.map(cost);
  const least = costs.reduce((a, b) => Math.min(a, b), Infinity);
  if (least <= Math.min(typed.length / 2, 3)) return `Did you mean ${quote(known[costs.indexOf(least)])}?`;
  return known.length ? `Choose from ${known.slice(0, 50).map(quote).join(", ")}` : "Leave it out";
}
