import { InputError } from "@csalsa/core";
import { quote } from "../../guards/faults.ts";
import { isLabel } from "./numbers.ts";
import { withoutRemarks } from "./remarks.ts";
import type { Row } from "./rows.ts";
import { withoutSizeLine } from "./size-line.ts";

const filled = ({ cells }: Row): string[] => cells.filter((cell) => cell !== "");
const countsFrom = (start: number, cells: readonly string[]): boolean =>
  cells.every((cell, i) => cell === `${start + i}`);

/** Removes the columns at either side that are empty in every row. */
function trimColumns(rows: readonly Row[]): Row[] {
  const left = rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  return rows.map(({ line, cells }) => ({ line, cells: cells.slice(left, cells.findLastIndex(Boolean) + 1) }));
}

/** pandas and R write row numbers in the first column, under an empty heading. */
function hasRowNumbers(heading: Row | undefined, rows: readonly Row[]): boolean {
  const firsts = rows.map(({ cells }) => cells[0]);
  if (!heading || rows.length === 0 || !(countsFrom(0, firsts) || countsFrom(1, firsts))) return false;
  const width = filled(rows[0]).length;
  return (
    filled(heading).length === width - 1 && (heading.cells[0] === "" || (width > 2 && filled(heading).every(isLabel)))
  );
}

/** pandas names unnamed columns 0, 1, 2…, which look like data. */
function checkNumberedHeading([first, ...others]: readonly Row[], notes: string[]): void {
  if (first.cells.length < 2 || others.length === 0 || !countsFrom(0, first.cells)) return;
  if (others.every(({ cells }) => cells.every((cell) => /[.,e]/i.test(cell)))) {
    throw new InputError(
      `line ${first.line}: ${quote(first.cells.join(" "))} may be column numbers or values. Delete the line ` +
        "(header=False in pandas), or write its values with decimals",
    );
  }
  notes.push(`Line ${first.line} counts from 0 and was read as values. If it numbers the columns, delete it.`);
}

function requireRectangle(rows: readonly Row[]): void {
  const [first] = rows;
  const uneven = rows.find(({ cells }) => cells.length !== first.cells.length);
  if (!uneven) return;
  throw new InputError(
    `line ${uneven.line} has ${uneven.cells.length} values (${quote(uneven.cells.join(" "))}), but line ${first.line} has ` +
      `${first.cells.length}. Give every row as many, with 0 where there is nothing, and start any remark with #`,
  );
}

/** The rectangle of values in a sheet, without its headings, remarks, row numbers and empty margins. */
export function findTable(all: readonly Row[], notes: string[]): Row[] {
  const isHeading = (row: Row): boolean => filled(row).every(isLabel) || (row === all[0] && isTitle(row));
  const isTitle = (row: Row): boolean =>
    isLabel(row.cells[0]) && all.length > 1 && !isLabel(all.at(-1)!.cells[0]) && filled(row).filter(isLabel).length > 1;
  const start = all.findIndex((row) => !isHeading(row));
  if (start < 0) {
    const cause = all.length ? `line ${all[0].line} begins with ${quote(filled(all[0])[0])}` : "it is blank";
    throw new InputError(`the file is text, but holds no row of numbers: ${cause}. Write one row of numbers a line`);
  }
  let [heading, rows] = withoutRemarks(all[start - 1], all.slice(start), notes);
  const numbered = rows[0].cells[0] === "" && countsFrom(0, filled(rows[0]));
  if (numbered && hasRowNumbers(rows[0], rows.slice(1))) [heading, rows] = [rows[0], rows.slice(1)];
  if (rows.every(({ cells }) => cells[0] === "") || rows.every(({ cells }) => cells.at(-1) === ""))
    notes.push("Empty columns beside the values were left out.");
  if (heading) notes.push(`The text above line ${rows[0].line} was taken for headings, and left out.`);
  if (hasRowNumbers(heading, rows)) {
    rows = rows.map(({ line, cells }) => ({ line, cells: ["", ...cells.slice(1)] }));
    notes.push("The first column numbers the rows, and was left out.");
  }
  rows = withoutSizeLine(trimColumns(rows), notes);
  requireRectangle(rows);
  if (!heading) checkNumberedHeading(rows, notes);
  if (rows[rows.length - 1].line - rows[0].line >= rows.length)
    notes.push("Blank lines between the rows were skipped.");
  return rows;
}
