import { ByteReader, hasSignature } from "../../binary/bytes.ts";
import { crc32 } from "../../binary/crc32.ts";
import { inflate, inflateStart } from "../../binary/zlib.ts";
import { damaged, quote, unsupported } from "../../guards/faults.ts";
import { requireFewParts } from "../../guards/limits.ts";

export interface ZipEntry {
  readonly name: string;
  readonly size: number;
  /** The first bytes, unchecked. */
  start(length: number): Uint8Array;
  /** All the bytes, checked against their checksum. */
  read(): Uint8Array;
}

/** A 32-bit field with this value has its true value in a ZIP64 record. */
const overflow = 0xffffffff;

function locateDirectory(file: ByteReader): { count: number; offset: number } {
  const isEnd = (at: number): boolean => file.uint32(at) === 0x06054b50;
  // The closing record has 22 bytes, and a comment of up to 64 KiB after it.
  const earliest = Math.max(0, file.bytes.length - 22 - 65535);
  let end = file.bytes.length - 22;
  while (end >= earliest && !isEnd(end)) end--;
  if (end < earliest) throw damaged(".npz", "its table of contents is missing");
  if (end < 20 || !hasSignature(file.bytes, "PK\x06\x07", end - 20)) {
    return { count: file.uint16(end + 10), offset: file.uint32(end + 16) };
  }
  const record = file.uint64(end - 12);
  return { count: file.uint64(record + 32), offset: file.uint64(record + 48) };
}

/** The size, the stored size and the offset of the entry at `at`. */
function extentOf(file: ByteReader, at: number): number[] {
  const values = [24, 20, 42].map((field) => file.uint32(at + field));
  if (!values.includes(overflow)) return values;
  const extras = new ByteReader(file.slice(at + 46 + file.uint16(at + 28), file.uint16(at + 30)), ".npz", true);
  let extra = 0;
  while (extras.uint16(extra) !== 1) extra += 4 + extras.uint16(extra + 2);
  let used = 0;
  return values.map((value) => (value === overflow ? extras.uint64(extra + 4 + 8 * used++) : value));
}

function entryAt(file: ByteReader, at: number): ZipEntry {
  if (!hasSignature(file.bytes, "PK\x01\x02", at)) throw damaged(".npz", "its table of contents is invalid");
  const name = new TextDecoder().decode(file.slice(at + 46, file.uint16(at + 28)));
  const [encrypted, method] = [file.uint16(at + 8) & 1, file.uint16(at + 10)];
  const [size, storedSize, offset] = extentOf(file, at);

  function stored(): Uint8Array {
    if (encrypted || (method !== 0 && method !== 8)) {
      const feature = encrypted ? "encrypted archives" : `archives with ZIP compression method ${method}`;
      throw unsupported(feature, "Unpack it, and use the .npy file inside");
    }
    return file.slice(offset + 30 + file.uint16(offset + 26) + file.uint16(offset + 28), storedSize);
  }

  return {
    name,
    size,
    start: (length) =>
      method === 0 ? stored().subarray(0, length) : inflateStart(stored(), { format: ".npz", length, raw: true })[0],
    read() {
      const bytes = method === 0 ? stored() : inflate(stored(), { format: ".npz", length: size, raw: true });
      if (crc32(bytes) !== file.uint32(at + 16)) throw damaged(".npz", `the checksum of ${quote(name)} is wrong`);
      return bytes;
    },
  };
}

export function listZip(bytes: Uint8Array): ZipEntry[] {
  const file = new ByteReader(bytes, ".npz", true);
  const { count, offset } = locateDirectory(file);
  requireFewParts(count, "entries");
  const entries: ZipEntry[] = [];
  for (let at = offset; entries.length < count;) {
    entries.push(entryAt(file, at));
    at += 46 + file.uint16(at + 28) + file.uint16(at + 30) + file.uint16(at + 32);
  }
  return entries;
}
