// What a dataset says of its pixels.
import { InputError } from "@csalsa/core";
import type { SampleType } from "../../binary/samples.ts";
import { damaged, quote, unsupported } from "../../guards/faults.ts";
import { requireFewParts, requireWithinLimits } from "../../guards/limits.ts";
import { Tag } from "./attributes.ts";
import { type Dataset, Pixels } from "./parse.ts";

export const decompress = "Decompress it with gdcmconv --raw or dcmdjpeg";

export interface Image extends Required<Dataset> {
  readonly rows: number;
  readonly columns: number;
  readonly frames: number;
  /** Of a pixel as it is stored. A palette has one, and gives three `channels`. */
  readonly samples: number;
  readonly channels: number;
  readonly photometric: string;
  readonly bitsAllocated: number;
  readonly bitsStored: number;
  readonly type: SampleType;
}

const GREY = /^(MONOCHROME[12]|PALETTE COLOR|)$/;
const COLOUR = /^(RGB|YBR_(FULL|FULL_422|ICT|RCT))$/;

function typeOf({ attributes, pixels }: Required<Dataset>, bits: number): SampleType {
  if (pixels.tag !== Pixels.integers) return pixels.tag === Pixels.float32 ? "float32" : "float64";
  if (bits === 1) return "bool";
  if (bits !== 8 && bits !== 16 && bits !== 32) throw unsupported(`DICOM with ${bits} bits a sample`, decompress);
  return `${attributes.binary(Tag.signed)[0] === 1 ? "int" : "uint"}${bits}`;
}

/** Undefined for a report, a plan or an index, which have no pixels. */
export function imageOf({ pixels, ...rest }: Dataset): Image | undefined {
  const { attributes } = rest;
  const [rows, columns, samples = 1, bitsAllocated, bitsStored = bitsAllocated] = [
    ...[Tag.rows, Tag.columns, Tag.samples, Tag.bitsAllocated, Tag.bitsStored],
  ].map((tag) => attributes.binary(tag)[0]);
  if (!pixels && !bitsAllocated) return undefined;
  if (!pixels) {
    throw new InputError(
      "this DICOM file describes a picture but has no pixel data. It is cut short, or only a header",
    );
  }
  const frames = attributes.text(Tag.frames) ? attributes.number(Tag.frames)! || 1 : 1;
  if (!(rows > 0 && columns > 0 && Number.isInteger(frames) && frames > 0)) {
    throw damaged("DICOM", `it states ${frames} frames of ${rows ?? 0} × ${columns ?? 0} pixels`);
  }
  if (attributes.text(Tag.frames) && attributes.number(Tag.frames) === undefined) {
    throw damaged("DICOM", "its number of frames is no number");
  }
  const type = typeOf({ ...rest, pixels }, bitsAllocated);
  if (!(bitsStored > 0 && bitsStored <= bitsAllocated)) {
    throw damaged("DICOM", `it stores ${bitsStored} bits in ${bitsAllocated}`);
  }
  const photometric = attributes.text(Tag.photometric);
  if (!(samples === 1 ? GREY.test(photometric) : samples === 3 && COLOUR.test(photometric))) {
    // Only what looks like one of the standard's terms is shown, since damage may put any text here.
    const kind = /^(YBR_[A-Z_\d]+|A?RGB|CMYK|HSV|MONOCHROME\d)$/.test(photometric) ? quote(photometric) : "unknown";
    throw unsupported(`DICOM with ${samples} samples of ${kind} colours`, "Convert it to RGB, as with gdcmconv");
  }
  const channels = photometric === "PALETTE COLOR" ? 3 : samples;
  requireFewParts(frames, "frames");
  requireWithinLimits([frames, rows, columns], channels);
  return { ...rest, pixels, rows, columns, frames, samples, channels, photometric, bitsAllocated, bitsStored, type };
}
