import { InputError } from "@csalsa/core";
import { quote } from "../../guards/faults.ts";
import { allocate, fileLimits } from "../../guards/limits.ts";
import { arrayPicture, type Picture } from "../../picture/picture.ts";
import { type DecimalMark, parseCell } from "./numbers.ts";
import { readSheet, type Row, type Sheet } from "./rows.ts";
import { findTable } from "./table.ts";

/** Decimal commas that were taken for separators leave pairs such as 0 | 25, and fractions such as 05. */
function refuseSplitDecimals(rows: readonly Row[], { separator, declared }: Sheet): void {
  const isPairs = ({ cells }: Row): boolean =>
    cells.length % 2 === 0 && cells.every((cell, i) => (i % 2 ? /^\d+(e-?\d+)?$/i : /^-?\d+$/).test(cell));
  if (separator !== "," || declared || !rows.every(isPairs)) return;
  const fractions = rows.flatMap(({ cells }) => cells.filter((_, i) => i % 2 === 1));
  const belowOne = rows.every(({ cells }) => cells.every((cell, i) => i % 2 === 1 || /^-?0$/.test(cell)));
  // Columns of 0 and 1, or of 0 and 255, are an ordinary mask.
  const mask = fractions.every((cell) => cell === "0" || cell === "1" || cell === "255");
  if (!(belowOne && !mask) && !fractions.some((cell) => /^0\d/.test(cell))) return;
  const [{ line, cells }] = rows;
  throw new InputError(
    `line ${line}: ${quote(`${cells[0]},${cells[1]}`)} may be one number with a decimal comma, or two numbers. ` +
      'Use decimal points, or add a first line "sep=;" if it is one, or "sep=," if it is two',
  );
}

/** The mark under which every cell is a number. Where both qualify but disagree, as for 1,250, nothing is guessed. */
function decimalMarkOf(rows: readonly Row[], { separator }: Sheet): DecimalMark {
  let doubt: { line: number; cell: string } | undefined;
  for (const { line, cells } of rows) {
    for (const cell of cells) {
      if (!/[.,]/.test(cell)) continue;
      const [point, comma] = [parseCell(cell, "."), parseCell(cell, ",")];
      if ((point === undefined) !== (comma === undefined)) return point === undefined ? "," : ".";
      // Only spreadsheets that separate with semicolons group thousands with points.
      if (point !== comma && (cell.includes(",") || separator === ";")) doubt ??= { line, cell };
    }
  }
  if (!doubt) return ".";
  const { line, cell } = doubt;
  throw new InputError(
    `line ${line}: ${quote(cell)} may be ${parseCell(cell, ".")} or ${parseCell(cell, ",")}. ` +
      "Save the numbers without thousands separators, or with four decimals",
  );
}

function notANumber(line: number, column: number, cell: string, mark: DecimalMark): InputError {
  const place = `line ${line}, value ${column + 1}`;
  if (cell === "") return new InputError(`${place} is empty. Write 0 where there is nothing`);
  if (parseCell(cell, mark === "." ? "," : ".") === undefined) {
    return new InputError(
      `${place}: ${quote(cell)} is not a number. Write numbers such as 0.25, 1e-3 or 1/9, one row a line`,
    );
  }
  const used = mark === "." ? "point" : "comma";
  return new InputError(
    `${place}: ${quote(cell)} does not use the decimal ${used} of the other values. Use one mark throughout`,
  );
}

/** A matrix of numbers, one row a line, as people, programs and spreadsheets write it. */
export function readText(bytes: Uint8Array): Picture {
  if (bytes.length > fileLimits.textBytes) {
    throw new InputError(
      `the text has ${bytes.length} bytes, above the limit of ${fileLimits.textBytes}. Save it as .npy`,
    );
  }
  const sheet = readSheet(bytes);
  const notes: string[] = [];
  const rows = findTable(sheet.rows, notes);
  refuseSplitDecimals(rows, sheet);
  const mark = decimalMarkOf(rows, sheet);
  const width = rows[0].cells.length;
  const data = allocate(Float64Array, rows.length * width);
  rows.forEach(({ line, cells }, row) => {
    cells.forEach((cell, column) => {
      const value = parseCell(cell, mark);
      if (value === undefined) throw notANumber(line, column, cell, mark);
      data[row * width + column] = value;
    });
  });
  return arrayPicture({ field: "real", shape: [rows.length, width], data }, "float64", "text", notes);
}
