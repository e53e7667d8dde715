import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";

const root = fileURLToPath(new URL("../../..", import.meta.url));

/** Runs the check on packages that are given as their files' texts. */
function check(packages: Record<string, Record<string, string>>) {
  const folder = mkdtempSync(join(tmpdir(), "csalsa-circles-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, files] of Object.entries(packages)) {
    for (const [file, text] of Object.entries(files)) {
      const path = join(folder, name, "src", file);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text);
    }
  }
  return spawnSync(process.execPath, [join(root, "scripts/check-circles.mjs"), folder], { encoding: "utf8" });
}

const uses = (...paths: string[]) => paths.map((path, i) => `import { x${i} } from "${path}";`).join("\n");

test("a circle among folders is refused by name", () => {
  const { status, stderr } = check({
    kinds: {
      "a/one.ts": 'import type { T } from "../b/two.ts";',
      "b/two.ts": 'export * from "../c/three.ts";',
      "c/three.ts": 'const load = () => import("../a/other.ts");',
      "a/other.ts": "",
    },
    loose: { "one.ts": uses("./a/two.ts"), "a/two.ts": uses("../three.ts", "../one.ts"), "three.ts": "" },
    nested: { "a/b/one.ts": uses("../c/deep/two.ts"), "a/c/deep/two.ts": "", "a/c/three.ts": uses("../b/one.ts") },
    parent: { "a/one.ts": uses("./b/two.ts"), "a/b/two.ts": uses("../three.ts"), "a/three.ts": "" },
    upward: { "index.ts": uses("./a/one.ts"), "a/one.ts": uses("..") },
  });
  expect(status).toBe(1);
  expect(stderr.match(/.* has a circle.*/g)).toEqual([
    "kinds/src has a circle: a/ → b/ → c/ → a/",
    "loose/src has a circle: a/ → *.ts → a/",
    "nested/src has a circle: a/b/ → a/c/ → a/b/",
    "parent/src has a circle: a/b/ → a/*.ts → a/b/",
    "upward/src has a circle: a/ → index.ts → a/",
  ]);
  expect(stderr).toContain("c/three.ts imports a/other.ts");
});

test("index.ts and entry points stand above the folders that use the loose files", () => {
  const { status, stderr } = check({
    sound: {
      "index.ts": uses("./a/one.ts", "./shared.ts"),
      "main.ts": uses("./a/one.ts"),
      "shared.ts": '// import "./a/one.ts";',
      "a/one.ts": uses("../shared.ts", "./two.ts"),
      "a/two.ts": uses("./one.ts"),
    },
  });
  expect([status, stderr]).toEqual([0, ""]);
});

test("the check is part of linting", () => {
  const { scripts } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  expect(scripts.lint.split(" && ")).toContain("node scripts/check-circles.mjs");
});
