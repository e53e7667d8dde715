import { InputError } from "@csalsa/core";
import { decodeText, fileLimits, quote } from "@csalsa/io";
import { type ParseErrorCode, printParseErrorCode, visit } from "jsonc-parser";
import type { Path } from "./form/fault.ts";

const DIALECT = { allowTrailingComma: true };

/** Both are counted from 0 by the parser, and from 1 by editors. */
const place = (line: number, column: number): string => `line ${line + 1}, column ${column + 1}`;

const COMPLAINTS: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  PropertyNameExpected: "expected a key in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: "expected a colon",
  CommaExpected: "expected a comma",
  CloseBraceExpected: "expected }",
  CloseBracketExpected: "expected ]",
  EndOfFileExpected: "expected the end of the file",
  UnexpectedEndOfComment: "this comment has no closing */",
  UnexpectedEndOfString: "this text has no closing quote on its line",
  UnexpectedEndOfNumber: "this number is incomplete; write it as 2, 0.5 or 1e-3",
  InvalidEscapeCharacter: "this text has a lone backslash; write paths with /",
  InvalidUnicode: "this text has a \\u without four hexadecimal digits; write paths with /",
  InvalidCharacter: "this text has a control character, such as a tab; remove it",
};

function complaint(code: ParseErrorCode, found: string): string {
  const known = COMPLAINTS[printParseErrorCode(code)];
  if (known?.startsWith("expected")) return `${known}, but ${found ? `found ${quote(found)}` : "the file ends"}`;
  if (known) return known;
  if (found.startsWith("```")) return "this Markdown fence is not JSON; delete it and the one at the end";
  if (/^(NaN|Infinity)$/.test(found)) return `JSON has no ${found}. Leave out a bound, or put the array in a .npy file`;
  if (/^[^\S ]|^\p{C}/u.test(found)) {
    const code = found.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
    return `the invisible character U+${code} is not JSON; delete it`;
  }
  return `${quote(found)} is not JSON. Put keys and text in straight double quotes, and write numbers as 2, 0.5 or 1e-3`;
}

export function textOf(source: string | Uint8Array): string {
  if (source.length > fileLimits.problemBytes) {
    throw new InputError(
      `the problem has ${source.length} bytes, above the limit of ${fileLimits.problemBytes}. Move its arrays to files`,
    );
  }
  // Old Windows tools end a file with Ctrl-Z, and a tool that adds a byte-order mark may add a second.
  const text = (typeof source === "string" ? source : decodeText(source)).replace(/^\ufeff+/, "");
  if (text.includes("\0")) throw new InputError("this is not text. A problem file is JSON that names its data files");
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}

/** JSON, with comments and trailing commas. Its objects have no prototype, so that `__proto__` is a key like any other. */
export function parseJson(text: string): unknown {
  const top: unknown[] = [];
  const open: (unknown[] | Record<string, unknown>)[] = [top];
  let key = "";
  const add = (value: unknown): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else parent[key] = value;
  };
  const begin = (make: () => (typeof open)[number]) => (_: number, __: number, line: number, column: number) => {
    if (open.length > fileLimits.problemDepth) {
      throw new InputError(
        `${place(line, column)}: this is nested deeper than the limit of ${fileLimits.problemDepth}`,
      );
    }
    const child = make();
    add(child);
    open.push(child);
  };
  visit(
    text,
    {
      onObjectBegin: begin(() => Object.create(null)),
      onArrayBegin: begin(() => []),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onLiteralValue: add,
      onObjectProperty(name, _, __, line, column) {
        key = name.normalize();
        if (!(key in open[open.length - 1])) return;
        throw new InputError(`${place(line, column)}: the key ${quote(name)} stands twice in one object. Keep one`);
      },
      onError(code, offset, length, line, column) {
        throw new InputError(`${place(line, column)}: ${complaint(code, text.slice(offset, offset + length))}`);
      },
    },
    DIALECT,
  );
  return top[0];
}

/** The line and column of the value at `path`, or of the nearest one around it. */
export function locate(text: string, path: Path): string {
  let best = { depth: -1, line: 0, column: 0 };
  const see = (_: number, __: number, line: number, column: number, here: () => (string | number)[]): void => {
    const keys = here();
    if (keys.length <= best.depth || !keys.every((key, i) => String(key).normalize() === path[i])) return;
    best = { depth: keys.length, line, column };
  };
  visit(
    text,
    {
      onObjectBegin: see,
      onArrayBegin: see,
      onLiteralValue: (_, ...where) => see(...where),
      onObjectProperty: (key, offset, length, line, column, here) =>
        see(offset, length, line, column, () => [...here(), key]),
    },
    DIALECT,
  );
  return place(best.line, best.column);
}
