// Builds the command into a folder of its own, and runs it as a user does.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import { tensor, uniformStream } from "@csalsa/core";
import { decode, encode, formatOfName } from "@csalsa/io";
import { afterAll, afterEach, beforeAll, beforeEach, vi } from "vitest";

const repository = fileURLToPath(new URL("../../..", import.meta.url));

/** Each test gets an empty folder, in which every name is resolved. */
export function harness() {
  let build, folder;
  const children = [];
  beforeAll(() => {
    // Within node_modules, so that the dependencies are found.
    mkdirSync(join(repository, "node_modules/.cache"), { recursive: true });
    build = mkdtempSync(join(repository, "node_modules/.cache/csalsa-"));
    writeFileSync(join(build, "package.json"), '{ "type": "module" }');
    const tsdown = [join(repository, "node_modules/tsdown/dist/run.mjs"), "-F", "cli", "-d", join(build, "dist")];
    execFileSync(process.execPath, tsdown, { cwd: repository, stdio: "pipe" });
  });
  afterAll(() => rmSync(build, { recursive: true }));
  beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), "csalsa-"))));
  afterEach(async () => {
    for (const { child } of children) child.kill("SIGKILL");
    await Promise.all(children.splice(0).map(({ ended }) => ended));
    rmSync(folder, { recursive: true });
  });

  const path = (name = "") => join(folder, name);

  /** `line` is split at spaces; further arguments are passed whole. */
  function start(line, ...more) {
    const child = spawn(process.execPath, [join(build, "dist/cli.js"), ...line.split(" "), ...more], { cwd: folder });
    const seen = { stdout: "", stderr: "" };
    for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (text) => (seen[name] += text));
    const ended = once(child, "close").then(([code]) => ({ code, ...seen }));
    children.push({ child, ended });
    return { child, seen, ended };
  }

  let runs = 0;
  /** The same in this process, where the library stays compiled. That takes a fraction of a new process's time. */
  async function warm(line, ...more) {
    const [{ argv }, before] = [process, process.cwd()];
    let stderr = "";
    const writing = vi.spyOn(process.stderr, "write").mockImplementation((text) => ((stderr += text), true));
    // Each run listens to these anew.
    for (const stream of [process.stdout, process.stderr]) stream.setMaxListeners(0);
    process.argv = [process.execPath, "csalsa", ...line.split(" "), ...more];
    process.chdir(folder);
    try {
      await import(`${pathToFileURL(join(build, "dist/cli.js"))}?run=${runs++}`);
      return { code: process.exitCode ?? 0, stderr };
    } finally {
      writing.mockRestore();
      process.chdir(before);
      Object.assign(process, { argv, exitCode: undefined });
    }
  }

  async function save(name, picture, options = {}) {
    mkdirSync(dirname(path(name)), { recursive: true });
    const { files } = await encode(picture, formatOfName(name), options);
    files.forEach(({ bytes }, i) => writeFileSync(path(i ? name.replace(/cfl$/, "hdr") : name), bytes));
  }

  return {
    path,
    built: (name) => join(build, "dist", name),
    start,
    warm,
    save,
    csalsa: (line, ...more) => start(line, ...more).ended,
    load: (name) => decode(readFileSync(path(name))),
    bytes: (name) => readFileSync(path(name)).toString("base64"),
    json: (name) => JSON.parse(readFileSync(path(name), "utf8")),
  };
}

/** Bars and blocks on 40…220, with noise of about this standard deviation. */
export function scene(shape, sigma = 0, seed = 1) {
  const random = uniformStream(seed);
  const [height, width] = shape.slice(-2);
  const values = Float64Array.from({ length: shape.reduce((a, b) => a * b) }, (_, i) => {
    const [plane, row, column] = [Math.floor(i / (height * width)), Math.floor(i / width) % height, i % width];
    const level = (Math.floor(row / 11) + 2 * Math.floor((column + row / 3) / 17) + plane) % 4;
    return 40 + 60 * level + 2 * sigma * (random() + random() + random() - 1.5);
  });
  return tensor(shape, values);
}

export const distance = (a, b) => Math.sqrt(a.data.reduce((sum, value, i) => sum + (value - b.data[i]) ** 2, 0));

export async function until(holds) {
  for (const due = Date.now() + 60_000; !holds(); await sleep(2)) {
    if (Date.now() > due) throw new Error(`this never came true: ${holds}`);
  }
}
