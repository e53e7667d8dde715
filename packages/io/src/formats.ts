import { InputError } from "@csalsa/core";
import type { OutputFormat } from "./picture/picture.ts";

const extensions = new Map<string, OutputFormat>([
  [".png", "png"],
  [".tif", "tiff"],
  [".tiff", "tiff"],
  [".npy", "npy"],
  [".mat", "mat"],
  [".cfl", "cfl"],
]);

export const outputFormats: readonly OutputFormat[] = [...new Set(extensions.values())];

/** The extension in lower case, with its dot; empty if there is none. */
export function extensionOf(name: string): string {
  return /\.[^./\\]*$/.exec(name)?.[0].toLowerCase() ?? "";
}

/** The format to write under a file name, by its extension in any case. */
export function formatOfName(name: string): OutputFormat {
  const format = extensions.get(extensionOf(name));
  if (format) return format;
  const cause = extensionOf(name) ? `csalsa does not write ${extensionOf(name)} files` : "the name has no extension";
  throw new InputError(`${name}: ${cause}. End the name with one of ${[...extensions.keys()].join(", ")}`);
}
