// Block matching and the transform of a group, from their definitions.

const range = (count) => Array.from({ length: count }, (_, i) => i);
const starts = (length, step) => [...range(length - 8).filter((i) => i % step === 0), length - 8];

/** The pixels of some patches, given by their first ones. */
export const pixelsOf = (corners, width) =>
  corners.flatMap((corner) => range(64).map((i) => corner + (i >> 3) * width + (i & 7)));

/** For each reference patch, the first pixels of the nearest patches. */
export function naiveGroups({ shape, data }, { groupSize, radius, step }) {
  const [height, width] = shape.slice(-2);
  function distance(a, b) {
    let sum = 0;
    for (const pixel of pixelsOf([0], width)) {
      for (let at = pixel; at < data.length; at += height * width) sum += (data[at + a] - data[at + b]) ** 2;
    }
    return sum;
  }
  const near = (length, own) => range(length - 7).filter((i) => Math.abs(i - own) <= radius);
  return starts(height, step).flatMap((top) =>
    starts(width, step).map((left) =>
      near(height, top)
        .flatMap((row) => near(width, left).map((column) => row * width + column))
        .map((corner) => [corner, distance(corner, top * width + left)])
        .sort((a, b) => a[1] - b[1])
        .slice(0, groupSize)
        .map(([corner]) => corner),
    ),
  );
}

export const cosine = (frequency, i, length) =>
  Math.sqrt((frequency ? 2 : 1) / length) * Math.cos((Math.PI * frequency * (i + 0.5)) / length);

/** Row 0 is the mean. Row k compares the `span` patches from k on with those before, where span is k's lowest bit. */
function haar(k, patch, size) {
  if (k === 0) return size ** -0.5;
  const span = k & -k;
  return patch >= k - span && patch < k + span ? (patch < k ? 1 : -1) / Math.sqrt(2 * span) : 0;
}

const DCT = range(64).map((k) => range(64).map((i) => cosine(k >> 3, i & 7, 8) * cosine(k & 7, i >> 3, 8)));

/** From [patch, row, column] to [Haar, horizontal frequency, vertical frequency], or back. */
export function naiveTransform(values, inverse = false) {
  const size = values.length / 64;
  const sum = (count, summand) => range(count).reduce((total, i) => total + summand(i), 0);
  const within = values.map((_, at) =>
    sum(64, (i) => values[(at & ~63) + i] * (inverse ? DCT[i][at & 63] : DCT[at & 63][i])),
  );
  return values.map((_, at) =>
    sum(size, (i) => within[64 * i + (at & 63)] * (inverse ? haar(i, at >> 6, size) : haar(at >> 6, i, size))),
  );
}
