// Parsing and compiling the library takes a new process longer than a small solve. Node 20 can keep the bytecode of a
// script but not of a module. So this plugin bundles the library as a script, and points the command's imports at it.
import { fileURLToPath } from "node:url";
import { setFlagsFromString } from "node:v8";
import { Rolldown } from "tsdown";
import { BYTECODE, run, SOURCE } from "../packages/cli/src/library/load.ts";

const pathOf = (file: string): string => fileURLToPath(new URL(`../packages/cli/src/library/${file}`, import.meta.url));
const [LIBRARY, PART] = ["\0library", "\0library/"];

type Library = Record<string, object> & { rehearse(): Promise<void> };

async function bundle(options: Rolldown.InputOptions): Promise<string> {
  const input = { ...options, input: pathOf("index.ts"), transform: { target: "node20" } };
  const { output } = await Rolldown.build({ ...input, output: { format: "cjs", strict: true }, write: false });
  return `(function (exports) {${output[0].code}\n})`;
}

/** What V8's baseline compiler takes up here, it would compile again at the first call in every process. */
async function rehearse(library: Library): Promise<void> {
  setFlagsFromString("--no-sparkplug");
  await library.rehearse().finally(() => setFlagsFromString("--sparkplug"));
}

export function precompileLibrary(options: Rolldown.InputOptions): Rolldown.Plugin {
  let library: Library;
  return {
    name: "precompile-library",
    async buildStart() {
      const source = await bundle(options);
      const { script, exports } = run(source);
      library = exports as Library;
      await rehearse(library);
      this.emitFile({ type: "asset", fileName: SOURCE, source });
      this.emitFile({ type: "asset", fileName: BYTECODE, source: script.createCachedData() });
    },
    resolveId: {
      order: "pre",
      handler(id) {
        const name = /^@csalsa\/(\w+)$/.exec(id)?.[1];
        if (id !== LIBRARY && !(name && name in library)) return undefined;
        return { id: name ? PART + name : id, moduleSideEffects: false };
      },
    },
    load(id) {
      if (id === LIBRARY) {
        return `import { loadLibrary } from ${JSON.stringify(pathOf("load.ts"))};
          export const library = loadLibrary(import.meta.url);`;
      }
      if (!id.startsWith(PART)) return undefined;
      const name = id.slice(PART.length);
      return `import { library } from ${JSON.stringify(LIBRARY)};
        export const { ${Object.keys(library[name])} } = library.${name};`;
    },
  };
}
