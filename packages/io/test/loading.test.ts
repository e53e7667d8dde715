import { expect, test, vi } from "vitest";
import { decode, encode } from "../src/index.ts";
import { instrument, read } from "./files.ts";

const { loaded, record } = vi.hoisted(() => {
  const loaded: string[] = [];
  const record = (name: string) => (original: () => Promise<object>) => {
    loaded.push(name);
    return original();
  };
  return { loaded, record };
});
vi.mock("pako", record("pako"));
vi.mock("papaparse", record("papaparse"));
vi.mock("io-ts", record("io-ts"));
vi.mock("jsonc-parser", record("jsonc-parser"));
vi.mock("@cornerstonejs/codec-libjpeg-turbo-8bit/decode", record("libjpeg-turbo"));
vi.mock("../codecs/jpeg-encoder.js", record("JPEG encoder"));
vi.mock("../codecs/webp-decoder.js", record("WebP decoder"));
vi.mock("../codecs/webp-encoder.js", record("WebP encoder"));
vi.mock("../codecs/hdf5.js", record("HDF5"));
vi.mock("../codecs/jpeg-ls-decoder.js", record("JPEG-LS"));
vi.mock("../codecs/jpeg-2000-decoder.js", record("JPEG 2000"));

test("a codec is loaded only when a file needs it", async () => {
  await encode(await read("fortran.npy"), "npy");
  for (const name of ["rle.dcm", "two.nii", "volume.mrc"]) await decode(instrument(name));
  expect(loaded).toEqual([]);
  await read("alpha.png");
  expect(loaded).toEqual(["pako"]);
  await read("alpha.webp");
  expect(loaded).toEqual(["pako", "WebP decoder"]);
});
