import { complaintOf } from "@csalsa/jobs";
import { EXIT } from "./exit.ts";
import { say } from "./print.ts";
import { inFlags } from "./wording.ts";

/** Ends a command that threw. Only a fault of csalsa's own shows its stack. */
export function fail(error: unknown): void {
  const complaint = complaintOf(error);
  process.exitCode = complaint ? EXIT.badInput : EXIT.bug;
  say(
    `csalsa: ${complaint ? inFlags(complaint) : `internal error; please report it.\n${(error as Error)?.stack ?? error}`}`,
  );
}
