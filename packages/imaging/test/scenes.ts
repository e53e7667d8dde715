import { applyUntyped, randomTensor, realSpace, sizeOf, spaceOf, tensor } from "@csalsa/core";
import { convolution } from "@csalsa/operators";

export const filled = (shape, value) =>
  tensor(
    shape,
    Array.from({ length: sizeOf(shape) }, (_, i) => {
      const width = shape.at(-1);
      const height = shape.at(-2) ?? 1;
      return value(Math.floor(i / width) % height, i % width, Math.floor(i / width / height));
    }),
  );

/** A disk and a bar on a ground that differs at opposite edges. Further slices have other contrasts. */
export const scene = (shape) => {
  const [height, width] = shape.slice(-2);
  return filled(shape, (row, column, slice) => {
    const [v, u] = [row / height, column / width];
    if (Math.hypot(v - 0.4, u - 0.35) < 0.2) return 200 - 30 * slice;
    return v > 0.7 && u > 0.3 ? 130 + 10 * slice : u > 0.75 ? 90 : 30;
  });
};

export const mapped = (x, change) => ({ ...x, data: x.data.map(change) });

/** For complex data σ² = E|n|². */
export function noisy(x, sigma, seed = 1) {
  const { data } = randomTensor(x, seed);
  return mapped(x, (value, i) => value + (x.field === "complex" ? Math.SQRT1_2 : 1) * sigma * data[i]);
}

export const blurred = (x, psf, boundary = "reflect", axes = undefined) =>
  applyUntyped(convolution(spaceOf(x), psf, { boundary, axes }), x);

/** Ones at about this share of the entries. */
export function scatteredMask(shape, share, seed = 5) {
  const draws = randomTensor(realSpace(shape), seed);
  const threshold = draws.data.toSorted()[Math.floor(share * draws.data.length)];
  return mapped(draws, (draw) => Number(draw < threshold));
}

export const largestDifference = (a, b) =>
  a.data.reduce((most, value, i) => Math.max(most, Math.abs(value - b.data[i])), 0);

/** As a file of whole numbers up to `ceiling` holds them. */
export const stored = (x, ceiling = 255) => mapped(x, (value) => Math.min(ceiling, Math.max(0, Math.round(value))));

/** Lines of block letters with strokes 2 pixels wide, within plain margins. */
export function page(side, paper = 255, ink = 20) {
  const draws = randomTensor(realSpace([side, side]), 3).data;
  return filled([side, side], (row, column) => {
    const [down, across] = [row % 16, column % 12];
    if (Math.min(row, column) < 8 || Math.max(row, column) >= side - 8 || down >= 10 || across >= 8) return paper;
    const strokes = [across < 2, across >= 6, down < 2, down >> 1 === 2, down >= 8];
    return strokes.some((on, k) => on && draws[(row - down) * side + column - across + k] > -0.3) ? ink : paper;
  });
}

/** Points of light on a black sky. */
export function stars(side, brightest) {
  const places = scatteredMask([side, side], 0.004);
  return mapped(places, (lit, i) => lit * brightest * (0.2 + 0.8 * ((i * Math.SQRT2) % 1)));
}
