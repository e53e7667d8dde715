// Makes one ES module of each WebAssembly codec and its loader, in packages/io/codecs. As published, a loader fetches
// its binary or reads it with Node's fs, which would each need help from a user's bundler, and some define globals.
import { readFileSync, writeFileSync } from "node:fs";
import { runInNewContext } from "node:vm";
import { deflateSync } from "node:zlib";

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
const cornerstone = [
  [/var ENVIRONMENT_IS_NODE=[^;]+;/, "var ENVIRONMENT_IS_NODE=false;"],
  [/require\("\w+"\)/g, "undefined"],
  [/if ?\(typeof exports ?===? ?['"]object['"][^]*$/, ""],
];
/** h5wasm has its binary in its loader, as a string with one character a byte. */
const INLINE_BINARY = /binaryDecode\(('[^]*?')\)\}(?=function getBinarySync)/;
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
    edits: cornerstone,
  },
  "jpeg-ls-decoder": {
    path: "@cornerstonejs/codec-charls/dist/charlswasm_decode",
    factory: "CharLSWASM",
    edits: cornerstone,
  },
  "jpeg-2000-decoder": {
    path: "@cornerstonejs/codec-openjpeg/dist/openjpegwasm_decode",
    factory: "OpenJPEGWASM",
    edits: cornerstone,
  },
  hdf5: {
    path: "h5wasm/dist/esm/hdf5_util",
    factory: "Module",
    edits: [
      [INLINE_BINARY, "undefined}"],
      [/export default Module;/, ""],
      [/import\.meta\.url/, '""'],
      // The library inflates a chunk to its end, however long that is, so its heap is what sets the bound.
      [/var getHeapMax=\(\)=>2147483648;/, "var getHeapMax=()=>Math.min(Module.heapLimit??Infinity,2147483648);"],
    ],
  },
};

/** Bundlers warn of chunks above a megabyte. */
const PART_BYTES = 2 ** 19;

const write = (name, code) => writeFileSync(new URL(`../packages/io/codecs/${name}.js`, import.meta.url), code);

/** The code of `unpack` for a large binary, which is deflated to a third and cut into modules of its own. */
function packed(name, binary) {
  const deflated = deflateSync(binary);
  const imports = Array.from({ length: Math.ceil(deflated.length / PART_BYTES) }, (_, i) => {
    write(`${name}-${i}`, `export default "${deflated.toString("base64", i * PART_BYTES, (i + 1) * PART_BYTES)}";`);
    return `import("./${name}-${i}.js")`;
  });
  return `import { concatenate, latin1Bytes } from "../src/binary/bytes.ts";
    import { inflate } from "../src/binary/zlib.ts";
    export async function unpack() {
      const parts = (await Promise.all([${imports}])).map((part) => latin1Bytes(atob(part.default)));
      return inflate(concatenate(parts), { format: "WebAssembly", length: ${binary.length} });
    }`;
}

for (const [name, { path, factory, edits, more = "" }] of Object.entries(codecs)) {
  let loader = readFileSync(new URL(`${path}.js`, modules), "utf8");
  const inline = INLINE_BINARY.exec(loader)?.[1];
  for (const [pattern, replacement] of edits) {
    if (loader.search(pattern) < 0) throw new Error(`${path}.js no longer holds ${pattern}`);
    loader = loader.replace(pattern, replacement);
  }
  const binary = inline
    ? packed(name, Buffer.from(runInNewContext(inline), "latin1"))
    : `export const binary = "${readFileSync(new URL(`${path}.wasm`, modules), "base64")}";`;
  write(name, `${loader}\nexport const start = ${factory};\n${binary}\n${more}`);
}
