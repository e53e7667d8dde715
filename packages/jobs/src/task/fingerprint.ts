import { createHash } from "node:crypto";
import { version } from "../../../../package.json";
import { filesRead, readAt, sourceOf, withOpenFile } from "../files/read.ts";
import type { Job } from "../request/job.ts";
import { companionsOf } from "./companions.ts";

const buffer = new Uint8Array(2 ** 20);

export function hashOfFile(path: string): string {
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
