// Binaries as text that gzip can shorten. The bytes that are common in our kernels, 0xf0 to 0x47, are one character each
// and the others two. They then compress by a sixth more than in hexadecimal, and base64 is worse still.

/** The characters from # to z are digits. The two after them put one or two times the radix before the next digit. */
const [ZERO, RADIX] = [35, 88];
const LAST = ZERO + RADIX - 1;
/** Added to each byte, modulo 256. */
const ROTATION = 16;

function digitsOf(bytes: readonly number[]): string {
  return Array.from(bytes, (byte) => {
    const value = (byte + ROTATION) % 256;
    return (
      (value < RADIX ? "" : String.fromCharCode(LAST + value / RADIX)) + String.fromCharCode(ZERO + (value % RADIX))
    );
  }).join("");
}

function fromDigits(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  let count = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    bytes[count++] = (code > LAST ? RADIX * (code - LAST) + text.charCodeAt(++i) : code) - ZERO - ROTATION;
  }
  return bytes.subarray(0, count);
}

/** Whether a byte may be an instruction that gets or sets the local variable which the next byte names. */
const namesLocal = (byte: number): boolean => byte >= 0x20 && byte <= 0x22;

/** The numbers of local variables follow apart, after a space. Without them, inlined code repeats itself. */
export function spell(bytes: Iterable<number>): string {
  const [code, locals]: number[][] = [[], []];
  let local = false;
  for (const byte of bytes) {
    (local ? locals : code).push(byte);
    local = !local && namesLocal(byte);
  }
  return `${digitsOf(code)} ${digitsOf(locals)}`;
}

export function bytesOf(text: string): Uint8Array<ArrayBuffer> {
  const [code, locals] = text.split(" ").map(fromDigits);
  const bytes = new Uint8Array(code.length + locals.length);
  for (let i = 0, j = 0; i < code.length; i++) {
    bytes[i + j] = code[i];
    if (!namesLocal(code[i]) || j === locals.length) continue;
    bytes[i + j + 1] = locals[j];
    j++;
  }
  return bytes;
}

/** The prefix of vector instructions. */
const VECTOR = 0xfd;
/** The next byte for float32 and for float64: splat, a lane's value, four comparisons, a lane's store and load, and arithmetic. */
const SINGLE = [0x13, 0x1f, 0x41, 0x42, 0x43, 0x44, 0x5a, 0x5c, 0xe0, 0xe1, 0xe3, 0xe4, 0xe5, 0xe6, 0xe7, 0xea, 0xeb];
const DOUBLE = [0x14, 0x21, 0x47, 0x48, 0x49, 0x4a, 0x5b, 0x5d, 0xec, 0xed, 0xef, 0xf0, 0xf1, 0xf2, 0xf3, 0xf6, 0xf7];

/**
 * Exchanges the vector instructions of the two precisions, in place; a second call undoes it. A float32 binary is stored
 * so, since it then repeats long runs of its float64 twin, which gzip finds.
 */
export function swapPrecisions<Bytes extends Uint8Array>(bytes: Bytes): Bytes {
  const other = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  SINGLE.forEach((single, i) => ([other[single], other[DOUBLE[i]]] = [DOUBLE[i], single]));
  for (let at = bytes.indexOf(VECTOR); at >= 0 && at + 1 < bytes.length; at = bytes.indexOf(VECTOR, at + 1)) {
    bytes[at + 1] = other[bytes[at + 1]];
  }
  return bytes;
}
