import type { ByteReader } from "../../binary/bytes.ts";
import { damaged } from "../../guards/faults.ts";
import { allocate } from "../../guards/limits.ts";
import type { BmpHeader } from "./header.ts";

/** The palette index of each pixel, rows in the stored order. A pixel that the runs skip has index 0. */
export function expandRuns(data: ByteReader, { width, height, bits }: BmpHeader): Uint8Array {
  // Two bytes hold a run of at most 255.
  if (width * height > 128 * data.bytes.length) {
    throw damaged("BMP", `${data.bytes.length} bytes cannot hold the ${width} × ${height} pixels that it claims`);
  }
  const indices = allocate(Uint8Array, width * height);
  let [x, y, at] = [0, 0, 0];
  const put = (count: number, byteOf: (i: number) => number): void => {
    // Some programs encode the padding of a row too.
    if (x + count > width + 7) throw damaged("BMP", "a run of pixels leaves its row");
    for (let i = 0; i < count; i++, x++) {
      if (x < width) indices[y * width + x] = bits === 8 ? byteOf(i) : (byteOf(i >> 1) >> (i % 2 ? 0 : 4)) & 15;
    }
  };
  while (y < height) {
    const [count, code] = [data.uint8(at++), data.uint8(at++)];
    if (count > 0) put(count, () => code);
    else if (code === 0) [x, y] = [0, y + 1];
    else if (code === 1) break;
    else if (code === 2) [x, y] = [x + data.uint8(at++), y + data.uint8(at++)];
    else {
      put(code, (i) => data.uint8(at + i));
      at += 2 * Math.ceil((code * bits) / 16);
    }
  }
  return indices;
}
