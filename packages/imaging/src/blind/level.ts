// The regions at one scale. What is not data, beyond their edges or within, is completed by the latest prediction.
import { applyUntyped, type ComputeOptions, type LinearOp, spaceOf } from "@csalsa/core";
import { convolution } from "@csalsa/operators";
import { fillHoles } from "../model/fill.ts";
import { strongEdges } from "./edges.ts";
import { type KernelFit, kernelFit } from "./fit.ts";
import { blendMargin, clearOf, onGrid, type Regions } from "./pyramid.ts";
import type { Kernel } from "./taps.ts";

/** Near a border or a hole the picture is a guess, so the fit keeps this share of the kernel's side away. */
const CLEARANCE = 1 / 4;
/** Among many small holes it comes nearer, until this share of the data is left. */
const LEAST_COUNTED = 1 / 3;

const total = (flags: Uint8Array): number => flags.reduce((a, b) => a + b, 0);

function countedIn(data: Regions, side: number): Uint8Array {
  const least = LEAST_COUNTED * total(clearOf(data, 0));
  for (let reach = Math.floor(side * CLEARANCE); ; reach >>= 1) {
    const clear = clearOf(data, reach);
    if (total(clear) >= least) return clear;
  }
}

export class Level {
  readonly completed: Regions;
  /** 1 where the data count toward the kernel. */
  readonly counted: Uint8Array;
  private readonly data: Regions;
  private readonly fit: KernelFit;

  /** For kernels of this side. */
  constructor(
    regions: Regions,
    side: number,
    private readonly compute: ComputeOptions,
  ) {
    const margin = side + 3;
    this.data = onGrid(regions, margin);
    this.completed = onGrid(fillHoles({ ...regions, data: regions.data.slice() }, true) as Regions, margin);
    blendMargin(this.completed, regions.shape[1], regions.shape[2]);
    this.counted = countedIn(this.data, side);
    this.fit = kernelFit(this.data.shape, side, compute);
  }

  /** One alternation: the edges under this kernel, and the kernel that fits them. */
  *improve(kernel: Kernel, cost: number, softness: number): Generator<void, Kernel> {
    const { data, completed, counted, compute } = this;
    const blur = convolution(spaceOf(data), kernel) as LinearOp;
    const x = yield* strongEdges(completed, blur, cost, compute);
    const residual = applyUntyped(blur, x, compute) as Regions;
    const [values, given] = [residual.data, data.data];
    for (let i = 0; i < given.length; i++) {
      if (Number.isNaN(given[i])) completed.data[i] = values[i];
      values[i] = counted[i] ? given[i] - values[i] : 0;
    }
    return this.fit(x, residual, kernel, softness);
  }
}
