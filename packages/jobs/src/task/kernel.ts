// What an estimated kernel adds to a job: its file, its share of the time, and its part of the report.
import { basename, dirname, extname, join } from "node:path";
import { InputError } from "@csalsa/core";
import { allowanceFor, endingOf, ESTIMATE_SHARE, isBlind, type PsfEstimate } from "@csalsa/imaging";
import type { Job } from "../request/job.ts";
import type { Report } from "../request/report.ts";
import type { Settings, TaskName } from "../request/settings.ts";
import { companionsOf } from "./companions.ts";
import { requireKernelFormat, strengthIn, writeKernel } from "./kernel-file.ts";
import type { Watch } from "./solve.ts";

/** Throws, before any work, if the settings of the estimate contradict each other or its file could not hold it. */
export function checkKernelSettings(task: TaskName, settings: Settings): void {
  const { savePsf } = settings;
  const blind = isBlind(settings);
  if (blind && task !== "deblur") {
    throw new InputError(
      `${task} cannot estimate a kernel; run csalsa deblur with --psf estimate and --save-psf first`,
    );
  }
  if (savePsf === undefined) return;
  if (!blind) throw new InputError("--save-psf is for --psf estimate or --refine-psf, and neither is given");
  requireKernelFormat(savePsf);
}

export const kernelFiles = ({ settings: { savePsf } }: Job): string[] => (savePsf === undefined ? [] : [savePsf]);

/** In a batch, `kernel.npy` becomes `NAME-kernel.npy`: beside the result, unless it names a folder. */
export function withOwnKernelFile(job: Job): Job {
  const { output, settings } = job;
  const { savePsf } = settings;
  if (savePsf === undefined) return job;
  const folder = dirname(basename(savePsf) === savePsf ? output : savePsf);
  const own = join(folder, `${basename(output, extname(output))}-${basename(savePsf)}`);
  return { ...job, settings: { ...settings, savePsf: own } };
}

/** The job with the strength that its estimate needs, and the time that it has left. A limit of zero would count as none. */
export function afterEstimate(job: Job, estimate?: Pick<PsfEstimate, "strength" | "seconds">): Job {
  if (!estimate) return job;
  const { settings } = job;
  const timeLimit = settings.timeLimit && Math.max(settings.timeLimit - estimate.seconds, Number.MIN_VALUE);
  return { ...job, settings: { ...settings, timeLimit, strength: allowanceFor(estimate, settings).strength } };
}

/** What the job's kernel file keeps of its estimate, if `--save-psf` wrote it. */
export function savedEstimate({ task, settings }: Job): Pick<PsfEstimate, "strength" | "seconds"> | undefined {
  const { psf } = companionsOf(settings);
  const strength = task === "deblur" && psf !== undefined && !settings.refinePsf ? strengthIn(psf) : undefined;
  return strength === undefined ? undefined : { strength, seconds: 0 };
}

/** Progress that goes on from where the estimate left it. */
export function watchAfter(estimate: PsfEstimate | undefined, watch: Watch): Watch {
  const { onProgress } = watch;
  if (!estimate || !onProgress) return watch;
  const onward = (fraction: number): number => ESTIMATE_SHARE + (1 - ESTIMATE_SHARE) * fraction;
  return { ...watch, onProgress: (progress) => onProgress({ ...progress, fraction: onward(progress.fraction) }) };
}

/** Writes the kernel if that is asked for, and adds the estimate to the report of the restoration. */
export async function withKernel(job: Job, estimate: PsfEstimate | undefined, report: Report): Promise<Report> {
  const [{ settings }, allowed] = [job, estimate ?? savedEstimate(job)];
  const notes = [
    ...(estimate?.notes ?? []),
    ...(allowed ? allowanceFor(allowed, settings).notes : []),
    ...report.notes,
  ];
  if (!estimate) return { ...report, notes };
  if (settings.savePsf !== undefined) {
    await writeKernel(settings.savePsf, estimate);
    notes.push(`The kernel was written to ${basename(settings.savePsf)}.`);
  }
  const warnings = [...estimate.warnings, ...report.warnings];
  return { ...report, ...endingOf(estimate), seconds: estimate.seconds + report.seconds, notes, warnings };
}
