import { readdirSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "@csalsa/core";
import { type Command, InvalidArgumentError } from "commander";
import { say } from "../terminal/print.ts";

const LOOPBACK = "127.0.0.1";
const DEFAULT_PORT = 8642;

/** The solver's threads start from blob: URLs, and its kernels are WebAssembly. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "worker-src 'self' blob:",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
];

const HEADERS = {
  "Content-Security-Policy": POLICY.join("; "),
  // Browsers share memory between threads only under these two.
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  "Cross-Origin-Resource-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-cache",
};

const TYPES: Readonly<Record<string, string | undefined>> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".png": "image/png",
  ".svg": "image/svg+xml",
};

/** The page's files by URL path. A request only picks from these, so no path is ever made from what it says. */
function filesIn(folder: string): Map<string, string> {
  try {
    const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    const paths = entries.map(({ parentPath, name }) => join(parentPath, name));
    const files = new Map(paths.map((path) => [`/${relative(folder, path).replaceAll(sep, "/")}`, path]));
    return files.set("/", join(folder, "index.html"));
  } catch (cause) {
    throw new InputError(`the page is not in ${folder}. Build it with npm run build`, { cause });
  }
}

async function respond(files: Map<string, string>, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const send = (status: number, body: string | Buffer, type = "text/plain"): void =>
    void response.writeHead(status, { ...HEADERS, "Content-Type": type, Allow: "GET, HEAD" }).end(body);
  if (request.method !== "GET" && request.method !== "HEAD") return send(405, "Method not allowed\n");
  const path = files.get(request.url!.split("?")[0]);
  const body = path && (await readFile(path).catch(() => undefined));
  if (!path || !body) return send(404, "Not found\n");
  send(200, body, TYPES[extname(path)] ?? "application/octet-stream");
}

/** Serves the built page on the loopback interface. With port 0 the system picks a free one. */
export function servePlayground(folder: string, port: number): Promise<Server> {
  const files = filesIn(folder);
  const server = createServer((request, response) => void respond(files, request, response));
  return new Promise((resolve, reject) => {
    server.once("error", ({ code, message }: NodeJS.ErrnoException) => {
      const cause = code === "EADDRINUSE" ? "is already in use" : `cannot be opened (${message})`;
      reject(new InputError(`port ${port} ${cause}. Choose another with --port, or any free one with --port 0`));
    });
    server.listen(port, LOOPBACK, () => resolve(server));
  });
}

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) < 2 ** 16) return Number(text);
  throw new InvalidArgumentError("It must be a whole number from 0 to 65535.");
}

export function define(command: Command): void {
  command
    .option("--port <number>", "the port on this machine; 0 takes any free one", portNumber, DEFAULT_PORT)
    .action(async ({ port }: { port: number }) => {
      // The build puts the page beside the command's own chunks.
      const server = await servePlayground(fileURLToPath(new URL("playground", import.meta.url)), port);
      console.log(`http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`);
      say("Open this address in a browser. Ctrl-C ends the server.");
    });
}
