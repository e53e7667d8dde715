import { availableParallelism } from "node:os";
import { loadQueue } from "@csalsa/jobs";
import type { Command } from "commander";
import { count } from "../flags/parsers.ts";
import { interruptibly } from "../terminal/interrupt.ts";
import { say } from "../terminal/print.ts";

interface WorkerFlags {
  readonly queue: string;
  readonly root: string;
  readonly workers?: number;
  readonly quiet?: boolean;
}

async function work({ queue: url, root, workers = availableParallelism(), quiet }: WorkerFlags): Promise<void> {
  const { serve } = await loadQueue();
  const log = quiet ? () => {} : say;
  await interruptibly((signal) => {
    signal.addEventListener("abort", () =>
      log("Finishing the work in hand; Ctrl-C again leaves it to another worker."),
    );
    return serve({ url, root, workers, signal, log, warn: say });
  });
  // Connections to a Redis that is down would go on trying.
  process.exit();
}

export function define(command: Command): void {
  command
    .requiredOption("--queue <url>", "the Redis server, as redis://host:6379")
    .requiredOption("--root <folder>", "the shared folder; nothing outside it is read or written")
    .option("--workers <count>", "problems to solve at once (default: one for each core)", count)
    .option("-q, --quiet", "print only errors")
    .action(work);
}
