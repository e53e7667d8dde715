// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- the codec ships no types to import
/// <reference path="./libjpeg-turbo.d.ts" />
import { InputError } from "@csalsa/core";
import { scatter } from "../../binary/samples.ts";
import type { Picture } from "../../picture/picture.ts";
import { allocatePlanes } from "../../picture/planes.ts";
import { withExif } from "../../tags/metadata.ts";
import { compressionNoiseOf } from "./error.ts";
import { surveyJpeg } from "./markers.ts";

/** libjpeg-turbo compiled to plain JavaScript, which needs no second file in Node or in a bundle. */
async function decompress(bytes: Uint8Array, length: number): Promise<ArrayLike<number>> {
  const { default: load } = await import("@cornerstonejs/codec-libjpeg-turbo-8bit/decode");
  // An instance for each file: its heap never shrinks, and is not to be trusted after a failure.
  const { JPEGDecoder } = await load({ print() {}, printErr() {} });
  let cause: unknown;
  try {
    const decoder = new JPEGDecoder();
    decoder.getEncodedBuffer(bytes.length).set(bytes);
    decoder.decode();
    const samples = decoder.getDecodedBuffer();
    if (samples.length === length) return samples;
  } catch (error) {
    cause = error;
  }
  throw new InputError(
    "this JPEG file is damaged, or too large to decode in memory. If a viewer shows it, save it from there as PNG or TIFF",
    { cause },
  );
}

/** The samples pixel by pixel, grey or red, green and blue, and what the markers say. */
export async function jpegSamples(
  bytes: Uint8Array,
): Promise<ReturnType<typeof surveyJpeg> & { samples: ArrayLike<number> }> {
  const survey = surveyJpeg(bytes);
  return { ...survey, samples: await decompress(bytes, survey.width * survey.height * survey.components) };
}

export async function readJpeg(bytes: Uint8Array): Promise<Picture> {
  const { width, height, components, metadata, quantisation, samples } = await jpegSamples(bytes);
  const { channels, ...planes } = allocatePlanes([height, width], components === 3, false);
  scatter(samples, channels, 0, width * height);
  const picture: Picture = { ...planes, sampleType: "uint8", range: [0, 255], format: "jpeg", notes: [] };
  const compressionNoise = quantisation[0] && compressionNoiseOf(channels, width, quantisation[0]);
  return withExif({ ...picture, lossy: true, quantisation, compressionNoise }, metadata);
}
