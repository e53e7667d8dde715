import { type Field, InputError, planesOf, type Shape, showShape, sizeOf, stridesOf, type Tensor } from "@csalsa/core";
import type { Metadata } from "../../../codecs/hdf5.js";
import { bytesOf, readSamples, type SampleType, scatter, splitPlanes } from "../../binary/samples.ts";
import { deflateRatio } from "../../binary/zlib.ts";
import { quote, unsupported } from "../../guards/faults.ts";
import { allocate, fileLimits, requireWithinLimits } from "../../guards/limits.ts";
import type { Variable } from "../../picture/variables.ts";
import { Class, type Hdf5File, Kind, sampleTypeOf } from "./file.ts";

/** Deflate, shuffle, Fletcher32, szip, n-bit and scale-offset. */
const LAST_BUILT_IN_FILTER = 6;
/** What is read in one call, since the library's heap holds 2 GiB at most. */
const SLAB_BYTES = 2 ** 24;
/** The library keeps some kilobytes for each chunk that one call touches. */
const SLAB_CHUNKS = 2 ** 12;
const repack = "Rewrite it with h5repack -f GZIP=4, or export the array with h5py and np.save";

interface Numbers {
  readonly type: SampleType;
  readonly field: Field;
  readonly imaginaryFirst?: boolean;
}

/** A complex number is a record of two, which h5py calls r and i, and MATLAB real and imag. */
function numbersOf(metadata: Metadata): Numbers | undefined {
  const type = sampleTypeOf(metadata);
  if (type) return { type, field: "real" };
  const members = metadata.compound_type?.members ?? [];
  const parts = [/^r(e|eal)?$/i, /^i(m|mag|maginary)?$/i].map((names) => members.find(({ name }) => names.test(name)));
  const [real, imaginary] = parts.map((part) => part && sampleTypeOf(part));
  if (members.length !== 2 || !real || real !== imaginary || metadata.size !== 2 * bytesOf(real)) return undefined;
  return { type: real, field: "complex", imaginaryFirst: parts[1]!.offset === 0 };
}

function requireReadable(file: Hdf5File, path: string, { shape, chunks, size }: Metadata, field: Field): void {
  requireWithinLimits(shape!, planesOf({ field }));
  const filter = file.library.get_dataset_filters(file.id, path).find(({ id }) => id > LAST_BUILT_IN_FILTER);
  if (filter) throw unsupported(`HDF5 compressed by the plug-in ${quote(filter.name || `${filter.id}`)}`, repack);
  // Chunks that were never written take no room, so a small file can claim any size.
  const most = Math.max(deflateRatio * file.bytes.length, fileLimits.sparseBytes);
  for (const [what, sizes] of Object.entries({ values: shape!, chunks: chunks ?? [] })) {
    if (sizeOf(sizes) * size <= most) continue;
    throw new InputError(
      `${quote(path)} claims ${what} of ${showShape(sizes)}, more than a file of ${file.bytes.length} bytes can hold. ` +
        "If most were never written, export those that were with h5py and np.save",
    );
  }
}

/** Whole chunks, so that none is inflated twice: as many as the two limits allow, along the last axes first. */
function slabOf(shape: Shape, chunks: Shape | null, size: number): number[] {
  const slab = shape.map((length, axis) => Math.min(length, chunks?.[axis] ?? 1));
  let room = Math.min(SLAB_BYTES / (size * sizeOf(slab)), chunks ? SLAB_CHUNKS : Infinity);
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    const count = Math.max(1, Math.min(Math.floor(room), Math.ceil(shape[axis] / slab[axis])));
    slab[axis] = Math.min(shape[axis], count * slab[axis]);
    room /= count;
  }
  return slab;
}

/** The place of the `index`-th entry in an array of this shape. */
const placeOf = (index: number, shape: Shape): number[] =>
  stridesOf(shape).map((stride, axis) => Math.floor(index / stride) % shape[axis]);

function readValues(
  file: Hdf5File,
  path: string,
  metadata: Metadata,
  { type, field, imaginaryFirst }: Numbers,
): Tensor {
  requireReadable(file, path, metadata, field);
  const { chunks, size } = metadata;
  const shape = metadata.shape!;
  const data = allocate(Float64Array, planesOf({ field }) * sizeOf(shape));
  if (data.length === 0) return { field, shape, data };
  const planes = splitPlanes(data, planesOf({ field }));
  if (imaginaryFirst) planes.reverse();
  const [slab, strides] = [slabOf(shape, chunks, size), stridesOf(shape)];
  const grid = shape.map((length, axis) => Math.ceil(length / slab[axis]));
  // A chunk is held as stored, inflated in a buffer that doubles, and unshuffled. One that inflates further fails.
  const room = 6 * size * sizeOf(chunks ?? []);
  for (let index = 0; index < sizeOf(grid); index++) {
    const start = placeOf(index, grid).map((place, axis) => place * slab[axis]);
    const count = slab.map((length, axis) => Math.min(length, shape[axis] - start[axis]));
    const [counts, starts, steps] = [count, start, count.map(() => 1)].map((list) =>
      shape.length ? list.map(BigInt) : null,
    );
    const bytes = file.withBuffer(sizeOf(count) * size, room, (pointer) =>
      file.library.get_dataset_data(file.id, path, counts, starts, steps, pointer),
    );
    // The slab lies in the array in unbroken runs, which span its last axes.
    const broken = Math.max(
      0,
      count.findLastIndex((length, axis) => length < shape[axis]),
    );
    const [outer, run] = [count.slice(0, broken), sizeOf(count.slice(broken))];
    for (let i = 0; i < sizeOf(outer); i++) {
      const place = placeOf(i, outer);
      const offset = strides.reduce((sum, stride, axis) => sum + stride * (start[axis] + (place[axis] ?? 0)), 0);
      scatter(readSamples(bytes.subarray(i * run * size, (i + 1) * run * size), type, true), planes, offset, run);
    }
  }
  return { field, shape, data };
}

export type Dataset =
  | Extract<Variable, { unreadable: string }>
  | { readonly name: string; readonly shape: Shape; readonly type: SampleType; values(): Tensor };

/** Undefined for a group or a named type. */
export function datasetAt(file: Hdf5File, name: string): Dataset | undefined {
  const elsewhere = {
    name,
    unreadable: "HDF5 datasets that lie in other files",
    wayOut: "Name the file that holds the values",
  };
  const kind = file.kindOf(name);
  if (kind === undefined) return elsewhere;
  if (kind !== Kind.dataset) return undefined;
  const metadata = file.library.get_dataset_metadata(file.id, name);
  // The library would fill in for the missing files without a word.
  if (metadata.virtual_sources) return elsewhere;
  const numbers = numbersOf(metadata);
  if (numbers && metadata.shape) {
    return { name, shape: metadata.shape, type: numbers.type, values: () => readValues(file, name, metadata, numbers) };
  }
  if (metadata.compound_type?.members.some((member) => member.name === "traj")) {
    return { name, unreadable: "ISMRMRD acquisitions", wayOut: "Sort them into a k-space, as with `bart ismrmrd`" };
  }
  return { name, unreadable: metadata.type === Class.string ? "strings" : "HDF5 datasets of other than numbers" };
}
