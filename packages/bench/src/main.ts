// pnpm bench. See docs/performance.md.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Argument, Command, Option } from "commander";
import { cellsOf, type Finding, HEADINGS, misses } from "./finding.ts";
import { hardware, manualCellsOf, refreshed, section } from "./page.ts";
import { inProject } from "./paths.ts";
import { blind, blindTime } from "./rows/blind.ts";
import { coils, coilsOfPhantom } from "./rows/coils.ts";
import { command, startUp } from "./rows/command.ts";
import { coupled, coupledOptima } from "./rows/coupled.ts";
import { composed, growth, iteration, threads } from "./rows/iterations.ts";
import { family, smooth } from "./rows/family.ts";
import { allocation, flat, memory } from "./rows/memory.ts";
import { microscopy } from "./rows/microscopy.ts";
import { nonlocal } from "./rows/nonlocal.ts";
import { penalties } from "./rows/penalties.ts";
import { margins, photograph, release } from "./rows/photographs.ts";
import { ctSpeed, radial, radialPhotograph, tooth } from "./rows/scans.ts";
import { deblur, denoise, mri } from "./rows/solves.ts";
import { fewViews } from "./rows/tomography.ts";
import { fft, fftSizes, haar } from "./rows/transforms.ts";
import { varying } from "./rows/varying.ts";
import { Missing, type Row } from "./session.ts";

const ROWS: Record<string, Row> = {
  ...{ photograph, margins, release, family, smooth },
  ...{ deblur, command, iteration, fft, "fft-sizes": fftSizes, haar, mri, denoise, composed, threads },
  ...{ coils, "coils-phantom": coilsOfPhantom },
  ...{ "start-up": startUp, growth, memory, allocation, flat, penalties, nonlocal },
  ...{ microscopy, varying },
  ...{ coupled, "coupled-optima": coupledOptima },
  ...{ blind, "blind-time": blindTime },
  ...{ radial, "radial-photograph": radialPhotograph, "ct-speed": ctSpeed, tooth },
  ...{ "few-views": fewViews },
};

const program = new Command("pnpm bench")
  .description("Measures csalsa beside its peers. Exits with 1 if a target is missed.")
  .addArgument(new Argument("[rows...]", "the rows to run, or else all").choices(Object.keys(ROWS)))
  .option("--quick", "few rounds and small sizes, to try the benchmark itself")
  .option("--markdown", "print the table as Markdown")
  .addOption(new Option("--write", "put the results into docs/performance.md").conflicts("quick"))
  .option("--reference <folder>", "the reference cases and baseline.py", inProject("../shared/reference"))
  .option("--release <folder>", "a built clone of another version, for the row release")
  .parse();
const flags = program.opts<{ quick?: true; markdown?: true; write?: true; reference: string; release?: string }>();
const session = {
  quick: !!flags.quick,
  reference: resolve(flags.reference),
  release: flags.release && resolve(flags.release),
  scratch: mkdtempSync(join(tmpdir(), "csalsa-bench-")),
  versions: new Set<string>(),
};
process.on("exit", () => rmSync(session.scratch, { recursive: true }));

const say = flags.markdown ? console.error : console.log;
const findings: Finding[] = [];
const [skipped, failed]: string[][] = [[], []];
for (const name of program.args.length > 0 ? program.args : Object.keys(ROWS)) {
  say(`\n${name} (at ${Math.round(process.uptime())} s)`);
  try {
    for await (const finding of ROWS[name](session)) {
      findings.push(finding);
      const [work, ours, against, result, target, verdict] = cellsOf(finding);
      say(`  ${work.padEnd(56)} ${result.padEnd(32)} target ${target.padEnd(7)} ${verdict}`);
      if (ours) say(`      ${[ours, against].filter(Boolean).join(", against ")}`);
    }
  } catch (error) {
    (error instanceof Missing ? skipped : failed).push(name);
    say(error instanceof Missing ? `  skipped: ${error.message}` : error);
  }
}

const missed = findings.filter(misses).length;
const judged = findings.filter(({ target }) => target).length;
const machine = hardware(session.versions);
say(`\n${machine}\n${judged - missed} of ${judged} targets hold, after ${Math.round(process.uptime())} s.`);
for (const [fate, names] of Object.entries({ Skipped: skipped, Failed: failed })) {
  if (names.length > 0) say(`${fate}: ${names.join(", ")}.`);
}
if (flags.markdown) console.log(await section(HEADINGS, findings.map(cellsOf), machine));
if (flags.write) {
  const page = inProject("docs/performance.md");
  const whole = program.args.length + skipped.length + failed.length === 0;
  const lines = findings.filter(({ inManual }) => inManual).map(manualCellsOf);
  writeFileSync(page, await refreshed(readFileSync(page, "utf8"), lines, machine, whole));
}
process.exitCode = missed + failed.length > 0 ? 1 : 0;
