import { bmp } from "./formats/bmp/index.ts";
import { cfl } from "./formats/cfl/index.ts";
import { dicom } from "./formats/dicom/index.ts";
import { fits } from "./formats/fits/index.ts";
import type { Format, Writer } from "./formats/format.ts";
import { hdf5 } from "./formats/hdf5/index.ts";
import { jpeg } from "./formats/jpeg/index.ts";
import { mat } from "./formats/mat/index.ts";
import { mrc } from "./formats/mrc/index.ts";
import { nifti, niftiGz } from "./formats/nifti/index.ts";
import { npy } from "./formats/npy/index.ts";
import { npz } from "./formats/npz/index.ts";
import { png } from "./formats/png/index.ts";
import { pnm } from "./formats/pnm/index.ts";
import { text } from "./formats/text/index.ts";
import { tiff } from "./formats/tiff/index.ts";
import { webp } from "./formats/webp/index.ts";
import type { InputFormat, OutputFormat } from "./picture/picture.ts";

type Formats = Record<InputFormat, Format> & Record<OutputFormat, { writer: Writer }>;

/** Every format, in the order in which they are tried. A DICOM file may begin as a TIFF does, and a .mat file be HDF5. */
export const formats: Formats = {
  dicom,
  png,
  tiff,
  jpeg,
  webp,
  npy,
  npz,
  mat,
  cfl,
  nifti,
  "nifti-gz": niftiGz,
  fits,
  hdf5,
  mrc,
  bmp,
  pnm,
  text,
};

export const inputFormats = /* @__PURE__ */ Object.keys(formats) as InputFormat[];
export const outputFormats = /* @__PURE__ */ inputFormats.filter((name) => formats[name].writer) as OutputFormat[];
