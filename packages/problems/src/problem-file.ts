// The rest of this package is imported on demand, so that reading a picture loads neither io-ts nor the solver.
import type { LinearOp } from "@csalsa/core";
import { aboutFile, asBytes, type Picture } from "@csalsa/io";
import type { Problem, SolveOptions } from "@csalsa/solvers";
import type { FileLoader } from "./form/scope.ts";

export interface ReadProblemOptions {
  /** The file's name, for messages. */
  readonly name?: string;
  /** Needed if the problem takes arrays from files. It alone decides which files may be read. */
  readonly load?: FileLoader;
}

export interface ProblemFile {
  readonly problem: Problem;
  /** The file's solver settings, for `solve`. */
  readonly options: SolveOptions;
  /** Maps the solution to the result that the file asks for. The identity if it names none. */
  readonly output: LinearOp;
  /** The files that were read, by their names in the problem. */
  readonly files: ReadonlyMap<string, Picture>;
}

/**
 * Reads a problem file, from its text or its bytes.
 *
 * @example
 * const { problem, options, output } = await readProblem(text, { load: (path) => readFile(path) });
 * const picture = apply(output, solve(problem, options).x);
 */
export async function readProblem(
  source: string | Uint8Array | ArrayBuffer,
  { name, load }: ReadProblemOptions = {},
): Promise<ProblemFile> {
  const { read } = await import("./read.ts");
  return aboutFile(name, () => read(typeof source === "string" ? source : asBytes("readProblem", source), load));
}

/** The JSON Schema of problem files, for editors. */
export async function problemSchema(): Promise<Record<string, unknown>> {
  return structuredClone((await import("./grammar/grammar.ts")).schema);
}
