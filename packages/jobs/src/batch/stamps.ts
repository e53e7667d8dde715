import { createHash } from "node:crypto";
import { existsSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "@csalsa/core";
import { version } from "../../../../package.json";
import { companionsOf } from "../task/companions.ts";
import { filesRead, readAt, readBytes, sourceOf, withOpenFile } from "../files/read.ts";
import { filesWritten, makeFolder, writeAtomically } from "../files/write.ts";
import type { Job } from "../request/job.ts";
import { parseReport, type Report } from "../request/report.ts";

const buffer = new Uint8Array(2 ** 20);

function hashOfFile(path: string): string {
  const hash = createHash("sha256");
  withOpenFile(path, (file) => {
    for (let at = 0, count; (count = readAt(file, buffer, at)) > 0; at += count) hash.update(buffer.subarray(0, count));
  });
  return hash.digest("hex");
}

const contentsOf = (name: string): unknown => [filesRead(name).map(hashOfFile), sourceOf(name).variable];

/** Stands for all that decides a job's result: the program, the settings and the contents of its files, not their names. */
export function keyOf({ task, input, settings }: Job, more?: unknown): string {
  const files = Object.entries(companionsOf(settings)).map(([flag, name]) => [flag, contentsOf(name)]);
  const given = Object.entries({ ...settings, ...Object.fromEntries(files), threads: undefined });
  const sorted = given.filter(([, value]) => value !== undefined).sort(([a], [b]) => (a < b ? -1 : 1));
  const facts = JSON.stringify([version, task, contentsOf(input), sorted, more]);
  return createHash("sha256").update(facts).digest("hex").slice(0, 16);
}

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
export function finishedBefore(key: string, output: string): Report | undefined {
  const path = stampPath(output);
  if (!existsSync(path) || !statSync(path).isFile()) return undefined;
  const [seal, report = ""] = new TextDecoder().decode(readBytes(path)).split("\n");
  try {
    return seal === sealOf(key, output) ? { ...parseReport(report), output } : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
