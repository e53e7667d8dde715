// Binaries as text that gzip can shorten. The bytes that are common in our kernels, 0xf0 to 0x47, are one character each
// and the others two. The solver's kernels then compress to 25 kB, against 30 kB in hexadecimal and more in base64.

/** The characters from # to z are digits. The two after them put one or two times the radix before the next digit. */
const [ZERO, RADIX] = [35, 88];
const LAST = ZERO + RADIX - 1;
/** Added to each byte, modulo 256. */
const ROTATION = 16;

export function spell(bytes: Iterable<number>): string {
  return Array.from(bytes, (byte) => {
    const value = (byte + ROTATION) % 256;
    return (
      (value < RADIX ? "" : String.fromCharCode(LAST + value / RADIX)) + String.fromCharCode(ZERO + (value % RADIX))
    );
  }).join("");
}

export function bytesOf(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  let count = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    bytes[count++] = (code > LAST ? RADIX * (code - LAST) + text.charCodeAt(++i) : code) - ZERO - ROTATION;
  }
  return bytes.subarray(0, count);
}
