// A colour photograph, and ways to spoil it.
import { readFileSync } from "node:fs";
import { apply, randomTensor, spaceOf, tensor } from "@csalsa/core";
import { makePsf } from "@csalsa/imaging";
import { decode } from "@csalsa/io";
import { convolution } from "@csalsa/operators";

export const [HEIGHT, WIDTH] = [72, 240];

/** A copy with `change(value, row, column, channel)` in place of each value. */
export const painted = ({ shape, data }, change) =>
  tensor(
    shape,
    data.map((value, i) => change(value, Math.floor(i / WIDTH) % HEIGHT, i % WIDTH, Math.floor(i / WIDTH / HEIGHT))),
  );

export const plane = (level) =>
  painted(tensor([HEIGHT, WIDTH], new Float64Array(HEIGHT * WIDTH)), (_, row, column) => level(row, column));

const camera = (await decode(readFileSync(new URL("../../../samples/camera-256.png", import.meta.url)))).tensor;
export const truth = painted(
  tensor([3, HEIGHT, WIDTH], new Float64Array(3 * HEIGHT * WIDTH)),
  (_, row, column, channel) => 15 + 12 * channel + (0.8 - 0.1 * channel) * camera.data[256 * (row + 40) + column + 8],
);

export const PSF = "disk:2";

export function blurred(scene) {
  const kernel = makePsf(PSF);
  return apply(convolution(spaceOf(scene), { ...kernel, shape: [1, ...kernel.shape] }, { boundary: "reflect" }), scene);
}

export function noisy(clean, sigma = 1) {
  const noise = randomTensor(spaceOf(clean)).data;
  return tensor(
    clean.shape,
    clean.data.map((value, i) => value + sigma * noise[i]),
  );
}

export const inColour = (values, more = {}) => ({ tensor: values, layout: "colour", sampleType: "uint8", ...more });
export const inGrey = (values, more = {}) => ({ tensor: values, layout: "grey", sampleType: "uint8", ...more });

/** In dB against a peak of 255, over the pixels that count. */
export function quality(x, counts: (row: number, column: number) => boolean = () => true, wanted = truth) {
  let [squares, count] = [0, 0];
  painted(wanted, (value, row, column, channel) => {
    if (!counts(row, column)) return 0;
    squares += (x.data[(channel * HEIGHT + row) * WIDTH + column] - value) ** 2;
    return count++;
  });
  return 10 * Math.log10((255 ** 2 * count) / squares);
}
