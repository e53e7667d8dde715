import { type Command, InvalidArgumentError, Option } from "commander";

/** Makes the parser of a numeric flag. */
function numberWhere(expected: string, holds: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? NaN : Number(text);
    if (Number.isFinite(value) && holds(value)) return value;
    throw new InvalidArgumentError(`It must be ${expected}.`);
  };
}

export const finite = numberWhere("a number", () => true);
export const nonNegative = numberWhere("a number, zero or more", (value) => value >= 0);
export const positive = numberWhere("a number above zero", (value) => value > 0);
export const count = numberWhere("a whole number, 1 or more", (value) => Number.isInteger(value) && value >= 1);

/** Binary units, as Slurm and Docker have them. */
export function bytes(text: string): number {
  const [, amount, unit] = /^(\d*\.?\d+) ?([kmgt])(?:i?b)?$/i.exec(text) ?? [];
  const value = unit ? Math.floor(Number(amount) * 1024 ** ("kmgt".indexOf(unit.toLowerCase()) + 1)) : 0;
  if (value > 0 && Number.isSafeInteger(value)) return value;
  throw new InvalidArgumentError("It must be a size with its unit, such as 512M or 2G.");
}

export const choice = (flags: string, description: string, choices: readonly string[]): Option =>
  new Option(flags, description).choices(choices);

export const axesFlag = (): Option =>
  new Option("--axes <letters>", "what an array's axes are, such as yxc or zyx; c is channels or coils");

const sampleTypes = ["uint8", "uint16", "uint32", "int8", "int16", "int32", "float32", "float64"] as const;

export interface OutputFlags {
  readonly output?: string;
  readonly sampleType?: (typeof sampleTypes)[number];
  readonly quiet?: boolean;
}

export function addOutputFlags(command: Command): Command {
  return command
    .optionsGroup("Output:")
    .option("-o, --output <file>", "the result: .png, .tif, .npy, .mat or .cfl")
    .addOption(choice("--sample-type <type>", "how to store its values", sampleTypes))
    .option("-q, --quiet", "print only warnings and errors");
}

export interface SolveFlags extends OutputFlags {
  readonly report?: string;
  readonly explain?: boolean;
  readonly tolerance?: number;
  readonly gap?: number;
  readonly maxIterations?: number;
  readonly timeLimit?: number;
  readonly precision?: "float64" | "float32";
  readonly threads?: number;
}

/** The flags of every command that solves: its outputs, when to stop, and how to compute. */
export function addSolveFlags(command: Command): Command {
  return addOutputFlags(command)
    .option("--report <file>", "write the status, figures and history as JSON")
    .option("--explain", "print how the problem is solved; without -o, only that")
    .optionsGroup("Solver:")
    .option("--tolerance <share>", "the objective's relative error to aim for (default: 0.001)", nonNegative)
    .option("--gap <share>", "run until the objective is proved this close to the optimum", positive)
    .option("--max-iterations <count>", "stop after this many (default: 2000)", count)
    .option("--time-limit <seconds>", "stop after this long", nonNegative)
    .addOption(
      choice("--precision <type>", "of the arrays (default: float64, or float32 where integer data allow it)", [
        "float64",
        "float32",
      ]),
    )
    .option("--threads <count>", "for one problem (default: as many as pay)", count);
}
