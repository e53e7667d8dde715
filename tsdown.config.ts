import { defineConfig, type UserConfig } from "tsdown";
import { embedJpegCodec, JPEG_CODEC } from "./scripts/embed-jpeg-codec.ts";
import { precompileLibrary } from "./scripts/precompile-library.ts";

const parts = ["index", "core", "operators", "prox", "solvers", "imaging", "io", "testing", "kissfft"];

const bundled = ["fp-ts", "io-ts", "commander", "@jsquash/webp", JPEG_CODEC];

/**
 * In Node, fp-ts and io-ts are CommonJS, which loads slowly and does not tree-shake. So the few functions in use are
 * bundled from their ES modules. Declarations still import fp-ts, so that our `Option` is the user's.
 * commander is bundled too, because finding and loading its files would add an eighth to the start-up.
 */
const shared = {
  format: "esm",
  logLevel: "warn",
  checks: { pluginTimings: false },
  deps: {
    alwaysBundle: (id, importer) => bundled.some((name) => id.startsWith(name)) && !importer?.endsWith(".d.ts"),
    onlyBundle: bundled,
  },
  inputOptions: { resolve: { alias: { "fp-ts/lib": "fp-ts/es6", "io-ts$": "io-ts/es6/index.js" } } },
} satisfies UserConfig;

export default defineConfig([
  {
    name: "library",
    entry: Object.fromEntries(parts.map((part) => [part, `packages/csalsa/src/${part}.ts`])),
    ...shared,
    plugins: [embedJpegCodec],
    platform: "neutral",
    target: "es2022",
    dts: true,
  },
  // The command is bundled apart, so that nothing of Node reaches the chunks that browsers load.
  {
    name: "cli",
    entry: { cli: "packages/cli/src/main.ts", "cli-thread": "packages/jobs/src/batch/thread.ts" },
    outputOptions: { chunkFileNames: "cli-[name]-[hash].js" },
    ...shared,
    plugins: [embedJpegCodec, precompileLibrary(shared.inputOptions)],
    platform: "node",
    fixedExtension: false,
    target: "node20",
    dts: false,
  },
]);
