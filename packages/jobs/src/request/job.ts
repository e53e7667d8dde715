import * as t from "io-ts";
import { oneOf } from "./decode.ts";
import { allGroups, type Declaration, declared, type Settings, type TaskName, taskNames } from "./settings.ts";

/** What to do, whatever the files. */
export interface Request {
  readonly task: TaskName;
  readonly settings: Settings;
}

/** One task on one input file, as a plain value that can be sent to a worker. */
export interface Job extends Request {
  readonly input: string;
  readonly output: string;
}

function codecOf({ type }: Declaration): t.Mixed {
  if (typeof type !== "string") return oneOf(type);
  if (type === "positives") return t.readonlyArray(t.number);
  if (type === "numberOrEstimate") return t.union([t.number, t.literal("estimate")]);
  return type === "switch" ? t.boolean : type === "text" ? t.string : t.number;
}

export const JobCodec: t.Type<Job> = t.type({
  task: oneOf(taskNames),
  input: t.string,
  output: t.string,
  settings: t.partial(Object.fromEntries(declared(allGroups).map(([name, setting]) => [name, codecOf(setting)]))),
});
