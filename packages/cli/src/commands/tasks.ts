import type { TaskName } from "@csalsa/jobs";
import type { Command } from "commander";
import { addSolveFlags } from "../flags/output.ts";
import { addScaleFlags, type TaskFlags } from "../flags/scale.ts";
import { addSettings } from "../flags/settings.ts";

const inputs: Partial<Record<TaskName, string>> = {
  mri: "k-space, with zero frequency at the centre",
  ct: "a sinogram of line integrals or counts, one angle a row",
};

/** Defines whichever of the imaging tasks the command is named after. */
export function define(command: Command): void {
  const task = command.name() as TaskName;
  command.argument("<input...>", `${inputs[task] ?? "a picture or array"}; FILE:NAME picks a variable`);
  for (const group of ["Measurement", "Noise", "Prior"] as const) addSettings(command, group, task);
  addScaleFlags(addSolveFlags(command));
  command.action(async (names: string[], flags: TaskFlags) =>
    (await import("../solving/task.ts")).runTask(task, names, flags),
  );
}
