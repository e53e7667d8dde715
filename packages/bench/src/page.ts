// The part of docs/performance.md that the benchmark writes.
import { cpus, totalmem, type } from "node:os";
import { format } from "prettier";
import { type Finding, median } from "./finding.ts";

export const MEASURED = /(?<=<!-- measured -->\n)[^]*(?=<!-- end of measured -->)/;

export function hardware(versions: Iterable<string>): string {
  const machine = `${cpus()[0]?.model.trim()}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GiB, ${type()}`;
  return `Measured on ${machine}, with ${[`Node ${process.versions.node}`, ...[...versions].sort()].join(", ")}.`;
}

const MANUAL_HEADINGS = ["Work", "Against", "csalsa is"];

/** A line for users: the work, the peer without its time, and the ratio or the gain in words that show who wins. */
export function manualCellsOf({ work, against, values, unit }: Finding): string[] {
  const peer = against.slice(against.indexOf(", ") + 2);
  if (unit === " dB better") {
    const gain = median(values);
    return [work, peer, gain >= 0 ? `${gain.toFixed(1)} dB better` : `**${(-gain).toFixed(1)} dB worse**`];
  }
  const speed = unit === "× as fast" ? median(values) : 1 / median(values);
  // What rounds to 1.0 is a tie.
  const ratio = speed >= 0.955 ? `${speed.toFixed(1)}× as fast` : `**${(1 / speed).toFixed(1)}× slower**`;
  return [work, peer, ratio];
}

export function section(headings: readonly string[], lines: readonly string[][], hardware: string): Promise<string> {
  const table = [headings, headings.map(() => "-"), ...lines].map((cells) => `| ${cells.join(" | ")} |`);
  return format([hardware, "", ...table].join("\n"), { parser: "markdown" });
}

/** The page with new lines. After a run of only some rows, its other lines and its hardware stay. */
export async function refreshed(page: string, lines: string[][], hardware: string, whole: boolean): Promise<string> {
  const old = MEASURED.exec(page)?.[0].split("\n");
  if (!old) throw new Error("the page has lost the comments around its table");
  const cellsIn = (line: string): string[] =>
    line
      .slice(1, -1)
      .split("|")
      .map((cell) => cell.trim());
  const kept = whole
    ? []
    : old
        .filter((line) => line.startsWith("|"))
        .slice(2)
        .map(cellsIn);
  const merged = new Map([...kept, ...lines].map((cells) => [cells[0], cells]));
  const text = await section(MANUAL_HEADINGS, [...merged.values()], (kept.length > 0 && old.find(Boolean)) || hardware);
  return page.replace(MEASURED, () => `\n${text}\n`);
}
