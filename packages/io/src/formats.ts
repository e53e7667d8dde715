import { bmp } from "./formats/bmp/index.ts";
import { cfl } from "./formats/cfl/index.ts";
import type { Format, Writer } from "./formats/format.ts";
import { jpeg } from "./formats/jpeg/index.ts";
import { mat } from "./formats/mat/index.ts";
import { npy } from "./formats/npy/index.ts";
import { npz } from "./formats/npz/index.ts";
import { png } from "./formats/png/index.ts";
import { pnm } from "./formats/pnm/index.ts";
import { text } from "./formats/text/index.ts";
import { tiff } from "./formats/tiff/index.ts";
import { webp } from "./formats/webp/index.ts";
import type { InputFormat, OutputFormat } from "./picture/picture.ts";

type Formats = Record<InputFormat, Format> & Record<OutputFormat, { writer: Writer }>;

/** Every format, in the order in which they are tried. */
export const formats: Formats = { png, tiff, jpeg, webp, npy, npz, mat, cfl, bmp, pnm, text };

export const inputFormats = /* @__PURE__ */ Object.keys(formats) as InputFormat[];
export const outputFormats = /* @__PURE__ */ inputFormats.filter((name) => formats[name].writer) as OutputFormat[];
