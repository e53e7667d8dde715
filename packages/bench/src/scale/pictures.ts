// Pictures of any size, made from the sample photograph.
import { closeSync, mkdirSync, openSync, readFileSync, writeFileSync, writeSync } from "node:fs";
import { applyUntyped, realSpace, type Tensor, uniformStream, zeros } from "@csalsa/core";
import { makePsf } from "@csalsa/imaging";
import { decode, encode, makeNpyHeader } from "@csalsa/io";
import { convolution } from "@csalsa/operators";

export const PSF = "gaussian:1.5";
export const SIGMA = 2;

export const read = async (path: string | URL): Promise<Tensor> => (await decode(readFileSync(path))).tensor;
export const photograph = (side: 256 | 512): Promise<Tensor> =>
  read(new URL(`../../../../samples/camera-${side}.png`, import.meta.url));

export function blurred(picture: Tensor): Tensor {
  return applyUntyped(convolution(realSpace(picture.shape), makePsf(PSF), { boundary: "reflect" }), picture);
}

function noiseStream(seed: number): () => number {
  const uniform = uniformStream(seed);
  return () => SIGMA * Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
}

/** A row of the picture and its mirror images, laid side by side without end. Mirroring and blurring commute. */
function mirroredRow({ shape: [period], data }: Tensor, row: number, side: number): Float64Array {
  const folded = (i: number): number => Math.min(i % (2 * period), 2 * period - 1 - (i % (2 * period)));
  return new Float64Array(side).map((_, column) => data[folded(row) * period + folded(column)]);
}

export function mosaic(picture: Tensor, side: number): Tensor {
  const result = zeros(realSpace([side, side]));
  for (let row = 0; row < side; row++) result.data.set(mirroredRow(picture, row, side), row * side);
  return result;
}

/** Bilinear. Unlike a mosaic, it gives tiles that differ: some hold only sky, and others only grass. */
export function enlarged({ shape: [small], data }: Tensor, side: number): Tensor {
  const result = zeros(realSpace([side, side]));
  const place = (i: number): number => (i * (small - 1)) / side;
  for (let i = 0; i < result.data.length; i++) {
    const [y, x] = [place(Math.floor(i / side)), place(i % side)];
    const along = (at: number): number => data[at] + (x % 1) * (data[at + 1] - data[at]);
    const at = Math.floor(y) * small + Math.floor(x);
    result.data[i] = along(at) + (y % 1) * (along(at + small) - along(at));
  }
  return result;
}

/** Writes a noisy mosaic of the picture as float32, a row at a time. */
export function writeNoisy(path: string, picture: Tensor, side: number): void {
  const [file, noise] = [openSync(path, "w"), noiseStream(1)];
  writeSync(file, makeNpyHeader([side, side], "real", "float32"));
  for (let row = 0; row < side; row++) {
    writeSync(
      file,
      Float32Array.from(mirroredRow(picture, row, side), (value) => value + noise()),
    );
  }
  closeSync(file);
}

/** Blurred 256 × 256 PNGs, each with noise of its own. */
export async function writeFolder(folder: string, count: number): Promise<void> {
  const [picture, noise] = [blurred(await photograph(256)), noiseStream(1)];
  mkdirSync(folder);
  for (let i = 0; i < count; i++) {
    const tensor = { ...picture, data: picture.data.map((value) => value + noise()) };
    writeFileSync(`${folder}/${i}.png`, (await encode({ tensor, sampleType: "uint8" }, "png")).files[0].bytes);
  }
}

/** An 8-bit PNG under `box:9` with σ = 1. Its channels are mosaics of the photograph, in three curves of tone. */
export async function writeColourPhotograph(path: string, [rows, columns]: readonly number[]): Promise<void> {
  const [sharp, noise] = [await photograph(512), noiseStream(1)];
  const blur = convolution(realSpace(sharp.shape), makePsf("box:9"), { boundary: "reflect" });
  const tensor = zeros(realSpace([3, rows, columns]));
  [0.8, 1, 1.3].forEach((gamma, channel) => {
    const tile = applyUntyped(blur, { ...sharp, data: sharp.data.map((value) => 10 + 235 * (value / 255) ** gamma) });
    for (let row = 0; row < rows; row++) {
      const values = mirroredRow(tile, row, columns).map((value) => value + noise() / SIGMA);
      tensor.data.set(values, (channel * rows + row) * columns);
    }
  });
  writeFileSync(path, (await encode({ tensor, layout: "colour", sampleType: "uint8" }, "png")).files[0].bytes);
}

/**
 * A JPEG of the photograph, enlarged and under `box:9` with σ = 1, with grass and sky as a camera sees them. At an
 * `exposure` of 1 nothing is clipped, and at 1.5 most of the sky is.
 */
export async function writeExposed(path: string, [rows, columns]: readonly number[], exposure: number): Promise<void> {
  const [soft, noise] = [enlarged(await photograph(512), columns), noiseStream(1)];
  const { data } = applyUntyped(convolution(realSpace(soft.shape), makePsf("box:9"), { boundary: "reflect" }), soft);
  const tensor = zeros(realSpace([3, rows, columns]));
  [0.85, 0.88, 0.9].forEach((gain, channel) => {
    for (let i = 0, at = channel * rows * columns; i < rows * columns; i++) {
      tensor.data[at + i] = Math.min(10 + exposure * gain * data[i] + noise() / SIGMA, 255);
    }
  });
  const { files } = await encode({ tensor, layout: "colour", sampleType: "uint8" }, "jpeg", { quality: 90 });
  writeFileSync(path, files[0].bytes);
}
