export type DecimalMark = "." | ",";

const words = new Map([
  ["true", 1],
  ["false", 0],
  ["nan", NaN],
  ["-nan", NaN],
  ["inf", Infinity],
  ["+inf", Infinity],
  ["-inf", -Infinity],
  ["infinity", Infinity],
  ["-infinity", -Infinity],
]);

/** Digits, perhaps grouped in thousands, then a fraction and an exponent, which Fortran writes with a D. */
function decimalPattern(mark: string, group: string): RegExp {
  const whole = `(?:[1-9]\\d{0,2}(?:[${group}'’]\\d{3})+|\\d+)`;
  return new RegExp(`^[+-]?(?:${whole}(?:[${mark}]\\d*)?|[${mark}]\\d+)(?:[ed][+-]?\\d+)?$`, "i");
}

const patterns = { ".": /* @__PURE__ */ decimalPattern(".", ","), ",": /* @__PURE__ */ decimalPattern(",", ".") };

function parseDecimal(text: string, mark: DecimalMark): number | undefined {
  if (!patterns[mark].test(text)) return undefined;
  const plain = text.replace(mark === "." ? /[,'’]/g : /[.'’]/g, "");
  return Number(plain.replace(",", ".").replace(/d/i, "e"));
}

/** A decimal, an accountant's (2) for −2, a fraction such as 1/9, a percentage, TRUE or FALSE; undefined for anything else. */
export function parseCell(cell: string, mark: DecimalMark): number | undefined {
  const plain = parseDecimal(cell.replace(/^\((.*)\)$/, "-$1"), mark) ?? words.get(cell.toLowerCase());
  if (plain !== undefined) return plain;
  const parts = cell.endsWith("%") ? [cell.slice(0, -1), "100"] : cell.split("/");
  const [above, below] = parts.map((part) => parseDecimal(part.trim(), mark));
  return parts.length === 2 && above !== undefined && below ? above / below : undefined;
}

/** Whether a cell is words, as in a heading, and not a mistyped number or a spreadsheet's error value. */
export function isLabel(cell: string): boolean {
  return /^\p{L}/u.test(cell) && !words.has(cell.toLowerCase()) && !/^(.[.,]\d+|n\/?a|[lIoO])$/i.test(cell);
}
