import { concatenate, latin1Bytes } from "../binary/bytes.ts";
import { unsigned } from "./entries.ts";

const words = (...values: number[]): Uint8Array => unsigned(4, values, false);
const fixed = (...values: number[]): Uint8Array => words(...values.map((value) => Math.round(value * 65536)));
const typed = (type: string, ...parts: Uint8Array[]): Uint8Array =>
  concatenate([latin1Bytes(type), words(0), ...parts]);

/** One record in UTF-16, padded to whole words. */
function text(content: string): Uint8Array {
  const letters = latin1Bytes(content.replace(/./g, "\0$&"));
  const record = [words(1, 12), latin1Bytes("enUS"), words(letters.length, 28), letters];
  return typed("mluc", ...record, new Uint8Array(letters.length % 4));
}

/** D50, and sRGB's primaries adapted to it, in XYZ. */
const white = [0.9642, 1, 0.82491];
const primaries = { r: [0.43604, 0.22249, 0.01392], g: [0.38511, 0.7169, 0.09707], b: [0.14305, 0.06061, 0.71392] };

/** An ICC profile of version 4 that says light = value^gamma, for formats with no other way to say so. */
export function gammaProfile(gamma: number, colour: boolean): Uint8Array {
  const curve = typed("para", words(0), fixed(gamma));
  const tags: [name: string, body: Uint8Array][] = [
    ["desc", text(`Gamma ${Number(gamma.toPrecision(3))}`)],
    ["cprt", text("No copyright")],
    ["wtpt", typed("XYZ ", fixed(...white))],
  ];
  if (!colour) tags.push(["kTRC", curve]);
  for (const [letter, xyz] of colour ? Object.entries(primaries) : []) {
    tags.push([`${letter}XYZ`, typed("XYZ ", fixed(...xyz))], [`${letter}TRC`, curve]);
  }
  let end = 132 + 12 * tags.length;
  const table = tags.flatMap(([name, { length }]) => [latin1Bytes(name), words((end += length) - length, length)]);
  const header = new Uint8Array(128);
  header.set(words(end, 0, 0x04300000));
  header.set(latin1Bytes(`mntr${colour ? "RGB " : "GRAY"}XYZ `), 12);
  // A fixed date, so that equal pictures give equal files.
  header.set(unsigned(2, [2000, 1, 1], false), 24);
  header.set(latin1Bytes("acsp"), 36);
  header.set(fixed(...white), 68);
  return concatenate([header, words(tags.length), ...table, ...tags.map(([, body]) => body)]);
}
