import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { cpus } from "node:os";
import { basename } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { about, InputError, type Tensor } from "@csalsa/core";
import { encode } from "@csalsa/io";
import { checkOutputs, readPicture, writeAtomically } from "@csalsa/jobs";
import {
  type Experiment,
  type Outcome,
  type Photograph,
  preparePhotograph,
  renderMarkdown,
  renderPage,
  runExperiment,
  selectExperiments,
} from "@csalsa/paper";
import type { Command } from "commander";
import { count } from "../flags/parsers.ts";
import { EXIT } from "../terminal/exit.ts";
import { interruptibly } from "../terminal/interrupt.ts";
import { say } from "../terminal/print.ts";
import { type ShowProgress, withProgress } from "../terminal/progress.ts";

interface PaperFlags {
  readonly image?: string;
  readonly only?: string[];
  readonly size: number;
  readonly seed: number;
  readonly output: string;
  readonly markdown?: boolean;
  readonly quiet?: boolean;
}

async function readPhotograph(name: string, size: number): Promise<Photograph> {
  const { tensor, layout, range } = await readPicture(name);
  return about(name, () => {
    if (layout === "stack") throw new InputError("the experiments need one picture, but this is a stack");
    return preparePhotograph(tensor, range, size);
  });
}

/** The experiments that were finished before the signal came. */
async function runAll(
  chosen: readonly Experiment[],
  start: (experiment: Experiment) => Generator<string, Outcome>,
  signal: AbortSignal,
  show?: ShowProgress,
): Promise<Outcome[]> {
  const effortOf = (some: readonly Experiment[]): number => some.reduce((total, { effort }) => total + effort, 0);
  const outcomes: Outcome[] = [];
  for (const [i, experiment] of chosen.entries()) {
    const steps = start(experiment);
    let step = steps.next();
    for (; !step.done; step = steps.next()) {
      show?.(effortOf(chosen.slice(0, i)) / effortOf(chosen), `${experiment.name}: ${step.value}`);
      await nextTurn();
      if (signal.aborted) return outcomes;
    }
    outcomes.push(step.value);
  }
  return outcomes;
}

async function addressOf(tensor: Tensor): Promise<string> {
  const { files } = await encode({ tensor, layout: "grey", sampleType: "uint8", range: [0, 255] }, "png");
  return `data:image/png;base64,${Buffer.from(files[0].bytes).toString("base64")}`;
}

const fromUPlot = (file: string): string =>
  readFileSync(createRequire(import.meta.url).resolve(`uplot/dist/${file}`), "utf8");

async function paper({ image, only, size, seed, output, markdown, quiet }: PaperFlags): Promise<void> {
  const input = image ?? fileURLToPath(new URL("../samples/camera-256.png", import.meta.url));
  const chosen = selectExperiments(only);
  if (!/\.html?$/i.test(output))
    throw new InputError(`the output is a page, so its name must end in .html, but is ${output}`);
  checkOutputs([output], [input]);
  const { pixels, notes: changes } = await readPhotograph(input, size);
  const uPlot = { script: fromUPlot("uPlot.iife.min.js"), style: fromUPlot("uPlot.min.css") };
  const machine = `one thread of ${cpus()[0]?.model.trim() ?? process.arch}, Node ${process.versions.node}`;
  const notes = [`Picture of ${pixels.shape.join(" × ")}, seed ${seed}, float64, ${machine}.`, ...changes];
  if (!quiet) changes.forEach(say);
  await interruptibly(async (signal) => {
    const outcomes = await withProgress(quiet, (show) =>
      runAll(chosen, (experiment) => runExperiment(experiment, pixels, seed), signal, show),
    );
    if (outcomes.length < chosen.length) {
      process.exitCode = EXIT.notConverged;
      notes.push(`Interrupted after ${outcomes.length} of ${chosen.length} experiments.`);
      say(notes[notes.length - 1]);
      if (outcomes.length === 0) return;
    }
    const page = await renderPage(outcomes, { name: basename(input), photograph: pixels, notes, uPlot, addressOf });
    writeAtomically([{ path: output, contents: page }]);
    if (markdown) console.log(`${notes.join(" ")}\n\n${renderMarkdown(outcomes)}`);
    if (!quiet) say(`Wrote ${output}`);
  });
}

export function define(command: Command): void {
  command
    .option("--image <file>", "the picture to blur and to inpaint (default: a sample)")
    .option(
      "--only <names>",
      "some experiments, such as tv,phantom or orthogonal-2a; the words are redundant, orthogonal, synthesis, " +
        "analysis, tv, 1, 2a, 2b, 3a, 3b, phantom, squares, 20, 40, 60, 80 and inpainting",
      (text, earlier: string[] = []) => [...earlier, ...text.split(",")],
    )
    .option("--size <pixels>", "crop a larger picture to this side", count, 256)
    .option("--seed <number>", "of the noise, the missing pixels and the squares", count, 1)
    .option("-o, --output <file>", "the page", "paper.html")
    .option("--markdown", "also print the table as Markdown")
    .option("-q, --quiet", "print only errors")
    .action(paper);
}
