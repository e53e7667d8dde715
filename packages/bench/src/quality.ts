// The figures of docs/quality.md:
//   npx tsx packages/bench/src/quality.ts [denoise] [gaussian] [motion] [inpaint] [upscale] [mri] [ct] [--write]
// It exits with 1 if a default run is worse than its input, or if the default is on average 0.2 dB below the best radius.
import { readFileSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { psnr, realSpace, type Tensor, zeros } from "csalsa";
import { encode } from "csalsa/io";
import { MEASURED, section } from "./page.ts";
import { scikit } from "./quality/scikit.ts";
import { PICTURES, type Subject, SUBJECTS, type Trial } from "./quality/tasks.ts";

const HEADINGS = ["Task", "σ", "Input", "scikit-image at its best", "TV", "TV at its best radius", "Non-local"];
const MOST_SHORTFALL = 0.2;
/** The rows of the strip of crops: this picture, in these tasks, at their middle σ. */
const SHOWN = { picture: "camera.png", subjects: ["denoise", "gaussian", "motion"] };

const { values: flags, positionals } = parseArgs({ allowPositionals: true, options: { write: { type: "boolean" } } });
const unknown = positionals.find((name) => !(name in SUBJECTS));
if (unknown) throw new Error(`there is no task ${unknown}; choose from ${Object.keys(SUBJECTS).join(", ")}`);
if (flags.write && positionals.length > 0) throw new Error("--write needs all tasks; name none");

/** Walks from this radius, in steps that double while they gain and halve when they do not. */
function bestOver({ restore, truth }: Trial, epsilon: number, quality: number): number {
  for (let [step, misses] = [0.08, 0]; Math.abs(step) > 0.015;) {
    const tried = psnr(restore({ epsilon: epsilon * Math.exp(step), maxIterations: 150 }).x, truth, 255);
    if (tried > quality + 0.003) [epsilon, quality, step, misses] = [epsilon * Math.exp(step), tried, 2 * step, 0];
    else step = ++misses % 2 === 1 ? -step : step / 3;
  }
  return quality;
}

const peer = scikit();

/** The pictures and their PSNRs in the order input, peers, default, non-local; and the PSNR at the best radius. */
async function measure(subject: Subject, name: string, sigma: number) {
  const trial = subject.trial(await peer.picture(name, subject.side), sigma, 1 + PICTURES.indexOf(name));
  const { truth, y, model } = trial;
  const theirs: Tensor[] = [];
  for (const method of subject.peers) theirs.push(await peer.best(method, sigma, { y, truth, model }));
  const plain = trial.restore({});
  const pictures = [trial.input ?? theirs[0], ...theirs, plain.x, trial.restore({ regularizer: "nonlocal" }).x];
  const scores = pictures.map((x) => psnr(x, truth, 255));
  return { truth, pictures, scores, best: bestOver(trial, plain.epsilon, scores.at(-2)!) };
}

function stripOf(rows: readonly Tensor[][]): Tensor {
  const [side] = rows[0][0].shape;
  const [pitch, width] = [side + 4, rows[0].length * (side + 4) - 4];
  const strip = zeros(realSpace([rows.length * pitch - 4, width]));
  strip.data.fill(255);
  rows.forEach((row, down) =>
    row.forEach(({ data }, across) => {
      for (let i = 0; i < side; i++) {
        strip.data.set(data.subarray(i * side, (i + 1) * side), (down * pitch + i) * width + across * pitch);
      }
    }),
  );
  return strip;
}

const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b) / values.length;
const [lines, crops, shortfalls, worse]: [string[][], Tensor[][], number[], string[]] = [[], [], [], []];
try {
  for (const key of positionals.length > 0 ? positionals : Object.keys(SUBJECTS)) {
    const subject = SUBJECTS[key];
    for (const sigma of subject.sigmas) {
      const runs: Awaited<ReturnType<typeof measure>>[] = [];
      for (const name of PICTURES) {
        const run = await measure(subject, name, sigma);
        runs.push(run);
        const [input, plain] = [run.scores[0], run.scores.at(-2)!];
        shortfalls.push(run.best - plain);
        if (plain < input) worse.push(`${key}, ${name}, σ = ${sigma}: ${(input - plain).toFixed(2)} dB`);
        const shown = name === SHOWN.picture && SHOWN.subjects.includes(key) && sigma === subject.sigmas[1];
        if (shown) crops.push([...run.pictures, run.truth]);
      }
      const [input, ...others] = runs[0].scores.map((_, k) => mean(runs.map(({ scores }) => scores[k])).toFixed(2));
      const theirs = subject.peers.map((method, k) => `${method} ${others[k]}`).join(", ");
      const best = mean(runs.map((run) => run.best)).toFixed(2);
      lines.push([subject.title, `${sigma}`, input, theirs, others.at(-2)!, best, others.at(-1)!]);
      console.log(
        lines.at(-1)!.join(" | "),
        `| at most ${Math.max(...shortfalls.slice(-runs.length)).toFixed(2)} short`,
      );
    }
  }
} finally {
  peer.close();
}

const summary =
  `Over these ${shortfalls.length} runs the default is ${mean(shortfalls).toFixed(2)} dB below the best radius on ` +
  `average, and ${Math.max(...shortfalls).toFixed(1)} dB at most. It is worse than its input in ` +
  `${worse.length > 0 ? `${worse.length} (${worse.join("; ")})` : "none"}. The peer is ${[...peer.versions].join()}.`;
console.log(summary);
if (flags.write) {
  const [page, image] = ["quality.md", "images/quality.png"].map(
    (name) => new URL(`../../../docs/${name}`, import.meta.url),
  );
  const table = await section(HEADINGS, lines, summary);
  writeFileSync(
    page,
    readFileSync(page, "utf8").replace(MEASURED, () => `\n${table}\n`),
  );
  writeFileSync(image, (await encode({ tensor: stripOf(crops), sampleType: "uint8" }, "png")).files[0].bytes);
}
process.exitCode = Number(worse.length > 0 || mean(shortfalls) > MOST_SHORTFALL);
