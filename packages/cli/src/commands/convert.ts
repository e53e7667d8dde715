import { InputError } from "@csalsa/core";
import { checkOutputs, filesWritten, readPicture, readWithAxes, settingGroups, writePicture } from "@csalsa/jobs";
import type { Command } from "commander";
import { addOutputFlags, type OutputFlags } from "../flags/output.ts";
import { optionOf } from "../flags/settings.ts";
import { say } from "../terminal/print.ts";

async function convert(input: string, { output, sampleType, quality, axes, quiet }: OutputFlags): Promise<void> {
  if (output === undefined) throw new InputError("say where the result goes, as in -o result.npy");
  checkOutputs(filesWritten(output), [input]);
  const picture = axes === undefined ? await readPicture(input) : await readWithAxes(input, output, axes);
  const notes = await writePicture(output, picture, { sampleType, quality, keepType: true });
  if (!quiet) [...(picture.notes ?? []), ...notes].forEach(say);
  for (const warning of picture.warnings ?? []) say(`Warning: ${warning}`);
  if (!quiet) say(`Wrote ${output}`);
}

export function define(command: Command): void {
  command.argument("<input>", "a picture, an array or a DICOM folder; FILE:NAME picks a variable");
  addOutputFlags(command.addOption(optionOf("axes", settingGroups.Measurement.axes))).action(convert);
}
