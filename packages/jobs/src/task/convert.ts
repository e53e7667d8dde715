import type { PictureToWrite } from "@csalsa/io";
import { toLibrary } from "./axes.ts";
import { openInput } from "./input.ts";
import { storageOf } from "./result.ts";

/** A file as it is to be written under the name `output`, given what its axes mean. */
export async function readWithAxes(input: string, output: string, axes: string): Promise<PictureToWrite> {
  // Denoising changes neither the shape nor the units, so its result is stored as the input is.
  const job = { task: "denoise", input, output, settings: { axes } } as const;
  const opened = await openInput(job);
  const { notes, outline } = opened;
  return {
    ...storageOf(job, opened).pictureOf(toLibrary(opened.read(), opened.axes)),
    notes,
    warnings: outline.warnings,
  };
}
