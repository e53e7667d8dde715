// The flags of the settings, from their declarations.
import { type Declaration, declared, type Group, type TaskName } from "@csalsa/jobs";
import { type Command, Option } from "commander";
import { flagOf } from "../terminal/wording.ts";
import { count, finite, nonNegative, numberOrEstimate, positive } from "./parsers.ts";

const positives = (text: string): number[] => text.split(",").map(positive);
const parsers = { number: finite, numberOrEstimate, nonNegative, positive, count, positives };

export function optionOf(
  name: string,
  { type, value = "count", help, preset, conflicts = "", ...rest }: Declaration,
): Option {
  if (type === "switch") return new Option(flagOf(name).replace("--", rest.default ? "--no-" : "--"), help);
  const shown = rest.default === undefined || preset ? "" : ` (default: ${rest.default})`;
  const option = new Option(`${flagOf(name)} <${value}>`, help + shown).conflicts(conflicts);
  if (preset) option.default(rest.default);
  if (typeof type !== "string") return option.choices(type);
  return type === "text" ? option : option.argParser<unknown>(parsers[type]);
}

/** Begins a group of the help with its settings; with a task, those that it takes. */
export function addSettings(command: Command, group: Group, task?: TaskName): Command {
  command.optionsGroup(`${group}:`);
  for (const [name, setting] of declared([group], task)) command.addOption(optionOf(name, setting));
  return command;
}
