// The package, built into a temporary folder in which "csalsa" names it.
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../../..", import.meta.url));
const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));

/** Each name that can be imported, with its file. */
export const subpaths = Object.entries(exports)
  .filter(([path]) => !path.endsWith(".json"))
  .map(([path, file]) => ({ name: `csalsa${path.slice(1)}`, file }));

export function buildPackage(...flags: string[]) {
  const folder = mkdtempSync(join(tmpdir(), "csalsa-package-"));
  const tsdown = [join(root, "node_modules/tsdown/dist/run.mjs"), "-F", "library", "-d", join(folder, "dist")];
  execFileSync(process.execPath, [...tsdown, ...flags], { cwd: root, stdio: "pipe" });
  copyFileSync(join(root, "package.json"), join(folder, "package.json"));
  symlinkSync(join(root, "node_modules"), join(folder, "node_modules"));
  return folder;
}
