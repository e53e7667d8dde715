import type { Field, Shape, Tensor } from "@csalsa/core";
import type { SampleType, StoredType } from "../binary/samples.ts";
import type { Layout, Picture, PictureToWrite } from "../picture/picture.ts";
import type { Raster } from "../write/rasterize.ts";

export interface DecodeOptions {
  /** The file's name, for messages. The format is found from the content. */
  readonly name?: string;
  /** Which array of a .mat, .npz, HDF5 or FITS file to read. Needed only if there are several. */
  readonly variable?: string;
  /** The bytes of the `.hdr` file that belongs to a BART `.cfl`, or to a NIfTI `.img`. */
  readonly header?: Uint8Array;
}

/** One file of a DICOM series. */
export interface SeriesFile {
  /** For messages. */
  readonly name?: string;
  readonly bytes: Uint8Array | ArrayBuffer;
}

export interface EncodeOptions {
  /**
   * The type to store. By default PNG, TIFF and NIfTI keep the picture's own, and .npy and .mat take float64.
   * PNG offers uint8 and uint16, JPEG and WebP only uint8, and .cfl only float32.
   */
  readonly sampleType?: SampleType;
  /** Whether .npy and .mat keep the picture's own sample type too, as a conversion should. Default false. */
  readonly keepType?: boolean;
  /** For JPEG and WebP, a whole number from 1 to 100. By default JPEG takes 95, and WebP is lossless. */
  readonly quality?: number;
  /** The name of the variable in a .mat file. Default `x`. */
  readonly variable?: string;
}

export interface EncodedFile {
  /** The usual extension, with its dot. */
  readonly suffix: string;
  readonly bytes: Uint8Array;
}

/** As much as is known of a result before it has been computed. */
export interface Outline extends Pick<Picture, "axes" | "channelNames" | "affine"> {
  readonly shape: Shape;
  readonly field?: Field;
  readonly layout?: Layout;
  readonly alpha?: { readonly shape: Shape };
  readonly spacing?: readonly number[];
}

type Files = Promise<EncodedFile[]> | EncodedFile[];

/**
 * A writer gets values that its sample type can hold: an array, a volume with its description, pages of pixels, or one
 * page to look at.
 * To `notes` it adds what it could not keep.
 */
export type Writer = {
  readonly extensions: readonly string[];
  readonly hasQuality?: boolean;
  /** Of an array, the last is the default. */
  sampleTypes(field: Field): readonly SampleType[];
  requireFits?(outline: Outline, options: EncodeOptions): void;
} & (
  | { readonly holds: "array"; write(tensor: Tensor, type: StoredType, options: EncodeOptions): Files }
  | { readonly holds: "volume"; write(picture: PictureToWrite, type: StoredType, notes: string[]): Files }
  | {
      readonly holds: "pages" | "display";
      write(raster: Raster, picture: PictureToWrite, notes: string[], options: EncodeOptions): Files;
    }
);

/** What the `index.ts` of a format's folder states. Every program loads that file, so it imports codecs on demand. */
export interface Format {
  /** Whether the file says that it has this format. */
  recognises?(bytes: Uint8Array, name: string): boolean;
  /** A guess, for files that no format recognises. */
  resembles?(bytes: Uint8Array, name: string): boolean;
  /** Whether `read` takes the file gzipped too. It is recognised by its unpacked start. */
  readonly mayBeGzipped?: boolean;
  readonly hasVariables?: boolean;
  read(bytes: Uint8Array, options: DecodeOptions): Picture | Promise<Picture>;
  readonly writer?: Writer;
}
