/** The part of h5wasm's bindings that we use. */
export interface Hdf5 {
  readonly HEAPU8: Uint8Array;
  /** The heap grows to no more than so many bytes. Our build adds this. */
  heapLimit: number;
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  UTF8ToString(pointer: number): string;
  FS_createDataFile(folder: string, name: string, data: Uint8Array, read: true, write: false, own: true): void;
  activate_throwing_error_handler(): void;
  deactivate_throwing_error_handler(): void;
  get_external_link(file: bigint, path: string): { filename?: string };
  open(name: string, mode: number, trackOrder: boolean, lowest: number, highest: number): bigint;
  get_names(file: bigint, group: string, recursive: boolean): string[];
  get_type(file: bigint, path: string): number;
  get_dataset_metadata(file: bigint, path: string): Metadata;
  get_dataset_filters(file: bigint, path: string): { id: number; name: string }[];
  get_dataset_data(file: bigint, path: string, count: Indices, start: Indices, step: Indices, to: bigint): number;
  get_attribute_names(file: bigint, path: string): string[];
  get_attribute_metadata(file: bigint, path: string, name: string): Metadata;
  get_attribute_data(file: bigint, path: string, name: string, to: bigint): number;
}

type Indices = bigint[] | null;

export interface Datatype {
  /** HDF5's class of the type. */
  readonly type: number;
  readonly size: number;
  readonly signed: boolean;
  readonly littleEndian: boolean;
  readonly vlen: boolean;
  readonly compound_type?: { readonly members: readonly (Datatype & { name: string; offset: number })[] };
  readonly enum_type?: { readonly members: Record<string, number> };
}

export interface Metadata extends Datatype {
  readonly shape: number[] | null;
  readonly chunks: number[] | null;
  readonly virtual_sources?: unknown;
}

export function unpack(): Promise<Uint8Array>;
export function start(options: object): Promise<Hdf5>;
