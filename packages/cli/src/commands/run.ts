import { dirname, isAbsolute, join } from "node:path";
import { apply, InputError, sameShape } from "@csalsa/core";
import { readBytes, type Work } from "@csalsa/jobs";
import { type ProblemFile, problemSchema, readProblem } from "@csalsa/problems";
import { solveAsync } from "@csalsa/solvers";
import type { Command } from "commander";
import { addSolveFlags, type SolveFlags } from "../flags.ts";
import { solveInTerminal } from "../solve.ts";

/** The result is stored like the deepest file of its shape, which is the data rather than a mask. */
function storageOf({ files, output: { codomain } }: ProblemFile): Work["outline"] {
  const alike = [...files.values()].filter(({ tensor }) => sameShape(tensor.shape, codomain.shape));
  const [model] = alike.toSorted((a, b) => (b.range?.[1] ?? Infinity) - (a.range?.[1] ?? Infinity) || 0);
  const { layout, sampleType, range, alpha, premultiplied, spacing, spacingUnit } = model ?? {};
  return { ...codomain, layout, sampleType, range, alpha, premultiplied, spacing, spacingUnit };
}

function workOf(file: ProblemFile, seconds: number): Work {
  const { problem, options, output, files } = file;
  const outline = storageOf(file);
  return {
    ...{ task: "run", problem, outline, seconds },
    notes: [...files].flatMap(([name, { notes }]) => notes.map((note) => `${name}: ${note}`)),
    solveAsync(flags) {
      const given = Object.entries(flags).filter(([, value]) => value !== undefined);
      return solveAsync(problem, { ...options, ...Object.fromEntries(given) });
    },
    pictureOf: (x) => ({ ...outline, tensor: apply(output, x) }),
  };
}

async function run(name: string | undefined, flags: SolveFlags & { readonly schema?: boolean }): Promise<void> {
  if (flags.schema) return console.log(JSON.stringify(await problemSchema(), undefined, 2));
  if (name === undefined) throw new InputError("name a problem file, as in csalsa run problem.json -o result.png");
  const began = performance.now();
  const inputs = [name];
  const load = (relative: string): Uint8Array => {
    const path = isAbsolute(relative) ? relative : join(dirname(name), relative);
    inputs.push(path);
    return readBytes(path);
  };
  const file = await readProblem(readBytes(name), { name, load });
  await solveInTerminal(workOf(file, (performance.now() - began) / 1000), inputs, flags);
}

export function define(command: Command): void {
  command
    .argument("[problem]", "a problem file; flags override its solver settings")
    .option("--schema", "print the JSON Schema of problem files");
  addSolveFlags(command).action(run);
}
