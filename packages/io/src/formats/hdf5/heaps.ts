import { hasSignature, viewOf } from "../../binary/bytes.ts";

const SIGNATURE = "GCOL\x01";
/** Of a heap, and of each object in it. The size stands in the second half. */
const HEADER_BYTES = 16;

/**
 * Whether the objects of every global heap, where strings are kept, fill it without running over. The HDF5 library never
 * returns from a heap in which a step from one object to the next is zero.
 */
export function hasSoundHeaps(bytes: Uint8Array): boolean {
  const view = viewOf(bytes);
  const sizeAt = (at: number): number => view.getUint32(at + 8, true);
  const next = (from: number): number => bytes.indexOf(SIGNATURE.charCodeAt(0), from);
  for (let heap = next(0); heap >= 0 && heap + HEADER_BYTES <= bytes.length; heap = next(heap + 1)) {
    if (bytes[heap + 1] !== SIGNATURE.charCodeAt(1) || !hasSignature(bytes, SIGNATURE, heap)) continue;
    const end = heap + sizeAt(heap);
    // Then these bytes are values that look like the signature, or the library will refuse them itself.
    if (end > bytes.length || view.getUint32(heap + 12, true) > 0) continue;
    let at = heap + HEADER_BYTES;
    while (at + HEADER_BYTES <= end) {
      // Object 0 is the free space, whose size counts its header.
      const step = view.getUint16(at, true) === 0 ? sizeAt(at) : HEADER_BYTES + 8 * Math.ceil(sizeAt(at) / 8);
      if (step === 0 || at + step > end) return false;
      at += step;
    }
    heap = at - 1;
  }
  return true;
}
