// Makes one ES module of each WebAssembly codec and its loader, in packages/io/codecs. As published, a loader fetches
// its binary or reads it with Node's fs, which would each need help from a user's bundler, and some define globals.
import { readFileSync, writeFileSync } from "node:fs";

const modules = new URL("../node_modules/", import.meta.url);

const webp = {
  factory: "Module",
  edits: [
    [/export default Module;/, ""],
    [/new URL\("\w+\.wasm",import\.meta\.url\)\.href/, '""'],
    [/const isServiceWorker=.*?(?=var moduleOverrides)/, ""],
    [/import\.meta\.url/, '""'],
    // The codec looks up the classes of its results by name, and Node has no ImageData.
    [
      /function emval_get_global\(\)\{/,
      "$&return{Uint8Array,Uint8ClampedArray,ImageData:class{constructor(data){this.data=data}}};",
    ],
  ],
};
const codecs = {
  "webp-decoder": { path: "@jsquash/webp/codec/dec/webp_dec", ...webp },
  "webp-encoder": {
    path: "@jsquash/webp/codec/enc/webp_enc",
    ...webp,
    more: 'export { defaultOptions } from "@jsquash/webp/meta.js";',
  },
  "jpeg-encoder": {
    path: "@cornerstonejs/codec-libjpeg-turbo-8bit/dist/libjpegturbowasm",
    factory: "libjpegturbowasm",
    edits: [
      [/var ENVIRONMENT_IS_NODE=[^;]+;/, "var ENVIRONMENT_IS_NODE=false;"],
      [/require\("\w+"\)/g, "undefined"],
      [/if ?\(typeof exports ?===? ?['"]object['"][^]*$/, ""],
    ],
  },
};

for (const [name, { path, factory, edits, more = "" }] of Object.entries(codecs)) {
  let loader = readFileSync(new URL(`${path}.js`, modules), "utf8");
  for (const [pattern, replacement] of edits) {
    if (loader.search(pattern) < 0) throw new Error(`${path}.js no longer holds ${pattern}`);
    loader = loader.replace(pattern, replacement);
  }
  const binary = readFileSync(new URL(`${path}.wasm`, modules), "base64");
  const code = `${loader}\nexport const start = ${factory};\nexport const binary = "${binary}";\n${more}`;
  writeFileSync(new URL(`../packages/io/codecs/${name}.js`, import.meta.url), code);
}
