import { type Family, type KernelTable, moduleOf, type Precision } from "./family.ts";
import { canShareMemory } from "./threads/platform.ts";
import { MAX_THREADS } from "./threads/protocol.ts";

/** Values in either precision. Complex arrays hold all real parts, then all imaginary parts. */
export type Values = (Float64Array | Float32Array) & {
  /** Without a signature that both types share, TypeScript refuses `reduce` on their union. */
  reduce(add: (total: number, value: number, index: number) => number, initial: number): number;
};

/** A temporary array. Take and release in stack order within one call; its contents are arbitrary when taken. */
export interface Scratch {
  take(): Values;
  release(): void;
}

/** Thread t has the `stride` bytes from `start + t·stride` on. */
interface ThreadRoom {
  readonly start: number;
  readonly stride: number;
}

const PAGE = 65536;
/** WebAssembly's limit. */
export const MAX_HEAP_BYTES = 65536 * PAGE;
/** An odd number of cache lines between arrays keeps equal indices out of the same cache set. */
const GAP = 5 * 64;

const BALLAST_BYTES = 2 ** 28;

const padded = (bytes: number): number => Math.ceil(bytes / 64) * 64 + GAP;

export class HeapExhausted extends RangeError {
  override readonly name = "HeapExhausted";
  constructor(readonly neededBytes: number) {
    const size =
      neededBytes < 2 ** 30 ? `${Math.ceil(neededBytes / 2 ** 20)} MiB` : `${(neededBytes / 2 ** 30).toFixed(1)} GiB`;
    super(`this needs at least ${size} of working memory, more than is available; use float32 or a smaller part`);
  }
}

/** How many of the threads asked for can be had here. */
export const usableThreads = (threads: number): number =>
  threads >= 2 && canShareMemory() ? Math.min(Math.floor(threads), MAX_THREADS) : 1;

function createMemory(pages: number, shared: boolean): WebAssembly.Memory {
  try {
    // V8 does not count shared memory when it decides to collect garbage, so dead heaps would pile up.
    // It does count this buffer, which costs nothing while untouched.
    if (shared) new ArrayBuffer(Math.min(pages * PAGE, BALLAST_BYTES));
    return new WebAssembly.Memory({ initial: pages, maximum: pages, shared });
  } catch (error) {
    throw error instanceof RangeError ? new HeapExhausted(pages * PAGE) : error;
  }
}

/**
 * One WebAssembly memory that never grows, so that views on it stay valid. Plain TypeScript reads and writes those
 * views, and kernels take their `byteOffset`: both work on the same bytes.
 *
 * Lasting arrays are laid out from the bottom and scratch arrays are stacked from the top. Pages cost nothing until
 * they are touched.
 */
export class Heap {
  readonly memory: WebAssembly.Memory;
  readonly capacity: number;
  readonly bytesPerValue: 4 | 8;
  /** How many threads may run a task on this heap. */
  readonly threads: number;
  private readonly instances = new Map<string, KernelTable>();
  private readonly made = new Map<string, unknown>();
  private bottom = GAP;
  private top: number;
  private scratchBytes = 0;
  private threadRoom?: ThreadRoom;
  /** Bytes outside [dirtyBelow, dirtyFrom) may hold old values. */
  private dirtyBelow = 0;
  private dirtyFrom: number;
  private lowestTop: number;
  /** A lasting array that is lent, while no scratch array has it. */
  private idle?: Values;

  constructor(
    bytes: number,
    readonly precision: Precision = "float64",
    threads: number = 1,
  ) {
    const pages = Math.ceil(Math.min(bytes, MAX_HEAP_BYTES) / PAGE);
    this.threads = usableThreads(threads);
    this.memory = createMemory(pages, this.threads > 1);
    this.capacity = pages * PAGE;
    this.top = this.dirtyFrom = this.lowestTop = this.capacity - GAP;
    this.bytesPerValue = precision === "float64" ? 8 : 4;
  }

  /** The bytes in use at the deepest point so far. */
  get usedBytes(): number {
    return this.bottom + this.capacity - this.lowestTop;
  }

  /** The bytes that would be in use if every scratch array were taken at once. */
  get reservedBytes(): number {
    return this.bottom + this.scratchBytes + GAP;
  }

  /** The offset of `bytes` zeroed bytes, aligned to a cache line. */
  allocateBytes(bytes: number): number {
    const start = this.bottom;
    const end = start + padded(bytes);
    if (end > this.top) throw new HeapExhausted(this.reservedBytes + bytes);
    this.zero(start, Math.min(end, this.dirtyBelow));
    this.zero(Math.max(start, this.dirtyFrom), end);
    this.bottom = end;
    this.dirtyBelow = Math.max(this.dirtyBelow, end);
    return start;
  }

  /** A zeroed array in the heap's precision. */
  allocate(length: number): Values {
    return this.view(this.allocateBytes(length * this.bytesPerValue), length);
  }

  /** A copy of `values` in the heap's precision. */
  copyOf(values: ArrayLike<number>): Values {
    const copy = this.allocate(values.length);
    copy.set(values);
    return copy;
  }

  copyOfIndices(indices: ArrayLike<number>): Int32Array {
    const copy = new Int32Array(this.memory.buffer, this.allocateBytes(4 * indices.length), indices.length);
    copy.set(indices);
    return copy;
  }

  scratch(length: number): Scratch {
    const bytes = padded(length * this.bytesPerValue);
    const views = new Map<number, Values>();
    let previousTop = 0;
    let borrowed: Values | undefined;
    this.scratchBytes += bytes;
    return {
      take: () => {
        const { idle } = this;
        borrowed = idle && length <= idle.length && 2 * length > idle.length ? idle : undefined;
        previousTop = this.top;
        if (borrowed) this.idle = undefined;
        const start = borrowed?.byteOffset ?? this.push(bytes);
        let view = views.get(start);
        if (!view) views.set(start, (view = this.view(start, length)));
        return view;
      },
      release: () => {
        this.top = previousTop;
        this.idle ??= borrowed;
      },
    };
  }

  /** Runs `work`, in which a scratch array of about the size of `idle` takes its memory. Its values are lost. */
  lending<T>(idle: Values | undefined, work: () => T): T {
    this.idle = idle;
    try {
      return work();
    } finally {
      this.idle = undefined;
    }
  }

  /** Room that each thread may use during one task. Tasks never run at once, so they share the largest so far. */
  perThread(bytes: number): ThreadRoom {
    if (this.threadRoom && this.threadRoom.stride >= bytes) return this.threadRoom;
    const stride = Math.ceil(bytes / 4096) * 4096;
    return (this.threadRoom = { start: this.allocateBytes(stride * this.threads), stride });
  }

  /**
   * What `make` returned when first called for this key, such as a table that several plans share.
   * It must not be changed afterwards, since `temporarily` could not undo that.
   */
  once<T>(key: string, make: () => T): T {
    if (!this.made.has(key)) this.made.set(key, make());
    return this.made.get(key) as T;
  }

  /** Runs `work`, and then forgets all that it allocated. No workspace that outlives it may be used in it. */
  temporarily<T>(work: () => T): T {
    const [{ bottom, scratchBytes, threadRoom }, known] = [this, new Set(this.made.keys())];
    const result = work();
    Object.assign(this, { bottom, scratchBytes, threadRoom });
    for (const key of this.made.keys()) if (!known.has(key)) this.made.delete(key);
    return result;
  }

  /** Releases the scratch arrays that an exception left taken. */
  releaseScratch(): void {
    this.top = this.capacity - GAP;
  }

  /** Forgets every array, so that the memory can serve another plan. */
  clear(): void {
    this.releaseScratch();
    this.lowestTop = this.top;
    this.bottom = GAP;
    this.scratchBytes = 0;
    this.threadRoom = undefined;
    this.made.clear();
  }

  /** A family's kernels, working on this memory. */
  kernels<Table extends KernelTable>(family: Family<Table>): Table {
    let table = this.instances.get(family.name);
    if (!table) {
      const module = moduleOf(family, this.precision, this.threads > 1);
      table = new WebAssembly.Instance(module, { env: { memory: this.memory } }).exports as KernelTable;
      this.instances.set(family.name, table);
    }
    return table as Table;
  }

  private push(bytes: number): number {
    const start = this.top - bytes;
    if (start < this.bottom) throw new HeapExhausted(this.reservedBytes);
    this.lowestTop = Math.min(this.lowestTop, start);
    this.dirtyFrom = Math.min(this.dirtyFrom, start);
    return (this.top = start);
  }

  private view(start: number, length: number): Values {
    const { buffer } = this.memory;
    return this.precision === "float64"
      ? new Float64Array(buffer, start, length)
      : new Float32Array(buffer, start, length);
  }

  private zero(start: number, end: number): void {
    if (end > start) new Float64Array(this.memory.buffer, start, (end - start) / 8).fill(0);
  }
}
