export type DecimalMark = "." | ",";

function parseWord(cell: string): number | undefined {
  if (/^(true|false)$/i.test(cell)) return Number(/^t/i.test(cell));
  if (/^-?nan$/i.test(cell)) return NaN;
  if (/^([+-]?inf|-?infinity)$/i.test(cell)) return cell.startsWith("-") ? -Infinity : Infinity;
}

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
  const plain = parseDecimal(cell.replace(/^\((.*)\)$/, "-$1"), mark) ?? parseWord(cell);
  if (plain !== undefined) return plain;
  const parts = cell.endsWith("%") ? [cell.slice(0, -1), "100"] : cell.split("/");
  const [above, below] = parts.map((part) => parseDecimal(part.trim(), mark));
  return parts.length === 2 && above !== undefined && below ? above / below : undefined;
}

/** Whether a cell is words, as in a heading, and not a mistyped number or a spreadsheet's error value. */
export function isLabel(cell: string): boolean {
  return /^\p{L}/u.test(cell) && parseWord(cell) === undefined && !/^(.[.,]\d+|n\/?a|[lIoO])$/i.test(cell);
}
