import { InputError } from "@csalsa/core";
import { checkOutputs, filesWritten } from "@csalsa/jobs";
import type { SolveFlags } from "../flags/output.ts";

/** Throws unless the outputs that the flags name can be written. Only `--explain` does without any. */
export function checkOutputFlags(
  { output, report, explain }: SolveFlags,
  inputs: readonly string[],
  others: readonly string[] = [],
): void {
  if (output !== undefined)
    checkOutputs([...filesWritten(output), ...others, ...(report === undefined ? [] : [report])], inputs);
  else if (!explain || report) throw new InputError("say where the result goes, as in -o result.png");
}
