// The figures of docs/scale.md. After `npm run build`:
//   npx tsx packages/bench/src/scale.ts [workers] [flat] [seams] [memory] [colour] [sky] [large] [--keep FOLDER] [--cli FILE]
// `large` takes --iterations N, which caps each tile: the memory is the same, and the wait is shorter.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import type { Tensor } from "@csalsa/core";
import { psnr } from "@csalsa/imaging";
import { divide, openInput, type Report, type Settings, type TaskName } from "@csalsa/jobs";
import {
  blurred,
  enlarged,
  mosaic,
  photograph,
  PSF,
  read,
  writeColourPhotograph,
  writeExposed,
  writeFolder,
  writeNoisy,
} from "./scale/pictures.ts";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { keep: { type: "string" }, cli: { type: "string" }, iterations: { type: "string" } },
});
const cli = resolve(flags.cli ?? fileURLToPath(new URL("../../../dist/cli.js", import.meta.url)));
const folder = flags.keep ? resolve(flags.keep) : mkdtempSync(join(tmpdir(), "csalsa-scale-"));
const at = (name: string): string => join(folder, name);

/** Has the command print its own peak of resident memory, which covers all its threads. */
const PROBE = 'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))';

function csalsa(line: string): { seconds: number; mebibytes: number; report: Report } {
  const began = performance.now();
  const args = ["--import", PROBE, cli, ...line.split(" "), "--report", "report.json"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  if (status !== 0 && !(status === 3 && line.includes("--max-iterations")))
    throw new Error(`csalsa ${line}\n${stderr}`);
  const mebibytes = Math.round(Number(stdout.trim().split("\n").at(-1)) / 1024);
  return {
    seconds: (performance.now() - began) / 1000,
    mebibytes,
    report: JSON.parse(readFileSync(at("report.json"), "utf8")),
  };
}

async function workers(): Promise<void> {
  await writeFolder(at("hundred"), 100);
  const time = (count: number): number =>
    csalsa(`deblur hundred --psf ${PSF} --out-dir out --force --workers ${count}`).seconds;
  const rounds = [0, 1, 2].map(() => [time(1), time(2)]);
  const [one, two] = [0, 1].map((i) => Math.min(...rounds.map((round) => round[i])));
  const ratios = rounds.map(([a, b]) => (a / b).toFixed(2)).join(", ");
  console.log(
    `100 pictures: ${one.toFixed(1)} s on one worker, ${two.toFixed(1)} s on two: ${(one / two).toFixed(2)}× (rounds: ${ratios})`,
  );
}

async function flat(): Promise<void> {
  for (const count of [100, 1000]) {
    await writeFolder(at(`in-${count}`), count);
    const { mebibytes } = csalsa(`deblur in-${count} --psf ${PSF} --out-dir out-${count} --workers 2`);
    console.log(`${count} pictures on two workers: peak ${mebibytes} MiB`);
  }
}

const quality = async (name: string, truth: Tensor): Promise<number> => psnr(await read(at(name)), truth, 255);

async function seams(): Promise<void> {
  for (const [name, make] of Object.entries({ mosaic, enlarged })) {
    const truth = make(await photograph(512), 2048);
    writeNoisy(at(`${name}.npy`), blurred(truth), 2048);
    csalsa(`deblur ${name}.npy --psf ${PSF} --memory 4G -o ${name}-whole.npy`);
    const { report } = csalsa(`deblur ${name}.npy --psf ${PSF} --memory 1G -o ${name}-tiled.npy`);
    const [whole, tiled] = [await quality(`${name}-whole.npy`, truth), await quality(`${name}-tiled.npy`, truth)];
    console.log(
      `2048 × 2048 ${name}: PSNR ${whole.toFixed(3)} dB whole, ${tiled.toFixed(3)} dB in ${report.tiles} tiles`,
    );
  }
}

/** The estimate that decides on tiles, beside the truth. */
async function memory(): Promise<void> {
  writeNoisy(at("y.npy"), blurred(await photograph(512)), 1536);
  const cases: [TaskName, Settings][] = [
    ["deblur", { psf: PSF }],
    ["deblur", { psf: PSF, precision: "float32" }],
    ["deblur", { psf: PSF, regularizer: "haar-undecimated" }],
    ["denoise", {}],
    ["mri", {}],
  ];
  for (const [task, settings] of cases) {
    const { bytes } = await divide(
      { task, settings },
      await openInput({ task, settings, input: at("y.npy") }),
      Infinity,
    );
    const line = [task, "y.npy", ...Object.entries(settings).map(([name, value]) => `--${name} ${value}`)].join(" ");
    const { mebibytes } = csalsa(`${line} --max-iterations 10 -o x.npy`);
    console.log(`${line}: estimated ${Math.round(bytes / 2 ** 20)} MiB, peak ${mebibytes} MiB`);
  }
}

async function colour(): Promise<void> {
  await writeColourPhotograph(at("colour.png"), [3000, 4000]);
  const { mebibytes, seconds, report } = csalsa("deblur colour.png --psf box:9 --sigma 1 -o colour-x.png");
  console.log(`12 megapixels in colour: peak ${mebibytes} MiB, ${seconds.toFixed(1)} s. ${report.message}`);
}

async function sky(): Promise<void> {
  for (const [name, exposure] of Object.entries({ clean: 1, clipped: 1.5 })) {
    await writeExposed(at(`${name}.jpg`), [3000, 4000], exposure);
    const { seconds, report } = csalsa(`deblur ${name}.jpg --psf box:9 -o ${name}-x.jpg`);
    console.log(`12 megapixels as JPEG, ${name}: ${seconds.toFixed(1)} s. ${report.message}`);
  }
}

async function large(): Promise<void> {
  const sharp = await photograph(512);
  const cap = flags.iterations ? ` --max-iterations ${flags.iterations}` : "";
  writeNoisy(at("large.npy"), blurred(sharp), 10_000);
  const { mebibytes, seconds, report } = csalsa(
    `deblur large.npy --psf ${PSF} --memory 2G --workers 2 -o large-x.npy${cap}`,
  );
  console.log(
    `10,000 × 10,000 in ${report.tiles} tiles on two workers: peak ${mebibytes} MiB, ${Math.round(seconds)} s`,
  );
  console.log(`  ${report.message} PSNR ${(await quality("large-x.npy", mosaic(sharp, 10_000))).toFixed(3)} dB`);
}

const benchmarks = new Map(Object.entries({ workers, flat, seams, memory, colour, sky, large }));
try {
  const unknown = positionals.find((name) => !benchmarks.has(name));
  if (unknown) throw new Error(`there is no benchmark ${unknown}; choose from ${[...benchmarks.keys()].join(", ")}`);
  mkdirSync(folder, { recursive: true });
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
  for (const name of positionals.length > 0 ? positionals : benchmarks.keys()) await benchmarks.get(name)!();
} finally {
  if (!flags.keep) rmSync(folder, { recursive: true });
}
