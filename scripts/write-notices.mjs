// Gathers the licences of the code that is bundled into dist: fp-ts, io-ts and the codecs of pictures and of HDF5
// everywhere, commander in the command, and the others in the playground.
import { existsSync, readdirSync, readFileSync, realpathSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
// Of @jsquash/webp only the codec is bundled, which needs none of its dependencies and has a licence of its own.
const WEBP = "@jsquash/webp";
const BUNDLED = [
  "fp-ts",
  "io-ts",
  "commander",
  "uplot",
  "pako",
  "papaparse",
  "@cornerstonejs/codec-libjpeg-turbo-8bit",
  "@cornerstonejs/codec-charls",
  "@cornerstonejs/codec-openjpeg",
  "h5wasm",
  WEBP,
];
const JPEG =
  "The JPEG codec is libjpeg-turbo. This software is based in part on the work of the Independent JPEG Group.";
const HDF5 =
  "h5wasm is by the National Institute of Standards and Technology. We pack its binary apart and bound its heap.";
// The packages of these codecs do not hold the licences of the libraries that they were compiled from.
const COMPILED = ["charls", "openjpeg"].map((name) =>
  readFileSync(join(root, `scripts/licences/${name}.txt`), "utf8").trim(),
);

/** The notices of a package and of all that it depends on. */
function noticesOf(name, dependant) {
  const places = createRequire(join(dependant, "package.json")).resolve.paths(name);
  const folder = realpathSync(places.map((place) => join(place, name)).find(existsSync));
  const { version, license, dependencies = {} } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const files = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  if (name === WEBP) files.push("codec/LICENSE.codec.md");
  const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
  return [
    [`# ${name} ${version}, ${license}`, ...texts].join("\n\n"),
    ...Object.keys(name === WEBP ? {} : dependencies).flatMap((each) => noticesOf(each, folder)),
  ];
}

const text = `${[...new Set(BUNDLED.flatMap((name) => noticesOf(name, root))), JPEG, HDF5, ...COMPILED].join("\n\n")}\n`;
for (const folder of ["dist", "dist/playground"]) writeFileSync(join(root, folder, "NOTICES.txt"), text);
