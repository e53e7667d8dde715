import { hasSignature } from "../../binary/bytes.ts";

/** Text in UTF-8, UTF-16 or the Western code page of Windows, less its byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  if (hasSignature(bytes, "\xff\xfe") || bytes[1] === 0) return new TextDecoder("utf-16le").decode(bytes);
  if (hasSignature(bytes, "\xfe\xff") || bytes[0] === 0) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Digits are the same in every code page; any other byte ends up in a heading or in an error.
    return new TextDecoder("windows-1252").decode(bytes);
  }
}
