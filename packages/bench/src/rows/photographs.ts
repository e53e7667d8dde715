// The default deblurring, with its unknown boundary, of 8-bit photographs.
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as csalsa from "csalsa";
import type { TaskResult, TaskRunOptions, Tensor } from "csalsa";
import { forgetPlans } from "../deblurring.ts";
import { type Finding, median } from "../finding.ts";
import { inBuild, inProject } from "../paths.ts";
import { raceWithPeers } from "../peers.ts";
import { compare, race, type Side, timed, type Times } from "../race.ts";
import { read } from "../scale/pictures.ts";
import { Missing, type Session } from "../session.ts";

interface Blurred {
  readonly name: string;
  readonly y: Tensor;
  readonly psf: Tensor;
  readonly sigma?: number;
  /** The command's arguments, in `folder`. */
  readonly words: readonly string[];
  readonly folder: string;
}

function restore({ y, psf, sigma }: Blurred, options: TaskRunOptions<Tensor> = {}, library = csalsa): TaskResult {
  forgetPlans(library);
  return library.deblur(y, { psf, sigma, quantum: Number(y.data.every(Number.isInteger)), threads: 1, ...options });
}

function besideRichardsonLucy(session: Session, { y, psf }: Blurred, ours: Side): Promise<Times[]> {
  const [picture, kernel] = [y, psf].map(({ data }, i) => {
    writeFileSync(join(session.scratch, `${i}.f64`), data);
    return join(session.scratch, `${i}.f64`);
  });
  const request = { picture, pictureShape: y.shape, psf: kernel, psfShape: psf.shape };
  return raceWithPeers(session, [ours], ["Richardson–Lucy"], request);
}

export async function* photograph(session: Session): AsyncGenerator<Finding> {
  const y = await read(inProject("samples/camera-motion.png"));
  const sample = { name: "", y, psf: csalsa.makePsf("motion:21,30"), words: [], folder: "" };
  const cases = { "with no settings": sample, "with σ given": { ...sample, sigma: restore(sample).sigma } };
  for (const [how, each] of Object.entries(cases)) {
    const ours = timed(() => restore(each), `${restore(each).iterations} iterations`);
    const [own, peer] = await besideRichardsonLucy(session, each, ours);
    yield { ...compare(`Deblurring the README's photograph, ${how}`, own, peer, { atLeast: 1 }), inManual: true };
  }
}

async function marginCases({ reference }: Session): Promise<Blurred[]> {
  const folder = join(reference, "../ordinary/cases");
  if (!existsSync(folder)) throw new Missing(`there are no cases in ${folder}; they stand beside --reference`);
  const cases = JSON.parse(readFileSync(join(folder, "cases.json"), "utf8")) as Record<string, { run: string }>;
  const margins = Object.entries(cases).filter(([name]) => name.startsWith("margin-"));
  return Promise.all(
    margins.map(async ([name, { run }]) => {
      const words = run.split(" ");
      const after = (word: string): string | undefined => words.find((_, i) => words[i - 1] === word);
      const [y, psf] = await Promise.all(["deblur", "--psf"].map((word) => read(join(folder, `${after(word)}`))));
      return { name, y, psf, sigma: Number(after("--sigma")) || undefined, words, folder };
    }),
  );
}

function inIterations(work: string, results: readonly TaskResult[], summary: number, atMost: number): Finding {
  const fault = results.every(({ status }) => status === "converged") ? undefined : "not all converged";
  const ours = results.map(({ iterations }) => iterations).join(", ");
  return { work, ours, against: "", values: [summary], unit: " iterations", target: { atMost }, fault };
}

export async function* margins(session: Session): AsyncGenerator<Finding> {
  const cases = await marginCases(session);
  const plain = cases.map((each) => restore(each));
  yield inIterations("`margin-*`, the median", plain, median(plain.map(({ iterations }) => iterations)), 30);
  const proved = cases.filter(({ sigma }) => sigma).map((each) => restore(each, { gap: 0.01 }));
  const most = Math.max(...proved.map(({ iterations }) => iterations));
  yield inIterations("`margin-*`, the most to prove a gap of 1%", proved, most, 100);

  const wide = cases.find(({ name }) => name === "margin-wideshake") as Blurred;
  const [output, report] = ["x.npy", "report.json"].map((name) => join(session.scratch, name));
  function seconds(): number {
    const words = [inBuild("cli.js"), ...wide.words, "-o", output, "--report", report];
    execFileSync(process.execPath, words, { stdio: "pipe", cwd: wide.folder });
    return (JSON.parse(readFileSync(report, "utf8")) as { seconds: number }).seconds;
  }
  const [ours, peer] = await besideRichardsonLucy(session, wide, { name: "", seconds });
  yield { ...compare("A 27-pixel shake through the command, cold", ours, peer, { atMost: 0.6 }), inManual: true };
}

export async function* release(session: Session): AsyncGenerator<Finding> {
  if (!session.release) throw new Missing("give a built clone of another version with --release");
  const other = (await import(pathToFileURL(join(session.release, "dist/index.js")).href)) as typeof csalsa;
  for (const each of await marginCases(session)) {
    const sides = [csalsa, other].map((library) =>
      timed(() => restore(each, {}, library), `${restore(each, {}, library).iterations} iterations`),
    );
    const [ours, theirs] = await race(session, sides);
    yield compare(`\`${each.name}\` beside the other version`, ours, theirs, { atLeast: 5 });
  }
}
