import { decoded, Reply, type ReplyOf, type Request, wordsOf } from "../protocol.ts";
import { element, write } from "./dom.ts";
import { onChosenFile, onDroppedOrPastedFile, save } from "./files.ts";
import { chooseKernelFile, fill, kernelDescription, readSettings, setUpForm, valueOf } from "./form.ts";
import { Monitor } from "./monitor.ts";
import { previewKernel, previewScan, showEstimate } from "./previews.ts";
import { setUpReproduce } from "./reproduce.ts";
import { camera, fetchSample, markSample, offerSamples, OWN_PRESET, phantom, type Sample } from "./samples.ts";
import { Stage } from "./stage.ts";
import { setUpTheme } from "./theme.ts";

/** After a change of these fields the last result is no help. */
const STARTS_COLD = ["blur", "spoil", "regularizer", "transfer", "detect"];

const worker = new Worker(new URL("../worker/main.ts", import.meta.url), { type: "module" });
const monitor = new Monitor();
const stage = new Stage(() => run());
const offer = setUpReproduce((name) => send({ type: "export", id: ++lastId, name }));

let lastId = 0;
/** The run that the page waits for, and the one whose frames it shows, which may be older while a slider moves. */
let [wantedRun, shownRun] = [0, 0];
/** The picture on its way. A run is put off until it is there, since the mask must have its size. */
let opening: { id: number; sample?: Sample; overdue?: boolean } | undefined;
let picture: (ReplyOf<"picture"> & { sample?: Sample }) | undefined;
/** Until the user chooses a picture, each task shows its own sample. */
let chosen = false;
let loadedKernel: ImageData | undefined;

const send = (request: Request): void => worker.postMessage(request);

function run(warm = true): void {
  if (opening) opening.overdue = true;
  if (opening || !picture) return;
  write("error", "");
  monitor.announce("running", "Solving…");
  const settings = readSettings(() => stage.paint.read());
  send({ type: "run", id: (wantedRun = ++lastId), picture: picture.id, settings, warm });
}

function stop(): void {
  if (!monitor.running || !wantedRun) return;
  send({ type: "stop", id: ++lastId });
  monitor.announce("stopping", "Stopped.");
}

function fail(id: number, words: string): void {
  if (id === opening?.id) {
    const { overdue } = opening;
    opening = undefined;
    write("opening", "");
    if (overdue) run();
  }
  if (id === wantedRun || !picture) monitor.announce("failed", "Nothing was solved.");
  write("error", words);
  element("error").scrollIntoView({ block: "nearest" });
}

async function open(source: File | Sample): Promise<void> {
  const id = ++lastId;
  const own = source instanceof File;
  opening = { id, sample: own ? undefined : source };
  write("opening", `Opening ${own ? source.name : source.label}…`);
  try {
    const file = own ? source : await fetchSample(source);
    if (opening?.id === id) send({ type: "open-picture", id, file, own });
  } catch (error) {
    fail(id, wordsOf(error));
  }
}

function choose(source: File | Sample): void {
  chosen = true;
  void open(source);
}

function preview(): void {
  const task = valueOf("task");
  const kernel = kernelDescription() ?? loadedKernel!;
  if (task === "deblur" && kernel !== "estimate") previewKernel(kernel);
  if (task === "mri" && picture) previewScan([picture.height, picture.width], Number(valueOf("lines")));
  stage.refresh();
}

function showPicture(opened: ReplyOf<"picture">, sample: Sample | undefined): void {
  const { name, width, height, colour, notes } = opened;
  // What the user has set for one picture of theirs holds for the next, and so does a kernel that they loaded.
  if (sample) fill(sample.preset);
  else if (!picture || picture.sample) fill({ ...OWN_PRESET, ...(!kernelDescription() && { kernel: "file" }) });
  picture = { ...opened, sample };
  write("opening", "");
  markSample(sample);
  write("picture-name", name);
  write("picture-size", `${width} × ${height}, ${colour ? "colour" : "grey"}`);
  write("picture-notes", [...notes, sample?.credit ?? ""].join(" ").trim());
  stage.reset(width, height);
  if (sample) stage.paint.scratch();
  shownRun = 0;
  showEstimate(undefined);
  preview();
}

function receive(reply: Reply): void {
  const { id } = reply;
  switch (reply.type) {
    case "picture":
      if (id !== opening?.id) return;
      showPicture(reply, opening.sample);
      opening = undefined;
      return run(false);
    case "kernel":
      loadedKernel = reply.preview;
      chooseKernelFile(reply.name);
      preview();
      return run();
    case "estimating":
      return id === wantedRun ? monitor.estimating(reply) : undefined;
    case "abandoned":
      return id === wantedRun ? monitor.announce("abandoned", "Stopped before the kernel was found.") : undefined;
    case "started":
      if (id < picture!.id) return;
      shownRun = id;
      return monitor.begin(reply);
    case "progress":
      if (id === wantedRun && !stage.brush.down) stage.paint.dry();
      return id === shownRun ? monitor.advance(reply) : undefined;
    case "finished":
      if (id !== wantedRun) return;
      monitor.finish(reply);
      return offer(reply.recipe, monitor.warm);
    case "file":
      return save(reply.file);
    case "failed":
      return fail(id, reply.message);
  }
}

worker.onmessage = ({ data }) => receive(decoded(Reply, data));
worker.onerror = ({ message = "its script could not be loaded" }) =>
  fail(wantedRun, `The solver has stopped working: ${message}. Reload the page, from a web server.`);

setUpTheme(() => monitor.recolour());
setUpForm((name, solve) => {
  preview();
  const fitting = valueOf("task") === "mri" ? phantom : camera;
  if (name === "task" && !chosen && fitting !== (opening ?? picture)?.sample) void open(fitting);
  else if (solve) run(!STARTS_COLD.includes(name));
});
offerSamples(choose);
onChosenFile("picture-file", choose);
onDroppedOrPastedFile(choose);
onChosenFile("kernel-file", (file) => send({ type: "open-kernel", id: ++lastId, file }));
element("run").onclick = () => (monitor.running ? stop() : run(false));
element("clear-mask").onclick = () => {
  stage.paint.clear();
  run();
};
addEventListener("keydown", ({ key }) => key === "Escape" && stop());
void open(camera);
