// Compiles each family in packages/kernels/assembly/<family>/index.ts, once per precision, into
// packages/kernels/src/generated/<family>.ts. Usage: node scripts/build-kernels.mjs [family…]
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { tsImport } from "tsx/esm/api";

const { spell, swapPrecisions } = await tsImport("../packages/kernels/src/spelling.ts", import.meta.url);

const root = fileURLToPath(new URL("../packages/kernels", import.meta.url));
const sources = join(root, "assembly");
const generated = join(root, "src", "generated");

const FLAGS = "-O3 --noAssert --runtime stub --enable simd --importMemory --maximumMemory 65536 --bindings raw";

async function compile(family, type) {
  const { default: asc } = await import("assemblyscript/asc");
  const files = {};
  const { error, stderr } = await asc.main([`${family}/index.ts`, "-o", "out.wasm", ...FLAGS.split(" ")], {
    readFile(name) {
      if (basename(name) === "precision.ts") return `export type Real = ${type};`;
      try {
        return readFileSync(resolve(sources, name), "utf8");
      } catch {
        return null;
      }
    },
    writeFile(name, contents) {
      files[basename(name)] = contents;
    },
  });
  if (error) throw new Error(`${family} (${type}):\n${stderr}`);
  return { binary: Buffer.from(files["out.wasm"]), declarations: files["out.d.ts"] };
}

/** Where the binary says that its memory is unshared; the loader flips that byte to run on threads. */
function sharedFlagOffset(binary) {
  const memoryImport = Buffer.from("\x03env\x06memory\x02\x01", "latin1");
  const at = binary.indexOf(memoryImport);
  if (at < 0) throw new Error("the module imports no memory");
  return at + memoryImport.length - 1;
}

/** Of all that the output depends on. It is the output's first line, so that an unchanged family is not compiled again. */
function stampOf() {
  const inputs = readdirSync(sources, { recursive: true }).filter((name) => name.endsWith(".ts"));
  const paths = [
    ...inputs.sort().map((name) => join(sources, name)),
    ...[fileURLToPath(import.meta.url), join(root, "src/spelling.ts")],
    fileURLToPath(import.meta.resolve("assemblyscript/package.json")),
  ];
  return `// ${paths.reduce((hash, path) => hash.update(readFileSync(path)), createHash("sha256")).digest("hex")}`;
}

async function build(family, stamp) {
  const target = join(generated, `${family}.ts`);
  if (existsSync(target) && readFileSync(target, "utf8").startsWith(stamp)) return;
  const [double, single] = [await compile(family, "f64"), await compile(family, "f32")];
  const signatures = [...double.declarations.matchAll(/export function (\w+\(.*;)/g)].map((match) => `  ${match[1]}`);
  const embed = ({ binary }) => `{ sharedFlag: ${sharedFlagOffset(binary)}, text: ${JSON.stringify(spell(binary))} }`;
  swapPrecisions(single.binary);
  const type = `${family[0].toUpperCase()}${family.slice(1)}Kernels`;
  const text = [
    stamp,
    `import type { Family } from "../family.ts";`,
    `export type ${type} = {\n${signatures.join("\n")}\n};`,
    `export const ${family}Kernels: Family<${type}> = {`,
    `  name: "${family}",\n  float64: ${embed(double)},\n  float32: ${embed(single)},\n};\n`,
  ].join("\n");
  writeFileSync(`${target}.partial`, text);
  renameSync(`${target}.partial`, target);
}

const folders = readdirSync(sources, { withFileTypes: true }).filter((entry) => entry.isDirectory());
const stamp = stampOf();
mkdirSync(generated, { recursive: true });
for (const family of process.argv.length > 2 ? process.argv.slice(2) : folders.map(({ name }) => name)) {
  await build(family, stamp);
}
