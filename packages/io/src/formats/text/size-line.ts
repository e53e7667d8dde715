import { InputError } from "@csalsa/core";
import { quote } from "../../guards/faults.ts";
import type { Row } from "./rows.ts";

/**
 * The rows without a first line that states their size: "5", "5 5", "5x5", or "5 5 273" with a divisor and perhaps an
 * offset. Where that line is as long as the others it may be values, and only a divisor that is their sum settles it.
 */
export function withoutSizeLine(rows: Row[], notes: string[]): Row[] {
  const [first, ...others] = rows;
  const text = first.cells.join(" ");
  const match = /^(\d+)(?:[x× ](\d+)(?: (-?[\d.]+)(?: -?[\d.]+)?)?)?:?$/i.exec(text);
  const [height, width] = [others.length, others[0]?.cells.length];
  if (!match || height === 0 || others.some(({ cells }) => cells.length !== width)) return rows;
  const [one, other, divisor] = match.slice(1).map(Number);
  const fits = match[2]
    ? (one === height && other === width) || (one === width && other === height)
    : one === Math.max(height, width) && (height === width || Math.min(height, width) === 1);
  // Above a single row or column, three numbers are more likely a row that is too long.
  if (!fits || height * width === 1 || (match[3] && Math.min(height, width) === 1)) return rows;

  const sum = others.reduce((total, { cells }) => cells.reduce((part, cell) => part + Number(cell), total), 0);
  if (first.cells.length !== width || /[x×:]/i.test(text) || divisor === sum) {
    const scale = match[3] && divisor !== 1 ? ` The values were not divided by its ${match[3]}.` : "";
    notes.push(`Line ${first.line}, ${quote(text)}, is a header with the size of the table, and was left out.${scale}`);
    return others;
  }
  // A kernel that ends as it begins is symmetric, and any two rows "1 2" and "3 4" would fit.
  if (height === 1 || text === others[height - 1].cells.join(" ")) return rows;
  if (height === width && height > 2) {
    throw new InputError(
      `line ${first.line}: ${quote(text)} may be a header with the size of the table, or its first row. Start the ` +
        `line with # if it is a header; if it is values, write the first as ${one}.0`,
    );
  }
  notes.push(`Line ${first.line} was read as values. If it is a header with the size of the table, start it with #.`);
  return rows;
}
