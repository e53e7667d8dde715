// Small pictures of the kernel and of the scan, drawn here so that they never wait for the worker.
import { makePsf, radialMask } from "csalsa";
import { toPreview } from "../pixels.ts";
import { shrink } from "../resample.ts";
import { draw, element, figure, write } from "./dom.ts";

/** A browser that shrinks a canvas by more than half drops thin lines. */
const PREVIEW_SIDE = 128;

export function previewKernel(kernel: string | ImageData): void {
  const pixels = typeof kernel === "string" ? toPreview(makePsf(kernel)) : kernel;
  const canvas = element<HTMLCanvasElement>("kernel-preview");
  draw(canvas, pixels);
  canvas.title = canvas.ariaLabel = `The kernel, ${pixels.width} × ${pixels.height} pixels`;
}

/** In the form and beside the result. */
export function showEstimate(kernel: ImageData | undefined): void {
  element("found").hidden = !kernel || kernel.width === 1;
  if (!kernel) return;
  previewKernel(kernel);
  draw(element("found-kernel"), kernel);
  write("found-size", `Kernel, ${kernel.width} px`);
}

export function previewScan(shape: readonly [number, number], lines: number): void {
  const sampled = radialMask(shape, lines);
  draw(element("lines-preview"), toPreview(shrink(sampled, Math.ceil(Math.max(...shape) / PREVIEW_SIDE))));
  const count = sampled.data.reduce((sum, value) => sum + value, 0);
  write("sampled", `${figure((100 * count) / sampled.data.length, 2)}%`);
}
