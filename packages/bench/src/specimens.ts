// Simulated fluorescent specimens, as a microscope counts their photons.
import { apply, convolution, crop, realSpace, type Shape, type Tensor, zeros } from "csalsa";
import { uniformStream } from "@csalsa/core";

type Point = readonly number[];
/** Paints a ball with a soft edge, or the shell of one. Lengths are in pixels across. */
type Brush = (centre: Point, radius: number, level: number, shell?: boolean) => void;
type Painter = (paint: Brush, anywhere: () => Point, uniform: () => number, volume: number) => void;

const SPECIMENS = {
  beads(paint, anywhere, uniform, volume) {
    for (let i = 0; i < volume / 8000; i++) paint(anywhere(), 2 + 2 * uniform(), 0.5 + 0.5 * uniform());
  },
  filaments(paint, anywhere, uniform, volume) {
    for (let i = 0; i < volume / 30000; i++) {
      let [place, heading] = [anywhere(), [0.3, 1, 1].map((reach) => reach * (uniform() - 0.5))];
      const level = 0.5 + 0.5 * uniform();
      for (let step = 0; step < 150; step++) {
        const length = Math.hypot(...heading);
        heading = heading.map((part) => part / length + 0.15 * (uniform() - 0.5));
        place = place.map((part, axis) => part + 0.7 * heading[axis]);
        paint(place, 1.5, level);
      }
    }
  },
  cells(paint, anywhere, uniform, volume) {
    for (let i = 0; i < volume / 90000; i++) {
      const [centre, radius] = [anywhere(), 14 + 8 * uniform()];
      const inside = (): Point => centre.map((part) => part + radius * (uniform() - 0.5));
      paint(centre, radius, 0.12);
      paint(centre, radius, 0.5, true);
      paint(inside(), 0.35 * radius, 0.45);
      for (let k = 0; k < 6; k++) paint(inside(), 2.5, 1);
    }
  },
} satisfies Record<string, Painter>;

export type SpecimenName = keyof typeof SPECIMENS;
export const specimenNames = Object.keys(SPECIMENS) as SpecimenName[];

/** From 0 to 1. Planes are `depth` pixels apart, and objects are centred within the middle `filled` voxels. */
function specimen(name: SpecimenName, shape: Shape, filled: Shape, depth: number, uniform: () => number): Tensor {
  const [scene, steps] = [zeros(realSpace(shape)), [depth, 1, 1]];
  const paint: Brush = (centre, radius, level, shell) => {
    const [from, to] = [-1, 1].map((side) =>
      centre.map((part, axis) =>
        Math.min(Math.max(Math.ceil((part + side * (radius + 2)) / steps[axis]), 0), shape[axis]),
      ),
    );
    for (let z = from[0]; z < to[0]; z++) {
      for (let y = from[1]; y < to[1]; y++) {
        for (let x = from[2], at = (z * shape[1] + y) * shape[2] + x; x < to[2]; x++, at++) {
          const beyond = Math.hypot(z * depth - centre[0], y - centre[1], x - centre[2]) - radius;
          const cover = Math.min(1, shell ? 1.5 - Math.abs(beyond) : 0.5 - beyond);
          scene.data[at] = Math.max(scene.data[at], level * cover);
        }
      }
    }
  };
  const anywhere = (): Point => shape.map((size, axis) => steps[axis] * (size / 2 + filled[axis] * (uniform() - 0.5)));
  SPECIMENS[name](paint, anywhere, uniform, depth * filled[0] * filled[1] * filled[2]);
  return scene;
}

/** The arrivals of a process of rate 1 within the time `mean`. */
function poissonDraw(mean: number, uniform: () => number): number {
  let count = 0;
  for (let left = mean; left > 0; left -= 500) {
    const limit = Math.exp(-Math.min(left, 500));
    for (let product = uniform(); product > limit; product *= uniform()) count++;
  }
  return count;
}

export interface Exposure {
  readonly shape: Shape;
  readonly psf: Tensor;
  /** The step between planes, in pixels. */
  readonly depth: number;
  /** The mean count of the brightest voxel. */
  readonly peak: number;
  /** Whether the specimen goes on beyond the stack, or lies within it. */
  readonly endless: boolean;
  readonly seed?: number;
}

export function exposed(name: SpecimenName, exposure: Exposure): { truth: Tensor; counts: Tensor } {
  const { shape, psf, depth, peak, endless, seed = 1 } = exposure;
  const [uniform, whole] = [uniformStream(seed), shape.map((size, axis) => size + psf.shape[axis])];
  const scene = specimen(name, whole, endless ? whole : shape.map((size) => 0.7 * size), depth, uniform);
  const middle = crop(realSpace(whole), { shape });
  const means = apply(middle, apply(convolution(realSpace(whole), psf), scene as Tensor<"real">));
  const scale = peak / means.data.reduce((a, b) => Math.max(a, b));
  return {
    truth: { ...means, data: apply(middle, scene as Tensor<"real">).data.map((value) => scale * value) },
    counts: { ...means, data: means.data.map((mean) => poissonDraw(scale * mean, uniform)) },
  };
}
