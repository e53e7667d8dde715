// From the names on a command line to jobs with outputs of their own.
import { existsSync, readdirSync } from "node:fs";
import { basename, extname, join } from "node:path";
import { InputError } from "@csalsa/core";
import { onFile } from "../files/faults.ts";
import { destinationOf } from "../files/paths.ts";
import { isFolder, sourceOf } from "../files/read.ts";
import type { Job, Request } from "../request/job.ts";
import { companionsOf } from "../task/companions.ts";

/** The extensions that are taken from a folder, and those under which their results are written. */
const written: Record<string, string> = {
  ...{ ".png": ".png", ".tif": ".tif", ".tiff": ".tiff", ".jpg": ".png", ".jpeg": ".png" },
  ...{ ".webp": ".webp", ".bmp": ".png", ".pgm": ".png", ".ppm": ".png", ".pnm": ".png" },
  ...{ ".npy": ".npy", ".npz": ".npy", ".mat": ".mat", ".cfl": ".cfl" },
};

/** Sorted by code point, which is the same on every machine of a sharded run. A kernel or mask among them is left out. */
function picturesIn(folder: string, { settings }: Request): string[] {
  const companions = Object.values(companionsOf(settings)).map((name) => destinationOf(sourceOf(name).path));
  const paths = onFile("read", folder, () => readdirSync(folder))
    .filter((name) => !name.startsWith(".") && extname(name).toLowerCase() in written)
    .sort()
    .map((name) => join(folder, name))
    .filter((path) => !isFolder(path) && !(existsSync(path) && companions.includes(destinationOf(path))));
  if (paths.length > 0) return paths;
  throw new InputError(`the folder ${folder} holds no file that ends in ${Object.keys(written).join(", ")}`);
}

/** A JPEG is compressed again only if a quality asks for it. */
function outputName(input: string, { settings }: Request, format?: string): string {
  const { path, variable } = sourceOf(input);
  const extension = extname(path);
  const stem = basename(path, extension) + (variable === undefined ? "" : `-${variable.replace(/[/\\]/g, "-")}`);
  if (!format && settings.quality !== undefined && /^\.jpe?g$/i.test(extension)) return stem + extension.toLowerCase();
  return stem + (format ? `.${format}` : (written[extension.toLowerCase()] ?? ".npy"));
}

/** A job for each file, and for each picture in each folder. Throws if two would share an output. */
export function jobsFor(request: Request, names: readonly string[], folder: string, format?: string): Job[] {
  const inputs = names.flatMap((name) => (isFolder(name) ? picturesIn(name, request) : [name]));
  const taken = new Map<string, string>();
  return inputs.map((input) => {
    const output = join(folder, outputName(input, request, format));
    // Many file systems tell neither cases nor forms of accents apart.
    const name = output.normalize().toLowerCase();
    if (taken.has(name)) {
      throw new InputError(
        `writing ${output} would serve both ${taken.get(name)} and ${input}. Rename one, or run them apart`,
      );
    }
    taken.set(name, input);
    return { ...request, input, output };
  });
}
