import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import ts from "typescript";
import { build } from "vite";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { buildPackage, subpaths } from "./built.ts";
import promised from "./public-names.json";

let folder;
beforeAll(() => void (folder = buildPackage()));
afterAll(() => rmSync(folder, { recursive: true }));

const node = (...words) => execFileSync(process.execPath, words, { cwd: folder, encoding: "utf8" });

describe("importing", () => {
  const watcher = fileURLToPath(new URL("watch-import.mjs", import.meta.url));
  const effectsOf = (url) => JSON.parse(node(watcher, url));

  test.each(subpaths)("$name starts nothing and touches no global", ({ file }) => {
    expect(effectsOf(pathToFileURL(join(folder, file)).href)).toEqual([]);
  });

  test("the watcher notices a module that does", () => {
    const code = `globalThis.a = Array.prototype.b = 1; setTimeout(() => {}); process.on("SIGINT", () => {});
      new WebAssembly.Memory({ initial: 1 });`;
    expect(effectsOf(`data:text/javascript,${encodeURIComponent(code)}`)).toEqual(
      expect.arrayContaining([
        "globalThis.a",
        "globalThis.Array.prototype.b",
        "Timeout",
        "listeners of SIGINT",
        "WebAssembly.Memory",
      ]),
    );
  });

  /** The chunks and the other packages that importing a file loads. */
  function loadedBy(path, loaded = new Set()) {
    if (loaded.has(path)) return loaded;
    loaded.add(path);
    for (const { moduleSpecifier } of parse(path).statements) {
      const name = moduleSpecifier?.text;
      if (name?.startsWith(".")) loadedBy(join(dirname(path), name), loaded);
      else if (name) loaded.add(name);
    }
    return loaded;
  }

  test.each(subpaths)("$name loads no package that it does not need", ({ name, file }) => {
    const loaded = [...loadedBy(join(folder, file))];
    expect(loaded.filter((each) => !each.startsWith(folder))).toEqual(name === "csalsa/testing" ? ["fast-check"] : []);
    const code = loaded.filter((each) => each.startsWith(folder)).map((path) => readFileSync(path, "utf8"));
    expect(code.some((text) => /#region .*io-ts/.test(text))).toBe(false);
    expect(code.some((text) => text.includes("#region packages/io/"))).toBe(name === "csalsa/io");
    expect(code.some((text) => text.includes("#region packages/problems/"))).toBe(name === "csalsa/io");
    expect(code.some((text) => /#region .*(libjpeg|io\/codecs)/.test(text))).toBe(false);
  });
});

const parse = (path) => ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true);

describe("the declarations", () => {
  test("export the promised names, and no others", () => {
    const pathOf = (file) => join(folder, file.replace(/js$/, "d.ts"));
    const program = ts.createProgram(
      subpaths.map(({ file }) => pathOf(file)),
      { noLib: true, types: [] },
    );
    const checker = program.getTypeChecker();
    const namesIn = (file) =>
      checker
        .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(pathOf(file))))
        .map(({ name }) => name);
    const found = Object.fromEntries(subpaths.map(({ name, file }) => [name, namesIn(file).sort()]));

    // The list of "csalsa" holds only what it adds to these parts.
    const ofParts = ["core", "operators", "prox", "solvers", "imaging"].flatMap((part) => promised[`csalsa/${part}`]);
    expect(found).toEqual({ ...promised, csalsa: [...promised.csalsa, ...ofParts].sort() });
  });

  test("hold no `any`, and nothing of the kernels or the planner", () => {
    const faults = [];
    const visit = (each) => {
      const internal =
        ts.isIdentifier(each) && /^(Heap|PlanWorkspace|Atom|ProxAtom|Product|Derivation)$/.test(each.text);
      if (internal || each.kind === ts.SyntaxKind.AnyKeyword) faults.push(each.parent.getText());
      ts.forEachChild(each, visit);
    };
    const names = readdirSync(join(folder, "dist")).filter((name) => name.endsWith(".d.ts"));
    for (const name of names) visit(parse(join(folder, "dist", name)));
    expect(names.length).toBeGreaterThanOrEqual(subpaths.length);
    expect(faults).toEqual([]);
  });
});

test("the main functions are there at run time", () => {
  const kinds = JSON.parse(
    node(
      "--input-type=module",
      "-e",
      `console.log(JSON.stringify(Object.entries(await import("csalsa")).map(([k, v]) => [k, typeof v])))`,
    ),
  );
  const algebra = ["compose", "mask", "fft", "haarSynthesis", "inverseOfIPlusGramian", "defineOperator", "defineProx"];
  for (const name of [...algebra, "explain", "checkConvergence", "solve"])
    expect(kinds).toContainEqual([name, "function"]);
});

describe("bundled for browsers", () => {
  async function gzippedBytes(code) {
    const input = join(folder, "entry.js");
    writeFileSync(input, code);
    const rolldownOptions = { input, preserveEntrySignatures: "strict", output: { minify: true } };
    const { output } = await build({
      configFile: false,
      root: folder,
      logLevel: "error",
      build: { write: false, rolldownOptions },
    });
    expect(output).toHaveLength(1);
    expect(output[0].exports).toContain("solve");
    return gzipSync(output[0].code).length;
  }

  test("the algebra with a solver is under 80 kB gzipped", async ({ annotate }) => {
    const names =
      "solve, minimize, term, realSpace, compose, mask, fft, haarSynthesis, convolution, gradient, l1, l21, l2Ball";
    const some = await gzippedBytes(`export { ${names} } from "csalsa";`);
    const parts = ["core", "operators", "prox", "solvers"];
    const all = await gzippedBytes(parts.map((part) => `export * from "csalsa/${part}";`).join("\n"));
    await annotate(`${some} bytes; all of ${parts.join(", ")}: ${all} bytes`);
    expect(some).toBeLessThan(80_000);
    expect(some).toBeLessThan(all);
  });
});
