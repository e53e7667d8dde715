import type { Planes } from "../model/planes.ts";

/** Where square blocks on a grid of this stride begin: all of them, or `most` that are spread evenly but not regularly. */
export function cornersOf(
  values: Float64Array,
  { height, width }: Planes,
  side: number,
  stride: number,
  most: number,
): number[] {
  const [rows, columns] = [height, width].map((length) => Math.max(0, Math.floor((length - side) / stride) + 1));
  const total = (values.length / (height * width)) * rows * columns;
  return Array.from({ length: Math.min(total, most) }, (_, i) => {
    const index = total > most ? Math.floor(((i + ((i * Math.SQRT2) % 1)) * total) / most) : i;
    const line = Math.floor(index / columns);
    return (Math.floor(line / rows) * height + (line % rows) * stride) * width + (index % columns) * stride;
  });
}
