import { rmSync } from "node:fs";
import { InputError, showShape } from "@csalsa/core";
import type { Survey } from "@csalsa/imaging";
import { openStored } from "../files/stored.ts";
import { makeFolder } from "../files/write.ts";
import { sent } from "../request/estimate.ts";
import type { Job } from "../request/job.ts";
import type { Split } from "../request/orders.ts";
import { keyOf } from "../task/fingerprint.ts";
import type { Input } from "../task/input.ts";
import { countsByReason } from "../task/left-out.ts";
import { remarksOn } from "../task/remarks.ts";
import { storeScan } from "./axis.ts";
import { storeCopy, storeCover } from "./copy.ts";
import { type Keyed, partsFile, partsFolder } from "./folder.ts";
import { extentOf, isTiled, partCount, type Tiling } from "./geometry.ts";
import { inBytes } from "./memory.ts";
import { measure, sampleSize } from "./noise.ts";
import { storeCodes, surveyOf } from "./screen.ts";

function describe({ settings }: Job, { axes }: Input, tiling: Tiling, memory: number): string[] {
  const count = partCount(tiling);
  const together = axes.replaceAll("-", "").toLowerCase();
  const unasked = !settings.slices && !settings.axes && /[A-Z]/.test(axes);
  const kind = unasked && !axes.includes("Z") ? "frames" : "slices";
  const otherwise = unasked && kind === "frames" ? `; --axes ${together} solves them as one` : "";
  if (!isTiled(tiling)) return [`${count} ${kind} were solved as separate problems${otherwise}.`];
  const { boundary = "unknown" } = settings;
  const notes = [
    `As one problem it does not fit ${inBytes(memory)} or WebAssembly's 4 GiB, so ${count} tiles of up to ` +
      `${showShape(extentOf(tiling, 0).shape)} were solved and blended.`,
  ];
  if (boundary !== "unknown") notes.push("Tiles have unknown boundaries, whatever --boundary says.");
  return notes;
}

/** Makes a job ready to be solved in parts, here or elsewhere. */
export async function split(job: Job, input: Input, tiling: Tiling, bytes: number, memory: number): Promise<Split> {
  const { notes, warnings } = await remarksOn(job, input);
  const survey = isTiled(tiling) ? await surveyOf(job, input) : undefined;
  const keyed: Keyed = {
    key: keyOf(job, [tiling, survey && sampleSize(memory), ...(input.estimate ? [sent(input.estimate).taps] : [])]),
  };

  async function shareOut(whole: Survey): Promise<Pick<Split, "noise" | "screening" | "notes" | "warnings">> {
    const path = partsFile(job, keyed, "left-out.npy");
    await storeCodes(job, input, tiling, whole, path);
    const { noise, tally, ...said } = await measure(job, input, await openStored(path), whole, memory);
    return { noise, ...said, screening: { white: whole.white, leftOut: countsByReason(tally) } };
  }

  makeFolder(partsFolder(job, keyed));
  try {
    const shared = survey && (await shareOut(survey));
    if (!survey) await storeCover(job, keyed, input);
    if (job.task === "ct") await storeScan(job, keyed, input, tiling);
    const copy = await storeCopy(job, keyed, input);
    const all = [...notes, ...describe(job, input, tiling, memory), ...(shared?.notes ?? [])];
    return {
      ...keyed,
      ...shared,
      tiling,
      bytes,
      notes: all,
      warnings: [...warnings, ...(shared?.warnings ?? [])],
      copy,
    };
  } catch (error) {
    // Bad values fail every run alike. After a fault of the disk, the parts of an earlier run are still good.
    if (error instanceof InputError && !error.cause) rmSync(partsFolder(job, keyed), { recursive: true, force: true });
    throw error;
  }
}
