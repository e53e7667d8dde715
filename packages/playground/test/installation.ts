// The package built into a temporary folder, with the two servers and the browser that the tests use.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { delimiter, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { chromium } from "playwright-core";

const root = fileURLToPath(new URL("../../..", import.meta.url));

export const execute = promisify(execFile);

const onPath = (...names) =>
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find((path) => existsSync(path));
export const executablePath = process.env.CHROMIUM_PATH || onPath("chromium", "chromium-browser");
export const firefoxPath = process.env.FIREFOX_PATH || onPath("firefox-esr", "firefox");

async function build(folder) {
  const tool = (name, ...words) =>
    execute(join(root, "node_modules/.bin", name), words, {
      cwd: root,
      env: { ...process.env, NODE_ENV: "production" },
    });
  await tool("tsdown", "--no-dts", "--out-dir", join(folder, "dist"));
  await tool("vite", "build", "packages/playground", "--outDir", join(folder, "dist/playground"));
  // A program under this manifest imports "csalsa" from the folder's own dist.
  copyFileSync(join(root, "package.json"), join(folder, "package.json"));
  symlinkSync(join(root, "node_modules"), join(folder, "node_modules"));
  mkdirSync(join(folder, "bin"));
  symlinkSync(join(folder, "dist/cli.js"), join(folder, "bin/csalsa"));
}

/** A host that sends no headers of note, and keeps the page under a path. */
async function plainHost(site) {
  const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
  const server = createServer(({ url }, response) => {
    const path = join(site, url.replace("/some/where/", "") || "index.html");
    if (!url.startsWith("/some/where/") || !existsSync(path)) return response.writeHead(404).end();
    response.writeHead(200, { "Content-Type": types[extname(path)] ?? "image/png" }).end(readFileSync(path));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server;
}

/** Each thing that is started adds its undoing to `cleanups`, so that a failure halfway leaves nothing behind. */
export async function install(cleanups) {
  const folder = mkdtempSync(join(tmpdir(), "csalsa-playground-"));
  cleanups.push(() => rmSync(folder, { recursive: true }));
  await build(folder);
  const env = { ...process.env, PATH: `${join(folder, "bin")}${delimiter}${process.env.PATH}` };
  const command = spawn("csalsa", ["playground", "--port", "0"], { env });
  cleanups.push(() => command.kill());
  const [line] = await once(command.stdout, "data");
  const host = await plainHost(join(folder, "dist/playground"));
  cleanups.push(() => host.close());
  const browser = await chromium.launch({ executablePath });
  cleanups.push(() => browser.close());
  const plainUrl = `http://127.0.0.1:${host.address().port}/some/where/`;
  return { folder, env, browser, url: String(line).trim(), plainUrl };
}
