// The package's own build, into this folder. The benchmark is one more entry, so it runs on the package's chunks.
import { fileURLToPath } from "node:url";
import { defineConfig } from "tsdown";
import builds from "../../tsdown.config.ts";

const [library, command] = builds;
const here = { cwd: fileURLToPath(new URL("../..", import.meta.url)), outDir: "packages/bench/dist", dts: false };
const entry = { ...library.entry, bench: "packages/bench/src/main.ts", probe: "packages/bench/src/memory-probe.ts" };

export default defineConfig([
  { ...library, ...here, entry, deps: { neverBundle: [/^node:/, "commander", "prettier"] } },
  { ...command, ...here },
]);
