import { InputError, type Shape, showShape } from "@csalsa/core";
import { quote, unsupported } from "../guards/faults.ts";
import type { Picture } from "./picture.ts";

/** One of the named arrays of a file. It answers to its `aliases` too. */
export type Variable = { readonly name: string; readonly aliases?: readonly string[]; readonly shape?: Shape } & (
  | { read(): Picture }
  /** What it is instead of numbers, in the plural: "structs". */
  | { readonly unreadable: string; readonly wayOut?: string }
);

function list(variables: readonly Variable[]): string {
  const shown = variables.slice(0, 30).map((variable) => {
    const detail = "unreadable" in variable ? " (not numeric)" : variable.shape && ` ${showShape(variable.shape)}`;
    return quote(variable.name) + (detail ?? "");
  });
  return shown.join(", ") + (variables.length > shown.length ? ` and ${variables.length - shown.length} more` : "");
}

/** Reads the variable that was asked for, or else the one that the format's custom makes `obvious`, or the only numeric one. */
export function readVariable(variables: readonly Variable[], name: string | undefined, obvious?: Variable): Picture {
  if (variables.length === 0) throw new InputError("the file holds no arrays. Save it again with one");
  const numeric = variables.filter((variable) => "read" in variable);
  if (name === undefined && !obvious && numeric.length > 1) {
    throw new InputError(
      `the file holds several arrays: ${list(variables)}. Pick one, as FILE:NAME in a command or with the option "variable"`,
    );
  }
  const chosen =
    name === undefined
      ? (obvious ?? numeric[0] ?? variables[0])
      : (variables.findLast((variable) => variable.name === name) ??
        variables.find(({ aliases }) => aliases?.includes(name)));
  if (!chosen) throw new InputError(`there is no variable ${quote(name ?? "")}. The file holds ${list(variables)}`);
  if ("unreadable" in chosen) {
    throw unsupported(
      `${chosen.unreadable}, such as ${quote(chosen.name)}`,
      chosen.wayOut ?? "Save the numeric array as a variable of its own",
    );
  }
  const picture = chosen.read();
  if (name !== undefined || variables.length === 1) return picture;
  const others = numeric.filter((variable) => variable !== chosen);
  const reason = others.length > 0 ? `; FILE:NAME picks another of ${list(others)}` : ", the only numeric variable";
  return { ...picture, notes: [`${quote(chosen.name)} was read${reason}.`, ...picture.notes] };
}
