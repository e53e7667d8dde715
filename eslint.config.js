import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

/** A package may import only from earlier layers. */
const layers = [
  ["kernels"],
  ["core"],
  ["operators", "prox", "io"],
  ["solvers"],
  ["imaging", "testing"],
  ["problems", "paper"],
  ["csalsa"],
  ["jobs"],
  ["cli", "examples", "playground", "bench"],
];
const nodeOnly = ["jobs", "cli", "examples", "bench"];

const importRules = layers.flatMap((layer, depth) =>
  layer.map((name) => {
    const later = layers.slice(depth).flat();
    const facade = later.includes("csalsa") ? ["csalsa", "csalsa/*"].map((path) => `/${path}`) : [];
    const patterns = [
      {
        group: [...later.map((other) => `@csalsa/${other}`), ...facade],
        message: "Imports point down the layers in eslint.config.js.",
      },
      { regex: `^(\\.\\./)+(${layers.flat().join("|")})/src`, message: "Import another package by its name." },
      ...(nodeOnly.includes(name) ? [] : [{ group: ["node:*"], message: "This package runs in browsers too." }]),
    ];
    return {
      files: [`packages/${name}/src/**/*.ts`],
      ignores: ["**/*.test.ts"],
      rules: { "no-restricted-imports": ["error", { patterns }] },
    };
  }),
);

/** AssemblyScript is TypeScript but for decorators on functions, which are blanked for the parser. */
const assemblyScript = {
  preprocess: (text) => [text.replaceAll("@inline", "       ")],
  postprocess: (messages) => messages.flat(),
};

export default defineConfig(
  { ignores: ["**/dist", "**/generated", "docs/api", ".scratch", "packages/io/codecs/*.js"] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ["packages/*/src/**/*.ts"], rules: { "@typescript-eslint/explicit-module-boundary-types": "error" } },
  importRules,
  {
    files: ["packages/kernels/assembly/**/*.ts"],
    processor: assemblyScript,
    // Every task kernel takes the same leading parameters, used or not.
    rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }] },
  },
);
