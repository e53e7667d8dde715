import { existsSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "@csalsa/core";
import { readBytes } from "../files/read.ts";
import { filesWritten, makeFolder, writeAtomically } from "../files/write.ts";
import type { Report } from "../request/report.ts";
import { hashOfFile } from "../task/fingerprint.ts";

/** One stamp for each output, so that shards and workers never write to the same file. */
export const stampPath = (output: string): string => join(dirname(output), ".csalsa", basename(output));

function sealOf(key: string, output: string): string {
  return [key, ...filesWritten(output).map((path) => existsSync(path) && hashOfFile(path))].join(" ");
}

export function leaveStamp(key: string, report: Report): void {
  const path = stampPath(report.output);
  makeFolder(dirname(path));
  writeAtomically([
    { path, contents: `${sealOf(key, report.output)}\n${JSON.stringify({ ...report, history: [] })}\n` },
  ]);
}

/** The report of an earlier run with this key, if its output is still as that run left it. */
export async function finishedBefore(key: string, output: string): Promise<Report | undefined> {
  const path = stampPath(output);
  if (!existsSync(path) || !statSync(path).isFile()) return undefined;
  const [seal, report = ""] = new TextDecoder().decode(readBytes(path)).split("\n");
  const { parseReport } = await import("../request/report.ts");
  try {
    return seal === sealOf(key, output) ? { ...parseReport(report), output } : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
