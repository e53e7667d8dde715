import type { Tensor } from "@csalsa/core";
import type { Boundary } from "./blur.ts";

/** How the scene was blurred and sampled. */
export interface Optics {
  /** In pixels of the scene, with as many axes as the picture. */
  readonly kernel: Tensor;
  /** Where the blur varies, `kernel` is a typical one and this the sharpest. */
  readonly sharpest?: Tensor;
  /** Pixels of the scene for each of the picture, along every axis. Default: 1. */
  readonly factor?: readonly number[];
  /** Default: "unknown". */
  readonly boundary?: Boundary;
}

/** Along each axis, how many pixels of the picture away the light of a pixel can fall. */
export function reachOf({ kernel, factor }: Optics, channels: boolean): number[] {
  return kernel.shape.map((size, axis) => {
    const step = factor?.[axis] ?? 1;
    return (channels && axis === 0) || size <= step ? 0 : Math.ceil((size >> 1) / step);
  });
}

export const blurs = (optics: Optics | undefined, channels: boolean): optics is Optics =>
  !!optics && reachOf(optics, channels).some((reach) => reach > 0);
