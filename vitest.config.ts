import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const packages = fileURLToPath(new URL("packages", import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^@csalsa\/(\w+)$/, replacement: `${packages}/$1/src/index.ts` },
      { find: /^csalsa$/, replacement: `${packages}/csalsa/src/index.ts` },
      { find: /^csalsa\/(\w+)$/, replacement: `${packages}/csalsa/src/$1.ts` },
    ],
  },
  test: { include: ["packages/**/*.test.ts"], maxWorkers: "100%", testTimeout: 120_000, hookTimeout: 120_000 },
});
