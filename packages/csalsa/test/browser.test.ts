import { once } from "node:events";
import { rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as esbuild from "esbuild";
import { chromium } from "playwright-core";
import * as vite from "vite";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { fixture, instrument, pattern, read } from "../../io/test/files.ts";
import { executablePath } from "../../playground/test/installation.ts";
import { buildPackage } from "./built.ts";

let folder;
let browser;
beforeAll(async () => {
  folder = buildPackage("--no-dts");
  writeFileSync(join(folder, "entry.js"), 'import * as io from "csalsa/io";\nglobalThis.io = io;');
  browser = await chromium.launch({ executablePath });
});
afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/** Each gives its files by name, and what it warned of. */
const bundlers = {
  async esbuild() {
    const options = { bundle: true, splitting: true, format: "esm", write: false, outdir: "/" } as const;
    const { outputFiles, warnings } = await esbuild.build({ ...options, entryPoints: [join(folder, "entry.js")] });
    return { files: new Map(outputFiles.map(({ path, text }) => [path, text])), warnings };
  },
  async Vite() {
    const warnings = [];
    const warn = (message) => void warnings.push(message);
    const { output } = await vite.build({
      configFile: false,
      root: folder,
      logLevel: "warn",
      customLogger: { ...vite.createLogger("warn"), warn, warnOnce: warn },
      build: {
        write: false,
        chunkSizeWarningLimit: 1000,
        rolldownOptions: {
          input: join(folder, "entry.js"),
          output: { entryFileNames: "entry.js" },
          checks: { pluginTimings: false },
        },
      },
    });
    return { files: new Map(output.map(({ fileName, code }) => [`/${fileName}`, code])), warnings };
  },
};

/** A page that has loaded the bundle. */
async function pageWith(files) {
  const server = createServer(({ url }, response) => {
    const type = files.has(url) ? "text/javascript" : "text/html";
    response.writeHead(200, { "Content-Type": `${type}; charset=utf-8` });
    response.end(files.get(url) ?? '<script type="module" src="/entry.js"></script>');
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const page = await browser.newPage();
  onTestFinished(() => page.close().then(() => void server.close()));
  await page.goto(`http://127.0.0.1:${server.address().port}/`);
  return page;
}

const pillowValues = async () => [...(await read("progressive.npy")).tensor.data];

test.each(Object.keys(bundlers))("csalsa/io, bundled by %s without externals, runs in a browser", async (name) => {
  const { files, warnings } = await bundlers[name]();
  expect(warnings).toEqual([]);
  const page = await pageWith(files);
  const valuesOf = (bytes, format?) =>
    page.evaluate(
      async ([bytes, format]) => {
        const { decode, encode } = globalThis.io;
        let picture = await decode(Uint8Array.from(bytes));
        if (format) picture = await decode((await encode(picture, format)).files[0].bytes);
        return [...picture.tensor.data];
      },
      [[...bytes], format],
    );

  expect(await valuesOf(fixture("progressive.jpg"))).toEqual(await pillowValues());
  expect(await valuesOf(fixture("interlaced.png"), "png")).toEqual([...pattern([3, 5, 7], 65536).data]);
  expect(await valuesOf(fixture("tiles.tif"), "tiff")).toEqual([...pattern([2, 18, 20], 65536).data]);
  expect(await valuesOf(Buffer.from("1;2,5\n3;4"), "mat")).toEqual([1, 2.5, 3, 4]);
  expect(await valuesOf(fixture("alpha.webp"), "webp")).toEqual([...pattern([3, 5, 7]).data]);
  expect(await valuesOf(Buffer.from("P2 2 1 255 90 90"), "jpeg")).toEqual([90, 90]);
  expect(await valuesOf(instrument("colour-jpeg-2000.dcm"), "nifti-gz")).toEqual([...pattern([3, 6, 8]).data]);
  expect(await valuesOf(instrument("colour-jpeg-ls.dcm"))).toEqual([...pattern([3, 6, 8]).data]);
  expect(await valuesOf(instrument("exchange.h5"))).toEqual([...pattern([6, 2, 5]).data]);
  const problem = '{ "version": 1, "unknown": { "shape": [2, 3] }, "minimize": [{ "prox": "l1" }] }';
  const shape = page.evaluate(async (text) => (await globalThis.io.readProblem(text)).problem.domain.shape, problem);
  expect(await shape).toEqual([2, 3]);
});

test("the codecs of the package run in Node too", async () => {
  const { decode, encode } = await import(pathToFileURL(join(folder, "dist/io.js")).href);
  expect([...(await decode(fixture("progressive.jpg"))).tensor.data]).toEqual(await pillowValues());
  for (const format of ["jpeg", "webp"]) {
    const { files } = await encode(await decode(Buffer.from("P3 1 1 255 90 90 90")), format);
    expect([...(await decode(files[0].bytes)).tensor.data]).toEqual([90, 90, 90]);
  }
});
