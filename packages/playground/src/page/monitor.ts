import type { Point, ReplyOf } from "../protocol.ts";
import { draw, element, figure, write, writeCode } from "./dom.ts";
import { valueOf } from "./form.ts";
import { showLeftOut, showWarnings } from "./remarks.ts";
import { Plot } from "./plot.ts";
import { showEstimate } from "./previews.ts";

const ESTIMATING = "Estimating the kernel…";

/** Shows one run after another: pictures, figures, plots and status. */
export class Monitor {
  private readonly objective = new Plot("objective-plot");
  private readonly constraint = new Plot("constraint-plot");
  private points: Point[] = [];
  private start?: ReplyOf<"started">;

  get running(): boolean {
    return element("status").dataset.state === "running";
  }

  get warm(): boolean {
    return this.start?.warm ?? false;
  }

  /** `state` is "running", "stopping", "abandoned", "failed" or the status of a result. */
  announce(state: string, words: string): void {
    const status = element("status");
    status.dataset.state = state;
    if (status.textContent !== words) write("status", words);
    write("run", this.running ? "Stop" : "Start afresh");
    const unfinished = ["running", "stopping", "abandoned", "failed"].includes(state);
    element<HTMLButtonElement>("download").disabled = element("reproduce").inert = unfinished;
    element<HTMLProgressElement>("progress").value = 0;
    if (state === "failed") showWarnings([]);
    if (unfinished) write("residual-tag", "The residual is drawn when the run ends");
  }

  estimating({ kernel, fraction, before }: ReplyOf<"estimating">): void {
    showEstimate(kernel);
    if (before) {
      for (const side of ["before", "after"]) draw(element(side), before);
      showWarnings([]);
    }
    if (!this.running) return;
    this.announce("running", ESTIMATING);
    element<HTMLProgressElement>("progress").value = fraction;
  }

  begin(start: ReplyOf<"started">): void {
    if (element("status").textContent === ESTIMATING) this.announce("running", "Solving…");
    showEstimate(start.kernel);
    this.start = start;
    this.points = [];
    draw(element("before"), start.before);
    write("before-tag", valueOf("task") === "mri" ? "Zero-filled" : "Before");
    writeCode("derivation", start.derivation, /^(\w[\w -]*:)/m);
    write("notes", start.notes.join(" "));
    showLeftOut(start.leftOut);
    showWarnings(start.warnings);
  }

  advance(progress: ReplyOf<"progress">): void {
    this.showFrame(progress);
    element<HTMLProgressElement>("progress").value = progress.fraction;
  }

  finish(end: ReplyOf<"finished">): void {
    this.showFrame(end);
    showWarnings(end.warnings);
    draw(element("residual"), end.residual);
    const scale = figure(end.residualScale, 2);
    const key = end.recipe.task === "mri" ? `|Bx − y| in k-space, 0 to ${scale}` : `Bx − y, from −${scale} to ${scale}`;
    write("residual-tag", `${key}. It should look like noise.`);
    const words = end.status === "cancelled" ? end.message.replace("Cancelled", "Stopped") : end.message;
    this.announce(end.status, this.warm ? `${words} Started warm.` : words);
  }

  recolour(): void {
    this.objective.recolour();
    this.constraint.recolour();
  }

  private showFrame({ points: fresh, estimate, seconds, psnr }: ReplyOf<"progress" | "finished">): void {
    draw(element("after"), estimate);
    // The result's own figures replace those of its last iteration.
    const points = (this.points = [...this.points.filter(({ iteration }) => iteration < fresh[0].iteration), ...fresh]);
    const column = <Name extends keyof Point>(name: Name): Point[Name][] => points.map((point) => point[name]);
    const { epsilon, sigma = 0, psnr: psnrBefore } = this.start!;
    this.objective.show(column("iteration"), column("objective"), column("lowerBound"));
    this.constraint.show(
      column("iteration"),
      column("misfit"),
      points.map(() => epsilon),
    );

    const { iteration, objective } = points.at(-1)!;
    const bound = column("lowerBound").findLast((value) => value !== undefined);
    write("iterations", `${iteration}`);
    write("seconds", `${seconds.toFixed(2)} s`);
    write("gap", bound && objective >= bound ? `${figure(100 * (objective / bound - 1), 2)}%` : "–");
    const judged = psnr !== undefined && psnrBefore !== undefined && Number.isFinite(psnr + psnrBefore);
    write("quality-name", judged ? "PSNR in dB" : "Noise level σ");
    write("quality", judged ? `${psnrBefore.toFixed(1)} → ${psnr.toFixed(1)}` : figure(sigma));
  }
}
