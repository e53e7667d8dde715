import { InputError, type Shape, sizeOf } from "@csalsa/core";

/** The most that a file may claim. Each is checked before anything of that size is allocated. */
export const fileLimits = Object.freeze({
  /** Numbers in one array, counting every channel and both parts of a complex number: 8 GiB as float64. */
  values: 2 ** 30,
  axes: 32,
  /** Pages of a TIFF, frames of a DICOM series, or the arrays of a file that holds several. */
  parts: 100_000,
  /** Bytes in the header of a .npy, .hdr or FITS file. */
  headerBytes: 2 ** 20,
  /** Bytes that an HDF5 dataset, or one of its chunks, may claim however small the file is. */
  sparseBytes: 2 ** 26,
  /** Elements in the header of a DICOM file, and sequences within one another. */
  dicomElements: 2 ** 23,
  dicomDepth: 32,
  /** Bytes of a compressed colour profile once it is inflated. A larger one is left out. */
  profileBytes: 2 ** 24,
  /** Bytes of a text or CSV file. */
  textBytes: 2 ** 27,
  /** Scans of a progressive JPEG, each of which costs a pass over the picture. */
  jpegScans: 256,
  /** Bytes of a problem file. */
  problemBytes: 2 ** 24,
  /** Lists and objects within one another in a problem file, and definitions that use one another. */
  problemDepth: 64,
  /** Operators, proxes, arrays and names in a problem file, counting a definition at each use. */
  problemParts: 10_000,
});

/** Refuses a shape beyond the limits. Each entry holds `planes` numbers. */
export function requireWithinLimits(shape: Shape, planes = 1): void {
  if (shape.length > fileLimits.axes) {
    throw new InputError(`the file claims ${shape.length} axes, above the limit of ${fileLimits.axes}`);
  }
  // An axis of length 0 must not excuse the others, over which loops may still run.
  const count = planes * sizeOf(shape.map((length) => Math.max(length, 1)));
  if (!(count <= fileLimits.values)) {
    throw new InputError(
      `the file claims ${count} values (${[...shape, ...(planes > 1 ? [planes] : [])].join(" × ")}), above the limit ` +
        `of ${fileLimits.values}. Crop or split the data; if it is not that large, the header is damaged`,
    );
  }
}

export function requireFewParts(count: number, parts: string): void {
  if (count > fileLimits.parts) {
    throw new InputError(`the file has more than ${fileLimits.parts} ${parts}, which is the limit. Split it`);
  }
}

/** A zeroed typed array, or an error that says how much memory was missing. */
export function allocate<A>(Type: { new (length: number): A; BYTES_PER_ELEMENT: number }, length: number): A {
  try {
    return new Type(length);
  } catch (cause) {
    const megabytes = Math.ceil((length * Type.BYTES_PER_ELEMENT) / 1e6);
    throw new InputError(`there is no room in memory for ${megabytes} MB of samples. Crop or split the data`, {
      cause,
    });
  }
}
