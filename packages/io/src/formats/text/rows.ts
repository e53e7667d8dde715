import { InputError } from "@csalsa/core";
import Papa from "papaparse";
import { quote } from "../../guards/faults.ts";
import { decodeText } from "./encoding.ts";
import { isLabel } from "./numbers.ts";

export interface Row {
  /** Counted from 1, as in an editor. */
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Sheet {
  /** The rows that are not blank or comments. */
  readonly rows: readonly Row[];
  /** A space stands for any run of white space. */
  readonly separator: string;
  /** Whether a `sep=` line names the separator. */
  readonly declared: boolean;
}

function tidy(text: string): string {
  return text
    .replace(/[\ufeff\u200b\u200e\u200f]/g, "")
    .replaceAll("\x1a", "")
    .replace(/[\u2212\u2010-\u2013]/g, "-")
    .replace(/[\uff01-\uff5e]/g, (fullWidth) => fullWidth.normalize("NFKC"))
    .replace(/[“”„]/g, '"')
    .replace(/(?<=\d)[\u00a0\u202f\u2009](?=\d{3}(?!\d))/g, "'")
    .replace(/\p{Zs}/gu, " ")
    .replace(/^(\d+) [x×] (\d+:?)$/gim, "$1x$2");
}

/** From lines of numbers only, since a title may hold any punctuation. */
function detectSeparator(lines: readonly string[]): string {
  const numeric = lines.filter((line) => /\d|true|false/i.test(line) && !line.split(/[\s,;|"]+/).some(isLabel));
  // Where every line has a name or a remark, a number stands in for it.
  const unremarked = (line: string): string =>
    line.replace(/^\p{L}[^,;|\t]*(?=[,;|\t]-?\d)/u, "0").replace(/(?<=^|[\s,;|])\p{L}[^"]*$/u, "0");
  const sample = (numeric.length > 0 ? numeric : lines.map(unremarked)).join("\n").replace(/"[^"\n]*"/g, "0");
  const marked = [";", "|"].find((mark) => sample.includes(mark));
  if (marked) return marked;
  // A decimal comma stands between two digits.
  if (/(?<!\d),|,(?!\d)/.test(sample)) return ",";
  if (/\S *\t/.test(sample) && /\t *\S/.test(sample)) return "\t";
  return sample.includes(",") && !/\S +\S/.test(sample) ? "," : " ";
}

function splitLine(text: string, line: number, separator: string): string[] {
  const padded = separator === " " ? text.trim().replace(/\s+/g, " ") : text;
  const { data, errors } = Papa.parse<string[]>(padded, { delimiter: separator, newline: "\n" });
  if (errors.length > 0)
    throw new InputError(`line ${line}: a quotation mark in ${quote(text)} is not closed. Remove it`);
  // Quotes after a space are not CSV's, and an apostrophe or ="…" is how spreadsheets mark a cell as text.
  return (data[0] ?? []).map((cell) =>
    cell
      .trim()
      .replace(/^=?"(.*)"$|^'(.*?)'?$/, "$1$2")
      .trim(),
  );
}

export function readSheet(bytes: Uint8Array): Sheet {
  const lines = tidy(decodeText(bytes))
    .split(/\r{0,2}\n|\r/)
    .map((line) => (/^\s*(#(?![A-Z/]+[\d/]*[!?]|N\/A|##)|%|\/\/|```)/.test(line) ? "" : line))
    .map((line) => line.replace(/^([^"#]*?\d[\s,;|]+)(?:#|\/\/) .*/, (_, values: string) => values.trimEnd()));
  const first = lines.findIndex((line) => line.trim() !== "");
  const declared = /^"?sep=([^"\w.])/i.exec(lines[first] ?? "")?.[1];
  if (declared) lines[first] = "";
  const separator = declared ?? detectSeparator(lines);
  const rows: Row[] = [];
  lines.forEach((text, index) => {
    const cells = text.trim() === "" ? [] : splitLine(text, index + 1, separator);
    if (cells.some((cell) => cell !== "")) rows.push({ line: index + 1, cells });
  });
  return { rows, separator, declared: declared !== undefined };
}
