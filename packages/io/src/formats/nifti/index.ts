import { InputError, showShape } from "@csalsa/core";
import { hasSignature } from "../../binary/bytes.ts";
import { storedTypes } from "../../binary/samples.ts";
import type { Affine } from "../../picture/affine.ts";
import { isStep } from "../../picture/units.ts";
import type { Format, Outline, Writer } from "../format.ts";

const isAffine = (rows: Affine): boolean =>
  rows.length === 4 &&
  rows.every((row) => row.length === 4 && row.every(Number.isFinite)) &&
  `${rows[3]}` === "0,0,0,1";

function requireFits({ shape, spacing, affine }: Outline): void {
  if (shape.length > 7 || shape.includes(0)) {
    throw new InputError(`NIfTI holds up to 7 axes, none empty, but the shape is ${showShape(shape)}. Write .npy`);
  }
  if (spacing && (spacing.length < 2 || spacing.length > 3 || !spacing.every(isStep))) {
    throw new InputError(`spacing must be two or three numbers above zero, but is [${spacing.join(", ")}]`);
  }
  if (affine && !isAffine(affine)) {
    throw new InputError(
      `affine must be four rows of four numbers, the last 0, 0, 0, 1, but is ${JSON.stringify(affine)}`,
    );
  }
}

const writerOf = (suffix: string): Writer => ({
  extensions: [suffix],
  holds: "volume",
  sampleTypes: (field) =>
    field === "complex" ? ["float32", "float64"] : storedTypes.filter((type) => type !== "bool"),
  requireFits,
  async write(picture, type, notes) {
    const bytes = (await import("./write.ts")).writeNifti(picture, type, notes);
    return [{ suffix, bytes: suffix === ".nii" ? bytes : (await import("../../binary/zlib.ts")).gzip(bytes) }];
  },
});

/** Whether a header in a file of its own is NIfTI's, and not BART's. */
export const isNiftiPair = (header: Uint8Array, name: string): boolean =>
  /\.img$/i.test(name) || hasSignature(header, "ni1\0", 344) || hasSignature(header, "ni2\0", 4);

export const nifti = {
  recognises: (bytes) => hasSignature(bytes, "n+1\0", 344) || hasSignature(bytes, "n+2\0", 4),
  mayBeGzipped: true,
  read: async (bytes, { header }) => (await import("./read.ts")).readNifti(bytes, header),
  writer: /* @__PURE__ */ writerOf(".nii"),
} satisfies Format;

/** A name to write under. What is read from such a file has the format `nifti`. */
export const niftiGz = { read: nifti.read, writer: /* @__PURE__ */ writerOf(".nii.gz") } satisfies Format;
