import { planesOf, sizeOf, type Tensor } from "@csalsa/core";
import { allocate } from "../guards/limits.ts";
import { channelsLast, hasColour, type PictureToWrite } from "../picture/picture.ts";

function appendChannel(tensor: Tensor, channel: Tensor): Tensor {
  const [size, extra] = [sizeOf(tensor.shape), channel.data.length];
  const data = allocate(Float64Array, planesOf(tensor) * (size + extra));
  data.set(tensor.data.subarray(0, size));
  data.set(channel.data, size);
  if (tensor.field === "complex") data.set(tensor.data.subarray(size), size + extra);
  return { field: tensor.field, shape: [size / extra + 1, ...channel.shape], data };
}

/** A picture as NumPy and MATLAB users expect it: channels on the last axis, and alpha as the last channel. */
export function asArray({ tensor, layout, alpha, premultiplied }: PictureToWrite): { tensor: Tensor; notes: string[] } {
  if (!alpha) return { tensor: hasColour(layout) ? channelsLast(tensor) : tensor, notes: [] };
  const note = `Alpha was written as the last channel${premultiplied ? "; the others are premultiplied by it" : ""}.`;
  return { tensor: channelsLast(appendChannel(tensor, alpha)), notes: [note] };
}
