import { expect, test, vi } from "vitest";
import { encode } from "../src/index.ts";
import { read } from "./files.ts";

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

test("a codec is loaded only when a file needs it", async () => {
  await encode(await read("fortran.npy"), "npy");
  expect(loaded).toEqual([]);
  await read("alpha.png");
  expect(loaded).toEqual(["pako"]);
  await read("alpha.webp");
  expect(loaded).toEqual(["pako", "WebP decoder"]);
});
