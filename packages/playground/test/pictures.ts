import { randomTensor, realSpace } from "csalsa";
import { encode } from "csalsa/io";

/** Noisy blocks on 0…255, of any shape. */
export function blocks(shape) {
  const { data } = randomTensor(realSpace(shape));
  const width = shape.at(-1);
  const level = (i) => 60 + 120 * ((Math.floor((i % width) / 16) + Math.floor(i / width / 12)) % 2);
  return { field: "real", shape, data: data.map((noise, i) => level(i) + 3 * noise) };
}

/** A colour photograph of 64 × 45 that is tagged as sRGB, with a clipped lamp of 6 × 5 and a transparent first row. */
export function damagedPicture() {
  const { shape, data } = blocks([3, 45, 64]);
  const inLamp = (i) => i % 64 >= 20 && i % 64 < 26 && Math.floor((i % 2880) / 320) === 4;
  const tensor = { field: "real", shape, data: data.map((value, i) => (inLamp(i) ? 255 : value)) };
  const alpha = { field: "real", shape: [45, 64], data: new Float64Array(2880).fill(255, 64) };
  return { tensor, alpha, layout: "colour", sampleType: "uint8", transfer: "srgb" };
}

export const bytesOf = async (picture, format) => (await encode(picture, format)).files[0].bytes;

/** A colour JPEG, as the browser writes it. */
export async function photograph(page, width, height) {
  const url = await page.evaluate(
    (size) => {
      const canvas = Object.assign(document.createElement("canvas"), size);
      const context = canvas.getContext("2d");
      ["teal", "gold", "crimson"].forEach((colour, i) => {
        context.fillStyle = colour;
        context.fillRect((i * size.width) / 4, (i * size.height) / 4, size.width, size.height);
      });
      return canvas.toDataURL("image/jpeg");
    },
    { width, height },
  );
  return Buffer.from(url.split(",")[1], "base64");
}
