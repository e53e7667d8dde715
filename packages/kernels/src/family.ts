import { bytesOf, swapPrecisions } from "./spelling.ts";

export type Precision = "float64" | "float32";

/** The exports of a WebAssembly module: functions of numbers and byte offsets. */
export type KernelTable = Record<string, (...args: never[]) => unknown>;

interface Binary {
  /** As `spell` writes it, for float32 after `swapPrecisions`. */
  readonly text: string;
  /** The offset of the byte that marks the imported memory as shared or not. */
  readonly sharedFlag: number;
}

/** A group of kernels, compiled from one AssemblyScript source for each precision. */
export interface Family<Table extends KernelTable> extends Readonly<Record<Precision, Binary>> {
  readonly name: string;
  /** Carries the type of the exports; never set. */
  readonly table?: Table;
}

const SHARED_WITH_MAXIMUM = 3;
const compiled = new Map<string, WebAssembly.Module>();

/** Compiles a family on first use. */
export function moduleOf(family: Family<KernelTable>, precision: Precision, shared: boolean): WebAssembly.Module {
  const key = `${family.name} ${precision} ${shared}`;
  let module = compiled.get(key);
  if (!module) {
    const { text, sharedFlag } = family[precision];
    const bytes = precision === "float32" ? swapPrecisions(bytesOf(text)) : bytesOf(text);
    if (shared) bytes[sharedFlag] = SHARED_WITH_MAXIMUM;
    compiled.set(key, (module = new WebAssembly.Module(bytes)));
  }
  return module;
}
