import { InputError } from "@csalsa/core";
import { describePath, Fault } from "./form/fault.ts";
import { check, isObject } from "./form/form.ts";
import { problemForm, VERSION } from "./grammar/grammar.ts";
import type { ProblemFile } from "./problem-file.ts";
import { locate, parseJson, textOf } from "./json.ts";
import { type FileLoader, Scope } from "./form/scope.ts";

/** Comes before all else, since a newer file may have keys that would be taken for mistakes. */
function refuseNewer(json: unknown): void {
  if (!isObject(json) || !Number.isInteger(json.version) || (json.version as number) <= VERSION) return;
  const message = `this is a problem file of version ${json.version}, but this csalsa reads up to version ${VERSION}`;
  throw new Fault(["version"], `${message}. Update csalsa`);
}

export async function read(source: string | Uint8Array, load?: FileLoader): Promise<ProblemFile> {
  const text = textOf(source);
  const json = parseJson(text);
  const scope = new Scope(load);
  try {
    refuseNewer(json);
    return { ...(await check(problemForm, json)(scope)), files: scope.files };
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const where = error.path.length ? `${describePath(error.path)} (${locate(text, error.path)}): ` : "";
    throw new InputError(where + error.message);
  }
}
