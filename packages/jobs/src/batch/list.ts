// From the names on a command line to jobs with outputs of their own.
import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { InputError } from "@csalsa/core";
import { destinationOf } from "../files/paths.ts";
import { isFolder, sourceOf } from "../files/read.ts";
import { entriesOf, isDicom } from "../files/series.ts";
import type { Job, Request } from "../request/job.ts";
import { companionsOf } from "../task/companions.ts";

/** The extensions that are taken from a folder, and those under which their results are written. */
const written: Record<string, string | undefined> = {
  ...{ ".png": ".png", ".tif": ".tif", ".tiff": ".tiff", ".jpg": ".png", ".jpeg": ".png" },
  ...{ ".webp": ".webp", ".bmp": ".png", ".pgm": ".png", ".ppm": ".png", ".pnm": ".png" },
  ...{ ".npy": ".npy", ".npz": ".npy", ".mat": ".mat", ".cfl": ".cfl", ".nii": ".nii", ".nii.gz": ".nii.gz" },
  ...{ ".fits": ".tif", ".fit": ".tif", ".fts": ".tif", ".fits.gz": ".tif", ".mrc": ".tif", ".mrcs": ".tif" },
};
/** Beside pictures these are mostly what a program knows about them, so they are taken only if there is nothing else. */
const CONTAINERS = [".h5", ".hdf5"];

const extensionOf = (path: string): string => /(\.\w+(?=\.gz$))?\.[^.]*$/i.exec(basename(path).slice(1))?.[0] ?? "";

/** A kernel or mask among them is left out. A folder of DICOM files and no pictures is itself the one input. */
function picturesIn(folder: string, { settings }: Request): string[] {
  const companions = Object.values(companionsOf(settings)).map((name) => destinationOf(sourceOf(name).path));
  const entries = entriesOf(folder);
  const endingIn = (extensions: readonly string[]): string[] =>
    entries
      .filter((path) => extensions.includes(extensionOf(path).toLowerCase()))
      .filter((path) => !isFolder(path) && !(existsSync(path) && companions.includes(destinationOf(path))));
  const pictures = endingIn(Object.keys(written));
  const paths = pictures.length > 0 ? pictures : entries.some(isDicom) ? [folder] : endingIn(CONTAINERS);
  if (paths.length > 0) return paths;
  const extensions = [...Object.keys(written), ...CONTAINERS].join(", ");
  throw new InputError(`the folder ${folder} holds no file that ends in ${extensions}, and no DICOM file`);
}

/** A JPEG is compressed again only if a quality asks for it. NIfTI keeps the geometry of DICOM. */
function outputName(input: string, { settings }: Request, format?: string): string {
  const { path, variable, header } = sourceOf(input);
  const dicom = isFolder(path) || (!(extensionOf(path).toLowerCase() in written) && startsAsDicom(path));
  // The last number of an identifier such as 1.2.840.17 is no extension.
  const extension = isFolder(path) || (dicom && /^\.\d+$/.test(extensionOf(path))) ? "" : extensionOf(path);
  const stem =
    basename(resolve(path), extension) +
    (variable === undefined ? "" : `-${variable.replace(/^\//, "").replace(/[/\\]/g, "-")}`);
  if (format) return `${stem}.${format}`;
  if (settings.quality !== undefined && /^\.jpe?g$/i.test(extension)) return stem + extension.toLowerCase();
  return stem + (written[extension.toLowerCase()] ?? (header || dicom ? ".nii.gz" : ".npy"));
}

/** A file that cannot be read fails as its own job, and does not stop the others. */
function startsAsDicom(path: string): boolean {
  try {
    return isDicom(path);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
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
