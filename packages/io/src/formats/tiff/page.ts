import type { SampleType } from "../../binary/samples.ts";
import { damaged, unsupported } from "../../guards/faults.ts";
import { codecOf, saveAgain } from "./compression.ts";
import { type Directory, Tag } from "../../tags/directory.ts";

export const Photometric = { minIsWhite: 0, minIsBlack: 1, rgb: 2, palette: 3 } as const;

/** What the pixels of a page are. The pages of a stack must agree on all of it. */
export interface PixelFormat {
  readonly width: number;
  readonly height: number;
  readonly samples: number;
  readonly bits: number;
  /** The narrowest type that holds `bits`. */
  readonly type: SampleType;
  readonly photometric: number;
  /** What the first sample after the colours is, if it is opacity. */
  readonly alpha?: "straight" | "premultiplied";
  readonly colourMap: readonly number[];
  readonly orientation?: number;
}

const otherPhotometrics: Record<number, string | undefined> = {
  4: "transparency-mask",
  5: "CMYK",
  6: "YCbCr",
  8: "CIELab",
  9: "ICCLab",
  10: "ITULab",
  32803: "colour-filter-array (camera raw)",
  34892: "linear raw",
};

/** A tag that must be a whole number above zero. */
export function countIn(directory: Directory, tag: number, name: string, fallback?: number): number {
  const value = directory.number(tag) ?? fallback;
  if (value !== undefined && Number.isInteger(value) && value > 0) return value;
  throw damaged("TIFF", `its ${name} is ${value ?? "missing"}`);
}

function sharedBySamples(directory: Directory, tag: number, samples: number, name: string): number {
  const values = directory.numbers(tag, samples);
  if (new Set(values).size > 1) throw unsupported(`TIFF whose channels differ in ${name}`, saveAgain);
  return countIn(directory, tag, name, 1);
}

function typeOf(format: number, bits: number): SampleType {
  const whole = [8, 16, 32, 64].includes(bits);
  if (format === 1 || format === 4) {
    if (bits === 1) return "bool";
    if (whole) return `uint${bits}` as SampleType;
    // Not 24 bits, on whose byte order writers disagree.
    if (bits < 16) return bits < 8 ? "uint8" : "uint16";
  }
  if (format === 2 && whole) return `int${bits}` as SampleType;
  if (format === 3 && whole && bits > 8) return `float${bits}` as SampleType;
  if (format === 5 || format === 6) throw unsupported("TIFF with complex samples", "Save the array as .npy");
  const kind = ["unsigned", "signed", "floating-point"][format - 1] ?? `format ${format}`;
  throw unsupported(`TIFF with ${bits}-bit ${kind} samples`, "Save it again with 8, 16 or 32 bits");
}

function photometricOf(directory: Directory, samples: number, type: SampleType): number {
  const photometric = directory.number(Tag.photometric) ?? (samples === 3 ? Photometric.rgb : Photometric.minIsBlack);
  if (!Object.values<number>(Photometric).includes(photometric)) {
    const name = otherPhotometrics[photometric] ?? `photometric type ${photometric}`;
    throw unsupported(`${name} TIFF`, "Convert it to RGB or grey, for instance in GIMP");
  }
  if (photometric === Photometric.rgb && samples < 3)
    throw damaged("TIFF", `it is RGB with ${samples} samples a pixel`);
  if (photometric === Photometric.minIsWhite && /^(int|float)/.test(type)) {
    throw unsupported(`min-is-white TIFF of ${type}, which has no white level`, "Save it again as min-is-black");
  }
  if (photometric === Photometric.palette && (samples > 1 || (type !== "uint8" && type !== "bool"))) {
    throw unsupported("palette TIFF with alpha or over 8 bits", "Convert it to RGB or grey, for instance in GIMP");
  }
  return photometric;
}

export function pixelFormatOf(directory: Directory): PixelFormat {
  // The compression comes first, since it is the better name for a JPEG-compressed YCbCr page.
  codecOf(directory.number(Tag.compression) ?? 1);
  if ((directory.number(Tag.imageDepth) ?? 1) !== 1) {
    throw unsupported("TIFF with volumetric tiles (ImageDepth)", "Save it again with one page a slice");
  }
  const samples = countIn(directory, Tag.samplesPerPixel, "number of samples a pixel", 1);
  if (samples > 65535) throw damaged("TIFF", `it claims ${samples} samples a pixel`);
  const bits = sharedBySamples(directory, Tag.bitsPerSample, samples, "bit depth");
  const type = typeOf(sharedBySamples(directory, Tag.sampleFormat, samples, "sample format"), bits);
  const photometric = photometricOf(directory, samples, type);
  const colourMap = photometric === Photometric.palette ? directory.numbers(Tag.colourMap, 3 * 2 ** bits) : [];
  if (photometric === Photometric.palette && colourMap.length !== 3 * 2 ** bits) {
    throw damaged("TIFF", "its palette is incomplete");
  }
  const colours = photometric === Photometric.rgb ? 3 : 1;
  const extra = samples > colours ? (directory.number(Tag.extraSamples) ?? (colours === 3 ? 2 : 0)) : 0;
  return {
    width: countIn(directory, Tag.width, "width"),
    height: countIn(directory, Tag.height, "height"),
    samples,
    bits,
    type,
    photometric,
    alpha: extra === 1 ? "premultiplied" : extra === 2 ? "straight" : undefined,
    colourMap,
    orientation: directory.number(Tag.orientation) ?? 1,
  };
}
