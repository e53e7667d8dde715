import { lazy, stridesOf, type Tensor } from "@csalsa/core";

/** Means are estimated from about this many neighbouring counts. */
const NEIGHBOURS = 25;
/** An axis this short holds channels, whose counts say little about each other. */
const MOST_CHANNELS = 4;
/** From this mean on, the asymptotic series is right to four digits. */
const LARGE_MEAN = 16;
const TABLE_STEPS = 1024;

/** 2·E[y·log(y/mean)] for y drawn from a Poisson distribution. */
function summed(mean: number): number {
  let total = 0;
  for (let y = 1, chance = mean * Math.exp(-mean); y < 4 * LARGE_MEAN && chance > 0; chance *= mean / ++y) {
    total += 2 * chance * y * Math.log(y / mean);
  }
  return total;
}

/** Evenly spaced in √mean, since the curve is steep near zero. */
const table = /* @__PURE__ */ lazy(() =>
  Float64Array.from({ length: TABLE_STEPS + 1 }, (_, i) => summed(LARGE_MEAN * (i / TABLE_STEPS) ** 2)),
);

/** The expected deviance of one count: 0 at mean 0, 1.16 at its peak near 1.3, and 1 in the limit. */
function expectedAt(mean: number): number {
  if (mean >= LARGE_MEAN) return 1 + (1 + 1 / mean) / (6 * mean);
  return table()[Math.round(TABLE_STEPS * Math.sqrt(mean / LARGE_MEAN))];
}

function localMeans({ shape, data }: Tensor): Float64Array {
  const axes = shape.flatMap((length, axis) => (length > MOST_CHANNELS ? [axis] : []));
  const radius = Math.max(1, Math.round((NEIGHBOURS ** (1 / axes.length) - 1) / 2));
  return axes.reduce((values, axis) => {
    const [stride, length] = [stridesOf(shape)[axis], shape[axis]];
    const means = new Float64Array(values.length);
    for (let i = 0; i < means.length; i++) {
      const position = Math.floor(i / stride) % length;
      const [before, after] = [Math.min(radius, position), Math.min(radius, length - 1 - position)];
      for (let k = -before; k <= after; k++) means[i] += values[i + k * stride];
      means[i] /= before + after + 1;
    }
    return means;
  }, data);
}

/**
 * The deviance that counts are expected to have from their true means. It is one for each bright entry, but far less
 * for a dark one, so the means are estimated by local averages.
 */
export function expectedDeviance(counts: Tensor): number {
  return localMeans(counts).reduce((total, mean) => total + expectedAt(mean), 0);
}
