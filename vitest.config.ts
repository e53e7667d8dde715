import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const packages = fileURLToPath(new URL("packages", import.meta.url));

/** These mock modules, watch globals or count on a fresh process. */
const ISOLATED = [
  "packages/kernels/test/{heap,family,threads}.test.ts",
  "packages/io/test/{limits,png,loading,pictures}.test.ts",
  "packages/core/test/interop.test.ts",
  "packages/imaging/test/task.test.ts",
];

export default defineConfig({
  resolve: {
    alias: [
      { find: /^@csalsa\/(\w+)$/, replacement: `${packages}/$1/src/index.ts` },
      { find: /^csalsa$/, replacement: `${packages}/csalsa/src/index.ts` },
      { find: /^csalsa\/(\w+)$/, replacement: `${packages}/csalsa/src/$1.ts` },
    ],
  },
  test: {
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Loading and warming the library anew for each file would take a third of the time.
    projects: [
      {
        extends: true,
        test: { name: "shared", include: ["packages/**/*.test.ts"], exclude: ISOLATED, isolate: false },
      },
      { extends: true, test: { name: "isolated", include: ISOLATED } },
    ],
  },
});
