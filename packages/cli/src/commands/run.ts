import { dirname, isAbsolute, join } from "node:path";
import { apply, InputError, sameShape } from "@csalsa/core";
import { readBytes, requireFits, type ResultOutline, runOptionsOf, targetOf, writeResult } from "@csalsa/jobs";
import { type ProblemFile, problemSchema, readProblem } from "@csalsa/problems";
import { explain, solveAsync } from "@csalsa/solvers";
import type { Command } from "commander";
import { addSolveFlags, type SolveFlags } from "../flags/output.ts";
import { conclude } from "../solving/conclude.ts";
import { checkOutputFlags } from "../solving/outputs.ts";
import { interruptibly } from "../terminal/interrupt.ts";
import { showIterations, withProgress } from "../terminal/progress.ts";

/** The result is stored like the deepest file of its shape, which is the data rather than a mask. */
function storageOf({ files, output: { codomain } }: ProblemFile): ResultOutline {
  const alike = [...files.values()].filter(({ tensor }) => sameShape(tensor.shape, codomain.shape));
  const [model] = alike.toSorted((a, b) => (b.range?.[1] ?? Infinity) - (a.range?.[1] ?? Infinity) || 0);
  const { layout, sampleType, range, alpha, premultiplied, spacing, spacingUnit, transfer, metadata } = model ?? {};
  return { ...codomain, layout, sampleType, range, alpha, premultiplied, spacing, spacingUnit, transfer, metadata };
}

/** `reading` is the seconds that the file took, which count as planning. */
async function solveFile(file: ProblemFile, reading: number, flags: SolveFlags, signal: AbortSignal): Promise<void> {
  if (flags.explain) console.log(explain(file.problem));
  if (flags.output === undefined) return;
  const [outline, target] = [storageOf(file), targetOf(flags.output, flags)];
  requireFits(outline, target);
  const options = { ...file.options, ...runOptionsOf(flags), signal };
  const result = await withProgress(flags.quiet, (show) =>
    solveAsync(file.problem, { ...options, onProgress: showIterations(show) }),
  );
  const solved = { ...result, seconds: reading + result.seconds, precision: options.precision ?? "float64" };
  const notes = [...file.files].flatMap(([name, { notes }]) => notes.map((note) => `${name}: ${note}`));
  conclude(
    await writeResult("run", target, { ...outline, tensor: apply(file.output, result.x) }, solved, { notes }),
    flags,
  );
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
  checkOutputFlags(flags, inputs);
  await interruptibly((signal) => solveFile(file, (performance.now() - began) / 1000, flags, signal));
}

export function define(command: Command): void {
  command
    .argument("[problem]", "a problem file; flags override its solver settings")
    .option("--schema", "print the JSON Schema of problem files");
  addSolveFlags(command).action(run);
}
