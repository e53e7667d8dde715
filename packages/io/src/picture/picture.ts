import { InputError, showShape, type Tensor } from "@csalsa/core";
import { permuteAxes } from "../binary/axes.ts";
import { rangeOfType, type SampleType } from "../binary/samples.ts";
import type { Affine } from "./affine.ts";

/**
 * What the axes of a picture's tensor mean: `grey` is [H, W], `colour` [3, H, W], `stack` [Z, H, W] and
 * `colour-stack` [3, Z, H, W]. `array` has the shape that the file states, and axes whose meaning it leaves open.
 */
export type Layout = "grey" | "colour" | "stack" | "colour-stack" | "array";

export type OutputFormat = "png" | "tiff" | "jpeg" | "webp" | "npy" | "mat" | "cfl" | "nifti" | "nifti-gz";
export type InputFormat = OutputFormat | "bmp" | "pnm" | "npz" | "text" | "dicom" | "hdf5" | "fits" | "mrc";

/** What a file holds beside its values, for a result to keep. */
export interface Metadata {
  /** The colour profile. */
  readonly icc?: Uint8Array;
  /** The EXIF block from its byte-order mark on. The orientation that it states has been applied already. */
  readonly exif?: Uint8Array;
  /** Pixels an inch in print, down and across. */
  readonly resolution?: readonly number[];
}

/** How one component of a JPEG was rounded. Both fields are turned with the picture. */
export interface Quantisation {
  readonly component: "y" | "cb" | "cr" | "r" | "g" | "b";
  /** The step of each coefficient of the orthonormal 8 × 8 DCT, on 0…255, at 8 × vertical + horizontal frequency. */
  readonly table: readonly number[];
  /** Pixels a sample, down and across: [2, 2] for the chroma of 4:2:0. */
  readonly subsampling: readonly number[];
}

/** What a NIfTI result takes over from the header of its source, under the names of the standard. */
export interface NiftiDetails {
  readonly version: 1 | 2;
  /** The number of axes stated, which may count some of length 1. */
  readonly rank: number;
  readonly qformCode: number;
  readonly sformCode: number;
  /** Present if the file has both forms. The picture's `affine` is then the sform. */
  readonly qform?: Affine;
  /** The unit and the step of the fourth axis, which need not be time. */
  readonly timeCode: number;
  readonly timeStep: number;
}

/** The contents of a file, in the file's own units. */
export interface Picture {
  readonly tensor: Tensor;
  readonly layout: Layout;
  /**
   * A letter for each axis: `c` channels or coils, `t` time, `z`, `y`, `x`, `s` slices that were measured one by one, `a`
   * the angles of projections, or `?` if unknown. Absent if the file names none.
   */
  readonly axes?: string;
  /** Of a hyperstack, whose channels are pages and not the colours of a pixel. A channel without a name has "". */
  readonly channelNames?: readonly string[];
  /** How a TIFF states its channels and frames. A TIFF is written in the same way. */
  readonly hyperstack?: "imagej" | "ome";
  /** Opacity, one value a pixel, in the units of the samples. */
  readonly alpha?: Tensor;
  /** Whether the values have been multiplied by the opacity, as in a TIFF with associated alpha. */
  readonly premultiplied?: boolean;
  readonly sampleType: SampleType;
  /** The least and greatest value of the bit depth, such as [0, 4095] for 12 bits. Absent where there is no such scale. */
  readonly range?: readonly [number, number];
  /** The distance between samples along z, if there is depth, y and x, where the file states it. */
  readonly spacing?: readonly number[];
  /** The unit of `spacing` and `affine`, as the file spells it. */
  readonly spacingUnit?: string;
  /** `spacing` in micrometres, if its unit is a length. Writers go by `spacing`. */
  readonly voxelSize?: readonly number[];
  /** The seconds from one frame to the next. */
  readonly frameInterval?: number;
  /** Takes a voxel's indices (x, y, z, 1) to its place, toward the subject's right, front and head, as in NIfTI. */
  readonly affine?: Affine;
  readonly nifti?: NiftiDetails;
  /**
   * How the values encode light, if the file says: by sRGB's curve, as light = value^gamma on 0…1, or by a curve of
   * `metadata.icc` that is neither.
   */
  readonly transfer?: "srgb" | "icc" | number;
  readonly metadata?: Metadata;
  /** True if EXIF names the make or model of a camera. */
  readonly camera?: boolean;
  /** True if the file was compressed with loss. */
  readonly lossy?: boolean;
  /** Of a JPEG, for each component. */
  readonly quantisation?: readonly Quantisation[];
  /** Of a JPEG, the σ of the error that its rounding left. It is the tasks' `noiseFloor`. */
  readonly compressionNoise?: number;
  readonly format: InputFormat;
  /** What the reader did that a user may want to know, one sentence each. */
  readonly notes: readonly string[];
  /** What may make a result wrong, such as a gap between the slices. */
  readonly warnings?: readonly string[];
}

/** What can be written: a tensor, with as much of a picture's description as is known. */
export type PictureToWrite = Pick<Picture, "tensor"> & Partial<Picture>;

function otherAxes(owner: string, { shape }: Tensor): number[] {
  if (shape.length < 2) throw new InputError(`${owner} needs two axes or more, but the shape is ${showShape(shape)}`);
  return [...shape.keys()].slice(1);
}

/** Moves the last axis to the front: [H, W, 3] becomes [3, H, W]. */
export function channelsFirst(tensor: Tensor): Tensor {
  const others = otherAxes("channelsFirst", tensor);
  return permuteAxes(tensor, [others.length, ...others.map((axis) => axis - 1)]);
}

/** Moves the first axis to the end: [3, H, W] becomes [H, W, 3]. */
export function channelsLast(tensor: Tensor): Tensor {
  return permuteAxes(tensor, [...otherAxes("channelsLast", tensor), 0]);
}

export function layoutOf(colour: boolean, stack: boolean): Layout {
  if (stack) return colour ? "colour-stack" : "stack";
  return colour ? "colour" : "grey";
}

export function hasColour(layout: Layout | undefined): boolean {
  return layout === "colour" || layout === "colour-stack";
}

export function roundingNotes(sampleType: SampleType, planes: readonly Float64Array[]): string[] {
  const rounded = sampleType.endsWith("int64") && !planes.every((plane) => plane.every(Number.isSafeInteger));
  return rounded ? ["Integers beyond 2^53 were rounded to the nearest float64."] : [];
}

/** A tensor from a file that does not say what its axes are. Only the types that pictures come in imply a range. */
export function arrayPicture(tensor: Tensor, type: SampleType, format: InputFormat, notes: string[] = []): Picture {
  const range = ["bool", "uint8", "uint16"].includes(type) && { range: rangeOfType(type) };
  const rounding = roundingNotes(type, [tensor.data]);
  return { tensor, layout: "array", sampleType: type, ...range, format, notes: [...notes, ...rounding] };
}
