// Seeded pictures of any shape, with values from 0 to about 255.
import { type Shape, sheppLogan, type Tensor, tensor } from "csalsa";

export type Random = () => number;

/** The value at a place in the unit square, which is so many pixels from the corner. */
type Scene = (down: number, across: number, row: number, column: number) => number;

function sampled({ shape: [rows, columns], data }: Tensor, gain: number): Scene {
  return (down, across) => gain * data[Math.floor(down * rows) * columns + Math.floor(across * columns)];
}

function boxes(random: Random, decades: number): Scene {
  const list = Array.from({ length: 5 }, () => ({
    ...{ down: random(), across: random(), reach: 0.08 + 0.2 * random() },
    height: 255 * 10 ** (-decades * random()),
  }));
  return (down, across) =>
    list.findLast((box) => Math.max(Math.abs(down - box.down), Math.abs(across - box.across)) < box.reach)?.height ?? 0;
}

export const SCENES = {
  photograph: (_: Random, photograph: Tensor): Scene => sampled(photograph, 1),
  detail(random: Random, { shape: [side], data }: Tensor): Scene {
    const [top, left] = [random(), random()].map((share) => Math.floor((share * side) / 2));
    return (_, __, row, column) => data[((top + row) % side) * side + ((left + column) % side)];
  },
  phantom: (): Scene => sampled(sheppLogan(128), 255),
  boxes: (random: Random): Scene => boxes(random, 0.5),
  "boxes over 80 dB": (random: Random): Scene => boxes(random, 4),
  waves(random: Random): Scene {
    const [a, b, phase] = [6 * random(), 1 + 6 * random(), 6 * random()];
    return (down, across) => 128 + 100 * Math.sin(a * down + phase) * Math.cos(b * across);
  },
  "smooth step"(random: Random): Scene {
    const [tilt, width] = [random() - 0.5, 0.05 + 0.2 * random()];
    return (down, across) => 128 + 100 * Math.tanh((across - 0.5 + tilt * (down - 0.5)) / width);
  },
  ramp(random: Random): Scene {
    const [a, b] = [100 * random(), 100 * random()];
    return (down, across) => 30 + a * down + b * across;
  },
};

/** The scene over the last two axes. Along a first one it drifts and dims, as slices and channels do. */
export function pictureOf(scene: Scene, shape: Shape): Tensor<"real"> {
  const [planes, rows, columns] = [1, 1, ...shape].slice(-3);
  const values = Float64Array.from({ length: planes * rows * columns }, (_, i) => {
    const [plane, row, column] = [Math.floor(i / (rows * columns)), Math.floor(i / columns) % rows, i % columns];
    const across = (column + 0.5 + plane / 4) / (columns + planes / 4);
    return (1 - (0.4 * plane) / planes) * scene((row + 0.5) / rows, across, row, column);
  });
  return tensor(shape, values);
}
