import type { Settings } from "@csalsa/jobs";
import type { Command } from "commander";
import { addSettings } from "./settings.ts";

export interface OutputFlags extends Settings {
  readonly output?: string;
  readonly quiet?: boolean;
}

export function addOutputFlags(command: Command): Command {
  command
    .optionsGroup("Output:")
    .option("-o, --output <file>", "the result: .png, .tif, .jpg, .webp, .nii, .nii.gz, .npy, .mat or .cfl");
  return addSettings(command, "Output").option("-q, --quiet", "print only warnings and errors");
}

export interface SolveFlags extends OutputFlags {
  readonly report?: string;
  readonly explain?: boolean;
}

/** The flags of every command that solves: its outputs, when to stop, and how to compute. */
export function addSolveFlags(command: Command): Command {
  addOutputFlags(command)
    .option("--report <file>", "write the status, figures and history as JSON")
    .option("--explain", "print how the problem is solved; without -o, only that");
  return addSettings(command, "Solver");
}
