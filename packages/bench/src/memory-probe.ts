// One measurement of memory, in a process that has done nothing else:  probe.js NAME FILE BOUNDARY
import { existsSync, readFileSync } from "node:fs";
import { Heap } from "@csalsa/kernels";
import { type Boundary, deblur, denoise, type Tensor } from "csalsa";
import { BLUR, deblurTicking } from "./deblurring.ts";

const [name, file, boundary] = process.argv.slice(2) as [keyof Probes, string, Boundary];
const { buffer, byteOffset, length } = readFileSync(file);
const side = Math.sqrt(length / 8);
const y: Tensor = { field: "real", shape: [side, side], data: new Float64Array(buffer, byteOffset, side * side) };

/** A collection frees array buffers in the background. The next one waits for that. */
function collect(): void {
  for (let i = 0; i < 2; i++) (globalThis.gc as () => void)();
}

/** The most that any heap held, which it knows until it is cleared at the end of its work. */
let deepest = 0;
const { clear } = Heap.prototype;
Heap.prototype.clear = function () {
  deepest = Math.max(deepest, this.usedBytes);
  clear.call(this);
};

/** On Linux `maxRSS` begins at the size of the parent process. */
function peakResidentBytes(): number {
  const status = existsSync("/proc/self/status") ? readFileSync("/proc/self/status", "utf8") : "";
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

function residentAfter(solves: number): number {
  for (let i = 0; i < solves; i++) deblur(y, BLUR);
  collect();
  return process.memoryUsage.rss();
}

function peakOf(work: () => unknown): { working: number; resident: number } {
  const before = residentAfter(0);
  work();
  return { working: deepest, resident: peakResidentBytes() - before };
}

const probes = {
  peak: () => peakOf(() => deblur(y, { ...BLUR, boundary, maxIterations: 20 })),
  denoising: () => peakOf(() => denoise(y, { regularizer: "nonlocal", sigma: BLUR.sigma, threads: 1 })),
  deblurring: () => peakOf(() => deblur(y, { ...BLUR, boundary, regularizer: "nonlocal" })),
  /** The young generation is large enough that nothing is collected between the two readings. */
  allocation() {
    const [first, last] = [20, 420];
    const readings: NodeJS.MemoryUsage[] = [];
    for (let i = 0; i < 10; i++) deblurTicking(y, { tolerance: 0, maxIterations: last }, () => {});
    deepest = 0;
    deblur(y, { ...BLUR, tolerance: 0, maxIterations: first });
    const early = deepest;
    deblurTicking(y, { tolerance: 0, maxIterations: last }, (iteration) => {
      if (iteration === first) collect();
      if (iteration === first || iteration === last) readings.push(process.memoryUsage());
    });
    const grown = (kind: keyof NodeJS.MemoryUsage): number => Math.max(0, readings[1][kind] - readings[0][kind]);
    const arrays = deepest - early + grown("arrayBuffers");
    return { arrays: arrays / (last - first), objects: grown("heapUsed") / (last - first) };
  },
  flat: () => ({ before: residentAfter(200), after: residentAfter(1000) }),
};

export type Probes = typeof probes;

console.log(JSON.stringify(probes[name]()));
