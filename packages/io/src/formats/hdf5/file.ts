// An HDF5 file, open in the HDF5 library as h5wasm builds it. The library sees no file but this one.
import * as codec from "../../../codecs/hdf5.js";
import { withCodec } from "../../binary/codec.ts";
import { bytesOf, readSamples, type SampleType } from "../../binary/samples.ts";
import { damaged } from "../../guards/faults.ts";
import { fileLimits, requireFewParts } from "../../guards/limits.ts";
import { hasSoundHeaps } from "./heaps.ts";

export const Class = { integer: 0, float: 1, string: 3, compound: 6, enum: 8 } as const;
export const Kind = { group: 0, dataset: 1, type: 2 } as const;

/** For the library's own tables: four times the 32 MiB to which its cache of metadata may grow. */
const BASE_HEAP_BYTES = 2 ** 27;

export function sampleTypeOf({ type, size, signed, enum_type }: codec.Datatype): SampleType | undefined {
  // That is how h5py stores booleans.
  if (type === Class.enum) return size === 1 && enum_type?.members.TRUE === 1 ? "bool" : undefined;
  const known = type === Class.float ? [2, 4, 8] : type === Class.integer ? [1, 2, 4, 8] : [];
  if (!known.includes(size)) return undefined;
  return `${type === Class.float ? "float" : signed ? "int" : "uint"}${8 * size}` as SampleType;
}

export class Hdf5File {
  readonly id: bigint;

  constructor(
    readonly library: codec.Hdf5,
    readonly bytes: Uint8Array,
  ) {
    library.heapLimit = BASE_HEAP_BYTES;
    library.activate_throwing_error_handler();
    library.FS_createDataFile("/", "file", bytes, true, false, true);
    this.id = library.open("/file", 0, false, -1, -1);
  }

  /** The links from the root down. Each group is visited once, however the links run. */
  paths(wanted: (path: string) => boolean = () => true): string[] {
    const paths = this.library.get_names(this.id, "/", true).filter(wanted);
    requireFewParts(paths.length, "datasets and groups");
    return paths;
  }

  /** One of `Kind`, or undefined for a link that leads nowhere in this file. */
  kindOf(path: string): number | undefined {
    const { library, id } = this;
    // The library takes such a link for an error of its own.
    library.deactivate_throwing_error_handler();
    const kind = library.get_external_link(id, path).filename === undefined ? library.get_type(id, path) : -1;
    library.activate_throwing_error_handler();
    return Object.values<number>(Kind).includes(kind) ? kind : undefined;
  }

  /** Has `fill` write to the heap, which meanwhile may grow by `room` bytes. */
  withBuffer(length: number, room: number, fill: (pointer: bigint) => number): Uint8Array {
    const { library } = this;
    library.heapLimit = BASE_HEAP_BYTES + length + room;
    const pointer = library._malloc(Math.max(length, 1));
    if (pointer === 0 || fill(BigInt(pointer)) < 0) throw new Error("the HDF5 library could not read the values");
    const bytes = library.HEAPU8.slice(pointer, pointer + length);
    library._free(pointer);
    return bytes;
  }

  /** Undefined unless the attribute is there, and is one text or a few numbers. */
  attribute(path: string, name: string): string | number[] | undefined {
    const { library, id } = this;
    if (!library.get_attribute_names(id, path).includes(name)) return undefined;
    const metadata = library.get_attribute_metadata(id, path, name);
    const [type, count] = [sampleTypeOf(metadata), metadata.shape?.reduce((a, b) => a * b, 1) ?? 0];
    const isText = metadata.type === Class.string && count === 1;
    if (!(type || isText) || count * metadata.size > fileLimits.headerBytes) return undefined;
    const length = count * (type ? bytesOf(type) : metadata.size);
    const bytes = this.withBuffer(length, 0, (pointer) => library.get_attribute_data(id, path, name, pointer));
    if (type) return Array.from(readSamples(bytes, type, true));
    if (metadata.vlen) return library.UTF8ToString(readSamples(bytes, "uint32", true)[0]);
    return new TextDecoder().decode(bytes).split("\0")[0];
  }
}

export function withHdf5<T>(bytes: Uint8Array, format: string, work: (file: Hdf5File) => T): Promise<T> {
  const failure = `this ${format} file is damaged or cut short, or its values lie in another file. Copy or export it again`;
  if (!hasSoundHeaps(bytes)) throw damaged(format, "a heap of its strings is invalid");
  return withCodec(codec, failure, (library) => work(new Hdf5File(library, bytes)));
}
