import { hasSignature } from "../../binary/bytes.ts";
import type { Format } from "../format.ts";

function isText(bytes: Uint8Array): boolean {
  const start = bytes.subarray(0, 512);
  const wide = (parity: number): boolean => start.length > 1 && start[1 - parity] > 0 && start[parity] === 0;
  if (hasSignature(bytes, "\xff\xfe") || hasSignature(bytes, "\xfe\xff")) return true;
  const control = (byte: number): boolean => byte < 9 || (byte > 13 && byte < 32 && byte !== 26);
  return !start.some((byte, i) => control(byte) && !(wide(i % 2) && byte === 0));
}

export const text: Format = { resembles: isText, read: async (bytes) => (await import("./read.ts")).readText(bytes) };
