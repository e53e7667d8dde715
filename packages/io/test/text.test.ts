import { expect, test } from "vitest";
import { decode } from "../src/index.ts";
import { real } from "./files.ts";

const readText = (text: string | Buffer) => decode(Buffer.from(text));
const plain = "0.25,-2\n1250.5,1\n";

test.each([
  ["commas", plain],
  ["spaces and exponents", "  2.5e-1   -2\r\n1.2505D+03 +1"],
  ["tabs and old Mac line ends", "0.25\t-2\r1250.5\t1\r"],
  ["a byte-order mark", `\ufeff${plain}`],
  ["UTF-16", Buffer.from(`\ufeff${plain}`, "utf16le")],
  ["big-endian UTF-16 without a mark", Buffer.from(plain, "utf16le").swap16()],
  ["a heading in a code page", Buffer.from(`größe,höhe\n${plain}`, "latin1")],
  ["semicolons and decimal commas", "0,25;-2\n1.250,5;1"],
  ["a declared separator", "sep=;\n0,25;−2\n1\u00a0250,5;1"],
  ["quotes and thousands", '"0.25","-2"\n"1,250.5","1"'],
  ["formatted cells", "25%,(2)\n2501/2,TRUE"],
  ["full-width digits", "０．２５,-２\n1250.5,1"],
  ["empty margins", ",,,\n,0.25,-2,\n,1250.5,1,\n,,,\n"],
  ["pandas' headings and index", ",0,1\n0,0.25,-2\n1,1250.5,1\n"],
  ["comments and a code fence", `\`\`\`csv\n# 2 by 2\n${plain}\`\`\``],
])("reads %s", async (_, text) => {
  expect((await readText(text)).tensor).toEqual(real([2, 2], [0.25, -2, 1250.5, 1]));
});

test.each([
  ["1,2,3\n4,5", /line 2 has 2 values.*line 1 has 3/],
  ["1,,3\n4,5,6", /line 1, value 2 is empty/],
  ["#DIV/0!,2\n3,4", /line 1, value 1: "#DIV\/0!" is not a number/],
  ["n/a\n1\n2", /line 1, value 1/],
  ["0,25\n0,5\n0,25", /decimal comma, or two numbers/],
  ["1,250;2\n3;4", /may be 1250 or 1.25/],
  ["0.5;0,5", /one mark throughout/],
  ["0,1\n0.5,0.25", /column numbers or values/],
  ["a,b\n", /no row of numbers/],
])("refuses %j", async (text, message) => {
  await expect(readText(text)).rejects.toThrow(message);
});

test.each([
  ["a,b\n1,2", /headings/],
  ["1,2,\n3,4,", /Empty columns/],
  ["1,2\n\n3,4", /Blank lines/],
])("says what it left out of %j", async (text, note) => {
  expect((await readText(text)).notes.join()).toMatch(note);
});

const binomial = "1 2 1\n2 4 2\n1 2 1\n";

test.each([
  [`3 3 16\n${binomial}`, /header.*not divided by its 16/],
  [`3 3\n${binomial}`, /header/],
  [`3 3 16 0\n${binomial}`, /header/],
  [`3 x 3\n${binomial}`, /header/],
  [`3\n${binomial}`, /header/],
  ["3,3,\n1,2,1\n2,4,2\n1,2,1", /header/],
  ["1,2,1,top\n2,4,2,\n1,2,1,", /remarks.*"top" in line 1/],
  ["1,2,1,✓ ok\n2,4,2,«peak»\n1,2,1", /remarks/],
  ["1 2 1\n2 4 2 <- the peak, 4 here\n1 2 1", /remarks/],
  ["1 2 1 top, left\n2 4 2 (middle)\n1 2 1 end; really", /remarks/],
  ['a;b;c;note\n1;2;1;"one; two"\n2;4;2;ok\n1;2;1;ok', /remarks/],
  [",a,b,c,note\n0,1,2,1,\n1,2,4,2,peak\n2,1,2,1,", /remarks.*numbers the rows/],
  [",0,1,2,note\n0,1,2,1,\n1,2,4,2,peak\n2,1,2,1,", /remarks.*numbers the rows/],
  ["a b c note\n1 1 2 1 top\n2 2 4 2 peak\n3 1 2 1 end", /remarks.*numbers the rows/],
  ["row,a,b,c\ntop,1,2,1\nmid,2,4,2\nend,1,2,1", /first column holds words/],
  ["1,2,1 # 1 of 3\n2,4,2 // 2 of 3\n1,2,1", /^$/],
])("finds the kernel in %j", async (text, note) => {
  const { tensor, notes } = await readText(text);
  expect(tensor).toEqual(real([3, 3], [1, 2, 1, 2, 4, 2, 1, 2, 1]));
  expect(notes.join()).toMatch(note);
});

test.each([
  [`3 3 1\n${binomial}`, /may be a header.*with #.*as 3\.0/],
  ["1,2,x\n3,4,5", /"x" is not a number, but line 2 has a value/],
  ["1,left,2\n3,right,4", /numbers after it/],
  ["top,1,2\nend,3,4", /first column holds words/],
  ["1,2,#REF!\n3,4,#REF!", /not a number/],
  ["1 e-3\n2 e-3", /not a number/],
])("does not guess at %j", async (text, message) => {
  await expect(readText(text)).rejects.toThrow(message);
});

test.each([
  [`3.0 3 1\n${binomial}`, [4, 3], /^$/],
  ["1 2\n3 4", [2, 2], /^$/],
  ["2 2\n4 4\n2 2", [3, 2], /^$/],
  ["3\n5\n7\n9", [4, 1], /read as values. If it is a header/],
])("keeps the first line of %j", async (text, shape, note) => {
  const { tensor, notes } = await readText(text);
  expect([tensor.shape, notes.join()]).toEqual([shape, expect.stringMatching(note)]);
});
