import { InputError } from "@csalsa/core";
import { quote } from "../../guards/faults.ts";
import { isLabel, parseCell } from "./numbers.ts";
import type { Row } from "./rows.ts";

const isNumber = (cell = ""): boolean => (parseCell(cell, ".") ?? parseCell(cell, ",")) !== undefined;

/** Words, perhaps after a bracket or another sign, but not an exponent that has come loose or an error such as #REF!. */
function isRemark(cell: string): boolean {
  if (/^(<-+|←|#\p{Ll}[^!?]*)$/u.test(cell)) return true;
  return isLabel(cell.replace(/^[^\p{L}\p{N}#]+(?=\p{L}{2})/u, "")) && !/^[ed][+-]?\d+$/i.test(cell) && !isNumber(cell);
}

/** Words before the values of every row. Only a heading above them shows that the first row is not one itself. */
function withoutNames(heading: Row | undefined, rows: Row[], notes: string[]): [Row | undefined, Row[]] {
  const [{ line, cells }] = rows;
  if (rows.length < 2 || !rows.every(({ cells }) => isRemark(cells[0]) && cells.some(isNumber))) return [heading, rows];
  if (heading?.cells.length !== cells.length) {
    throw new InputError(
      `line ${line}: the first column holds words, such as ${quote(cells[0])}, so this line may be values or a ` +
        "heading. Delete the column, move it behind the values, or give every column a heading in words",
    );
  }
  notes.push(`The first column holds words, such as ${quote(cells[0])}, and was left out.`);
  const shorten = (row: Row): Row => ({ ...row, cells: row.cells.slice(1) });
  return [shorten(heading), rows.map(shorten)];
}

/** The heading and the rows without a column of remarks, which must hold no number in any row. */
export function withoutRemarks(above: Row | undefined, given: Row[], notes: string[]): [Row | undefined, Row[]] {
  const [heading, rows] = withoutNames(above, given, notes);
  const starts = rows.map(({ cells }) => cells.findIndex(isRemark));
  const remarked = rows.filter((_, i) => starts[i] >= 0);
  const column = starts.reduce((least, start) => (start < 0 ? least : Math.min(least, start)), Infinity);
  if (remarked.length === 0 || !remarked.every(({ cells }) => cells.slice(0, column).some(isNumber))) {
    return [heading, rows];
  }
  const { line, cells } = rows[starts.indexOf(column)];
  const place = `line ${line}, value ${column + 1}: ${quote(cells[column])} is not a number`;
  const rival = rows.find(({ cells }, i) => cells.slice(column, starts[i] < 0 ? undefined : starts[i]).some(Boolean));
  if (rival) {
    throw new InputError(
      `${place}, but line ${rival.line} has a value in its column. Correct it; if it is a remark, give every row as ` +
        "many values before it",
    );
  }
  if (cells.some((_, i) => i > column && rows.every((row) => isNumber(row.cells[i])))) {
    throw new InputError(
      `${place}, and the numbers after it may be values or part of a remark. Delete the column of words, or start ` +
        'each remark with "# "',
    );
  }
  notes.push(`The remarks beside the values, such as ${quote(cells[column])} in line ${line}, were left out.`);
  const cut = (row: Row, end: number): Row => ({ ...row, cells: row.cells.slice(0, end) });
  // R gives its row numbers no heading, not even an empty one, so there the remarks' heading stands one to the left.
  const shifted = heading?.cells.length === column && heading.cells[0] !== "" && remarked.length === rows.length;
  return [heading && cut(heading, shifted ? column - 1 : column), rows.map((row) => cut(row, column))];
}
