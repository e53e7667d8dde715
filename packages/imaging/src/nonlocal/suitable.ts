import { InputError, type Shape, showShape } from "@csalsa/core";
import type { TaskOptions } from "../model/options.ts";

/** The corner of a picture of this side has just the 16 patches of a group. */
const LEAST_SIDE = 11;

/** Refuses what the non-local prior is not made for. `shape` is the picture's. */
export function requireSuitable(shape: Shape, channels: boolean, { noise }: TaskOptions): void {
  const refusal = (need: string, remedy: string): InputError =>
    new InputError(`the nonlocal regularizer needs ${need}; ${remedy}`);
  if (noise === "poisson") throw refusal("Gaussian noise", "for photon counts use tv");
  const spatial = shape.slice(Number(channels));
  if (spatial.length < 2) throw refusal(`two axes, but the picture is ${showShape(spatial)}`, "use tv");
  if (spatial.slice(0, -2).some((size) => size > 1)) {
    throw refusal(
      `two axes, but the picture is ${showShape(spatial)}`,
      "solve each slice on its own, or use tv for the volume",
    );
  }
  if (Math.min(...spatial.slice(-2)) < LEAST_SIDE) {
    throw refusal(`${LEAST_SIDE} × ${LEAST_SIDE} pixels or more, but the picture is ${showShape(spatial)}`, "use tv");
  }
}
