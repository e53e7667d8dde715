import { InputError } from "@csalsa/core";
import { damaged } from "../guards/faults.ts";
import { allocate } from "../guards/limits.ts";

export function asBytes(owner: string, input: Uint8Array | ArrayBuffer): Uint8Array {
  // A plain view, since the `slice` of a Node Buffer does not copy.
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  if (typeof input?.byteLength === "number") return new Uint8Array(input);
  throw new InputError(`${owner} takes a file's bytes as a Uint8Array or ArrayBuffer, but got ${typeof input}`);
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** One character a byte. */
export function latin1(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 4096) text += String.fromCharCode(...bytes.subarray(at, at + 4096));
  return text;
}

export function latin1Bytes(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Whether the bytes at `offset` spell `signature`, one character a byte. */
export function hasSignature(bytes: Uint8Array, signature: string, offset = 0): boolean {
  return latin1(bytes.subarray(offset, offset + signature.length)) === signature;
}

export function startsWith(...signatures: string[]): (bytes: Uint8Array) => boolean {
  return (bytes) => signatures.some((signature) => hasSignature(bytes, signature));
}

export function concatenate(parts: readonly Uint8Array[]): Uint8Array {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const whole = allocate(Uint8Array, length);
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** Bytes of a file, of which any read past the end reports the file as damaged. */
export class ByteReader {
  private readonly view: DataView;

  constructor(
    readonly bytes: Uint8Array,
    readonly format: string,
    readonly littleEndian: boolean,
  ) {
    this.view = viewOf(bytes);
  }

  private require(offset: number, length: number): number {
    if (offset >= 0 && length >= 0 && offset + length <= this.bytes.length) return offset;
    throw damaged(this.format, `${length} bytes are expected at offset ${offset} of ${this.bytes.length}`);
  }

  slice(offset: number, length: number): Uint8Array {
    return this.bytes.subarray(this.require(offset, length), offset + length);
  }

  uint8(offset: number): number {
    return this.bytes[this.require(offset, 1)];
  }

  uint16(offset: number): number {
    return this.view.getUint16(this.require(offset, 2), this.littleEndian);
  }

  uint32(offset: number): number {
    return this.view.getUint32(this.require(offset, 4), this.littleEndian);
  }

  uint64(offset: number): number {
    return Number(this.view.getBigUint64(this.require(offset, 8), this.littleEndian));
  }
}
