import type { Command } from "commander";

export interface CommandEntry {
  readonly name: string;
  readonly summary: string;
  /** Only the command that was asked for is loaded. `define` adds its arguments, flags and action. */
  load(): Promise<{ define(command: Command): void }>;
}

const loadTask: CommandEntry["load"] = () => import("./tasks.ts");

export const commands: readonly CommandEntry[] = [
  { name: "deblur", summary: "undo a blur, known or estimated", load: loadTask },
  { name: "denoise", summary: "remove noise", load: loadTask },
  { name: "inpaint", summary: "fill in missing pixels", load: loadTask },
  { name: "upscale", summary: "restore a picture on a finer grid", load: loadTask },
  { name: "mri", summary: "reconstruct an image from partial k-space", load: loadTask },
  { name: "ct", summary: "reconstruct a slice from a parallel-beam or fan-beam sinogram", load: loadTask },
  { name: "run", summary: "solve any problem that a JSON file describes", load: () => import("./run.ts") },
  { name: "paper", summary: "rerun the experiments of the C-SALSA paper", load: () => import("./paper.ts") },
  { name: "info", summary: "print what a file holds", load: () => import("./info.ts") },
  { name: "convert", summary: "write a file in another format", load: () => import("./convert.ts") },
  { name: "playground", summary: "try it in a browser", load: () => import("./playground.ts") },
  { name: "worker", summary: "solve what other machines put on a queue", load: () => import("./worker.ts") },
];
