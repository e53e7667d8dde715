// The process of peers/quality.py.
import { spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Tensor } from "csalsa";
import { encode } from "csalsa/io";
import { ENVIRONMENT, PYTHON, requirePeer } from "../peers.ts";
import { inProject } from "../paths.ts";
import { read } from "../scale/pictures.ts";

export interface Scikit {
  readonly versions: Set<string>;
  /** The middle of one of its pictures, in grey. */
  picture(name: string, side: number): Promise<Tensor>;
  /** The method's result at its best settings. */
  best(method: string, sigma: number, arrays: Record<"y" | "truth" | "model", Tensor>): Promise<Tensor>;
  close(): void;
}

export function scikit(): Scikit {
  requirePeer("scikit-image");
  const folder = mkdtempSync(join(tmpdir(), "csalsa-quality-"));
  const script = inProject("packages/bench/peers/quality.py");
  const child = spawn(PYTHON, ["-B", script, folder], { env: ENVIRONMENT, stdio: ["pipe", "pipe", "inherit"] });
  const [lines, versions] = [createInterface(child.stdout)[Symbol.asyncIterator](), new Set<string>()];

  async function ask(request: object): Promise<Tensor> {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    const { done, value } = await lines.next();
    if (done) throw new Error(`scikit-image ended without an answer to ${JSON.stringify(request)}`);
    versions.add(JSON.parse(value) as string);
    return read(join(folder, "answer.npy"));
  }

  return {
    versions,
    picture: (name, side) => ask({ name, side }),
    async best(method, sigma, arrays) {
      for (const [name, tensor] of Object.entries(arrays)) {
        writeFileSync(join(folder, `${name}.npy`), (await encode({ tensor }, "npy")).files[0].bytes);
      }
      return ask({ method, sigma });
    },
    close() {
      child.kill();
      rmSync(folder, { recursive: true });
    },
  };
}
