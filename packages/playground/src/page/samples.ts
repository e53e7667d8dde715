import { sheppLogan } from "csalsa";
import { toPreview } from "../pixels.ts";
import { button, draw, element, write } from "./dom.ts";

export interface Sample {
  readonly label: string;
  readonly credit: string;
  /** Absent for the phantom, which is computed. */
  readonly file?: { readonly name: string; readonly url: string };
  /** Values for the form's fields. */
  readonly preset: Readonly<Record<string, string | boolean>>;
}

/** A clean picture leaves nothing to restore until it is damaged. */
const CLEAN = { blur: true, spoil: true, kernel: "motion", length: "13", angle: "30", lost: "40", lines: "60" };
/** The user's picture is taken as it is, and its kernel is estimated. */
export const OWN_PRESET = { blur: false, spoil: false, kernel: "estimate", width: "1", lost: "0", lines: "100" };

const CAMERA_CREDIT = "Cameraman by Lav Varshney, CC0.";

export const camera: Sample = {
  label: "Camera",
  credit: CAMERA_CREDIT,
  file: { name: "camera-256.png", url: new URL("../../../../samples/camera-256.png", import.meta.url).href },
  preset: CLEAN,
};

const largeCamera: Sample = {
  label: "Larger",
  credit: CAMERA_CREDIT,
  file: { name: "camera-512.png", url: new URL("../../../../samples/camera-512.png", import.meta.url).href },
  preset: { ...CLEAN, length: "21", lines: "100" },
};

const clock: Sample = {
  label: "Clock",
  credit: "Clock, taken with a moving camera, by Stefan van der Walt, public domain.",
  file: { name: "clock-motion.png", url: new URL("../../../../samples/clock-motion.png", import.meta.url).href },
  preset: { ...CLEAN, blur: false, kernel: "estimate", length: "37", angle: "0" },
};

export const phantom: Sample = {
  label: "Phantom",
  credit: "Head phantom after Shepp and Logan.",
  preset: { ...CLEAN, lines: "22" },
};

const SAMPLES = [camera, largeCamera, clock, phantom];
const THUMBNAIL_SIDE = 128;

function thumbnailOf({ file }: Sample): HTMLElement {
  if (file) return Object.assign(new Image(), { src: file.url, alt: "" });
  const canvas = document.createElement("canvas");
  draw(canvas, toPreview(sheppLogan(THUMBNAIL_SIDE)));
  return canvas;
}

export function offerSamples(choose: (sample: Sample) => void): void {
  for (const sample of SAMPLES) {
    const choice = button(sample.label, () => choose(sample));
    choice.prepend(thumbnailOf(sample));
    element("samples").append(choice);
  }
  const credits = new Set(SAMPLES.map(({ credit }) => credit));
  write("credits", `${[...credits].join(" ")} Photographs as shipped by scikit-image.`);
}

export function markSample(chosen: Sample | undefined): void {
  SAMPLES.forEach((sample, i) => element("samples").children[i].setAttribute("aria-pressed", `${sample === chosen}`));
}

export async function fetchSample({ file }: Sample): Promise<File | undefined> {
  if (!file) return undefined;
  const response = await fetch(file.url).catch(() => undefined);
  if (!response?.ok) throw new Error(`The sample ${file.name} could not be fetched. Is the server still running?`);
  return new File([await response.blob()], file.name);
}
