// The file of an estimated kernel. A remark in it, which other programs pass over, keeps the strength that allows for
// the kernel's error, so that --psf gives the same result from the file.
import { statSync } from "node:fs";
import { crc32 } from "node:zlib";
import { InputError } from "@csalsa/core";
import type { PsfEstimate } from "@csalsa/imaging";
import { encode, formatOfName, type PictureToWrite } from "@csalsa/io";
import { readBytes } from "../files/read.ts";
import { writeAtomically } from "../files/write.ts";

const remarkOn = (strength: number): string => `csalsa estimate, strength ${strength.toFixed(1)}`;
const REMARK = /csalsa estimate, strength ([1-9]\.\d)/;
/** A kernel of 512² in float64. A larger file is not searched. */
const MOST_BYTES = 2 ** 21 + 1024;
const PNG_WHITE = 65535;
/** After the signature and the header. */
const PNG_CHUNKS = 33;

function pngText(text: string): Buffer {
  const body = Buffer.from(`tEXtComment\0${text}`);
  const chunk = Buffer.concat([Buffer.alloc(4), body, Buffer.alloc(4)]);
  chunk.writeUInt32BE(body.length - 4);
  chunk.writeUInt32BE(crc32(body), chunk.length - 4);
  return chunk;
}

/** The formats that keep the faint taps, and where each has room for the remark. */
const REMARKED: Record<string, ((file: Buffer, remark: string) => Buffer) | undefined> = {
  // The header is a Python literal, padded with spaces.
  npy: (file, remark) => (file.write(` # ${remark}`, file.indexOf("}") + 1), file),
  png: (file, remark) => Buffer.concat([file.subarray(0, PNG_CHUNKS), pngText(remark), file.subarray(PNG_CHUNKS)]),
  tiff: (file, remark) => Buffer.concat([file, Buffer.from(remark)]),
};

export function requireKernelFormat(name: string): void {
  if (!/\.(npy|png|tiff?)$/i.test(name)) throw new InputError(`--save-psf writes .npy, .tif or .png, but is ${name}`);
}

export async function writeKernel(path: string, { psf, strength }: PsfEstimate): Promise<void> {
  const format = formatOfName(path);
  const peak = psf.data.reduce((a, b) => Math.max(a, b));
  const levels = { ...psf, data: psf.data.map((tap) => Math.round((PNG_WHITE * tap) / peak)) };
  const picture: PictureToWrite =
    format === "png"
      ? { tensor: levels, layout: "grey", sampleType: "uint16", range: [0, PNG_WHITE] }
      : { tensor: psf, layout: "grey", sampleType: "float64" };
  const { files } = await encode(picture, format);
  writeAtomically([{ path, contents: REMARKED[format]!(Buffer.from(files[0].bytes), remarkOn(strength)) }]);
}

/** Absent if the file has no such remark. Whatever is wrong with it is left for its reader to say. */
export function strengthIn(path: string): number | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile() || stats.size > MOST_BYTES) return undefined;
  const [, strength] = REMARK.exec(Buffer.from(readBytes(path)).toString("latin1")) ?? [];
  return strength === undefined ? undefined : Number(strength);
}
