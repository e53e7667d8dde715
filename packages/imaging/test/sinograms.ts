// Objects made of ellipses, whose projections have a closed form that shares nothing with the projectors.
import { uniformStream } from "@csalsa/core";
import { filled } from "./scenes.ts";

/** Each is [value, half width, half height, x, y, degrees], in pixels from the axis, with y down. */
export const body = (radius) =>
  [
    [1, 0.95, 0.75, 0.02, -0.03, 20],
    [0.6, 0.2, 0.35, -0.35, 0.1, -25],
    [-0.5, 0.25, 0.15, 0.3, -0.25, 60],
    [1, 0.08, 0.08, 0.25, 0.35, 0],
  ].map(([value, ...rest]) => [value, ...rest.map((length, k) => (k < 4 ? length * radius : length))]);

/** A large ellipse with `count` small ones in it, all within `radius`. */
export function randomBody(radius, seed, count = 8) {
  const next = uniformStream(seed);
  const between = (low, high) => low + (high - low) * next();
  const ellipse = (value, least, most, reach) => [
    value,
    ...[between(least, most), between(least, most), between(-reach, reach), between(-reach, reach)].map(
      (length) => length * radius,
    ),
    between(0, 180),
  ];
  const small = Array.from({ length: count }, () => ellipse(between(-0.4, 1), 0.02, 0.6 / Math.sqrt(count), 0.4));
  return [ellipse(1, 0.6, 0.85, 0.1), ...small];
}

export const evenly = (count, span = 180) => Array.from({ length: count }, (_, view) => (span * view) / count);

function named([value, a, b, x, y, degrees]) {
  return { value, a, b, x, y, cosine: Math.cos((degrees * Math.PI) / 180), sine: Math.sin((degrees * Math.PI) / 180) };
}

const PARTS = [-3 / 8, -1 / 8, 1 / 8, 3 / 8];

/** The mean of four rays for each column. `source` is the distance of a fan's source from the axis. */
export function sinogramOf(ellipses, angles, bins, { center = bins >> 1, source = Infinity } = {}) {
  const parts = ellipses.map(named);
  return filled([angles.length, bins], (view, column) => {
    let sum = 0;
    for (const part of PARTS) {
      const tilt = Math.atan((column + part - center) / source);
      const [angle, offset] = [(angles[view] * Math.PI) / 180 + tilt, (column + part - center) * Math.cos(tilt)];
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      for (const { value, a, b, x, y, cosine, sine } of parts) {
        const shadow = b * b + (a * a - b * b) * (cos * cosine - sin * sine) ** 2;
        sum += (2 * value * a * b * Math.sqrt(Math.max(0, shadow - (offset - x * cos + y * sin) ** 2))) / shadow;
      }
    }
    return sum / PARTS.length;
  });
}

/** The mean of 16 points for each pixel. */
export const pictureOf = (ellipses, size) =>
  filled([size, size], (row, column) => {
    let sum = 0;
    for (const { value, a, b, x, y, cosine: cos, sine: sin } of ellipses.map(named)) {
      for (const down of PARTS) {
        for (const right of PARTS) {
          const [u, v] = [column + right - (size >> 1) - x, row + down - (size >> 1) - y];
          if (((u * cos + v * sin) / a) ** 2 + ((v * cos - u * sin) / b) ** 2 < 1) sum += value;
        }
      }
    }
    return sum / PARTS.length ** 2;
  });
