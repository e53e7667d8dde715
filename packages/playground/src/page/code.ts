// A recipe as a command and as a program.
import type { Recipe } from "../protocol.ts";

/** One word for a POSIX shell. */
const quoted = (word: string): string => (/^[\w.,:/-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

/** A name that begins with a dash would be taken for a flag. */
const path = (name: string): string => quoted(name.startsWith("-") ? `./${name}` : name);

const flag = (option: string): string => `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;

export function commandOf({ task, input, arrays, options }: Recipe, output: string): string {
  return [
    `csalsa ${task} ${path(input)}`,
    ...Object.entries(arrays).map(([option, name]) => `${flag(option)} ${path(name)}`),
    ...Object.entries(options).map(([option, value]) => {
      if (typeof value !== "boolean") return `${flag(option)} ${quoted(`${value}`)}`;
      return flag(option).replace("--", value ? "--" : "--no-");
    }),
    `-o ${path(output)}`,
  ].join(" ");
}

export function programOf({ task, input, arrays, options, implied, opaque }: Recipe, output: string): string {
  const literal = JSON.stringify;
  const read = (name: string): string => `await decode(await readFile(${literal(name)}))`;
  const fields = [
    ...Object.keys(arrays).map((option) => `${option}: ${option}.tensor`),
    ...Object.entries({ ...options, ...implied }).map(([option, value]) => `${option}: ${literal(value)}`),
    ...(opaque ? [`alpha: input.alpha?.data.map((opacity) => opacity / ${opaque})`] : []),
  ];
  const settings = fields.length > 0 ? `, {\n${fields.map((field) => `  ${field},\n`).join("")}}` : "";
  const stored = task === "mri" ? "x" : "{ ...input, tensor: x }";
  return [
    'import { readFile, writeFile } from "node:fs/promises";',
    `import { ${task} } from "csalsa";`,
    'import { decode, encode, formatOfName } from "csalsa/io";',
    "",
    `const input = ${read(input)};`,
    ...Object.entries(arrays).map(([option, name]) => `const ${option} = ${read(name)};`),
    `const { x, message } = ${task}(input.tensor${settings});`,
    "console.log(message);",
    "",
    `const output = ${literal(output)};`,
    `const { files } = await encode(${stored}, formatOfName(output));`,
    "await writeFile(output, files[0].bytes);",
  ].join("\n");
}
