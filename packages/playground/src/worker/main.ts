import type { TaskResult, Tensor } from "csalsa";
import { encode, formatOfName } from "csalsa/io";
import { toPreview } from "../pixels.ts";
import { decoded, type Reply, Request, wordsOf } from "../protocol.ts";
import { estimateKernel } from "./estimate.ts";
import { type Experiment, prepare } from "./experiment.ts";
import { openKernel, openPhantom, openPicture, type Source } from "./source.ts";
import { watch } from "./watch.ts";

type RequestOf<Type extends Request["type"]> = Extract<Request, { type: Type }>;

/** Opened pictures by the id of their request. The page says which one it shows, as it may pass over some. */
const sources = new Map<number, Source>();
let kernel: Tensor | undefined;
let last: { source: Source; experiment: Experiment; result: TaskResult } | undefined;
/** The newest run. It begins when the one before has ended, so that it can start from that one's result. */
let newest = { id: 0, controller: new AbortController(), ended: Promise.resolve() };

function post(reply: Reply): void {
  const transfer = Object.values(reply).flatMap((part) => (part instanceof ImageData ? [part.data.buffer] : []));
  postMessage(reply, { transfer });
}

const reportTo = (id: number) => (error: unknown) => post({ type: "failed", id, message: wordsOf(error) });

async function solve({ id, picture, settings, warm }: RequestOf<"run">, signal: AbortSignal): Promise<void> {
  const superseded = (): boolean => newest.id !== id;
  if (superseded()) return;
  for (const key of sources.keys()) if (key < picture) sources.delete(key);
  const source = sources.get(picture)!;
  const blind = settings.task === "deblur" && settings.psf === "estimate";
  const estimate = blind ? await estimateKernel(source, settings, { id, signal, post }) : undefined;
  if (estimate?.outcome === "cancelled") return post({ type: "abandoned", id });
  const experiment = prepare(source, settings, kernel, estimate);
  // A result has no state after a breakdown, or if the problem was infeasible.
  const related = last?.source === source && last.experiment.recipe.task === settings.task && last.result.state;
  const start = warm && related ? last?.result : undefined;
  const result = await watch(experiment, { id, range: source.range, start, signal, superseded, post });
  last = { source, experiment, result };
}

async function exportFile(name: string): Promise<File> {
  const { experiment, result } = last!;
  const { files, recipe } = experiment;
  const input = recipe.downloads.includes(name) ? files.find((file) => file.name === name) : undefined;
  const encoded = await encode(input?.picture ?? { ...files[0].picture, tensor: result.x }, formatOfName(name));
  return new File([encoded.files[0].bytes as Uint8Array<ArrayBuffer>], name);
}

async function handle(request: Request): Promise<void> {
  const { id } = request;
  switch (request.type) {
    case "open-picture": {
      const source = request.file ? await openPicture(request.file, request.own) : openPhantom();
      sources.set(id, source);
      const { shape } = source.picture.tensor;
      const [height, width] = shape.slice(-2);
      const { name, notes } = source;
      return post({ type: "picture", id, name, width, height, colour: shape.length === 3, notes: [...notes] });
    }
    case "open-kernel":
      kernel = await openKernel(request.file);
      return post({ type: "kernel", id, name: request.file.name, preview: toPreview(kernel) });
    case "run": {
      newest.controller.abort();
      const controller = new AbortController();
      newest = {
        id,
        controller,
        ended: newest.ended.then(() => solve(request, controller.signal)).catch(reportTo(id)),
      };
      return;
    }
    case "stop":
      return newest.controller.abort();
    case "export":
      return post({ type: "file", id, file: await exportFile(request.name) });
  }
}

addEventListener("message", ({ data }) => {
  const request = decoded(Request, data);
  handle(request).catch(reportTo(request.id));
});
