// Estimates the kernel of a picture, and reports it as it takes shape.
import { estimatePsfAsync, type PsfEstimate, type PsfProgress } from "csalsa";
import { toPixels, toPreview } from "../pixels.ts";
import type { Settings } from "../protocol.ts";
import { impliedBy, opacityOf } from "./experiment.ts";
import type { Source } from "./source.ts";
import { FRAME_MILLISECONDS, type Run } from "./watch.ts";

/** A change of the strength or the regularizer keeps the kernel. */
let last: { source: Source; key: string; estimate: PsfEstimate } | undefined;

/** The library's remedies, as the page has them. */
const inControls = (warning: string): string =>
  warning
    .replace("Give the kernel as the psf", "Choose one under Kernel")
    .replace("raise psfSize", "the command has --psf-size for that");

export async function estimateKernel(
  source: Source,
  settings: Settings & { task: "deblur" },
  { id, signal, post }: Pick<Run, "id" | "signal" | "post">,
): Promise<PsfEstimate> {
  const [{ picture, range }, { transfer, detect }] = [source, settings];
  const key = `${transfer} ${detect}`;
  if (last?.source === source && last.key === key) return last.estimate;

  let due = 0;
  function onProgress({ fraction, psf }: PsfProgress): void {
    if (performance.now() < due) return;
    const before = due === 0 ? toPixels(picture.tensor, range) : undefined;
    post({ type: "estimating", id, kernel: toPreview(psf()), fraction, before });
    due = performance.now() + FRAME_MILLISECONDS;
  }
  const implied = { ...impliedBy(picture, settings), spacing: undefined };
  const options = { ...implied, transfer, detect, alpha: opacityOf(picture), signal, onProgress };
  const found = await estimatePsfAsync(picture.tensor, options);
  const estimate = { ...found, warnings: found.warnings.map(inControls) };
  if (estimate.outcome !== "cancelled") last = { source, key, estimate };
  return estimate;
}
