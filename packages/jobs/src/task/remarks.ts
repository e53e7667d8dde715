import { openStored } from "../files/stored.ts";
import type { Request } from "../request/job.ts";
import type { Remarks } from "../request/report.ts";
import { timeNotes } from "./axes.ts";
import { companionsOf } from "./companions.ts";
import { spacingOf } from "./compose.ts";
import type { Input } from "./input.ts";
import { lightWarnings } from "./transfer.ts";

async function kernelNotes({ settings }: Request): Promise<string[]> {
  const { psf } = companionsOf(settings);
  return psf === undefined ? [] : (await openStored(psf)).outline.notes.map((note) => `${psf}: ${note}`);
}

/** What reading a job's files assumed, and what it leaves in doubt. */
export async function remarksOn(job: Request, input: Input): Promise<Remarks> {
  const { settings } = job;
  const spacing = settings.spacing ? undefined : spacingOf(job, input);
  const ratio = spacing?.map((step) => Number(step.toPrecision(3))).join(" : ");
  const ofMask = input.mask?.remarks();
  return {
    notes: [
      ...input.notes,
      ...timeNotes(job, input.axes),
      ...(ratio ? [`The voxels have sides ${ratio}, as the file says; --spacing overrides it.`] : []),
      ...(await kernelNotes(job)),
      ...(ofMask?.notes ?? []),
    ],
    warnings: [...(input.outline.warnings ?? []), ...(ofMask?.warnings ?? []), ...lightWarnings(job, input.outline)],
  };
}
