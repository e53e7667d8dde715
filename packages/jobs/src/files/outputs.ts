import { accessSync, constants, existsSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "@csalsa/core";
import { onFile } from "./faults.ts";
import { destinationOf } from "./paths.ts";
import { filesRead } from "./read.ts";
import { Draft } from "./write.ts";

/** The same for all the names of one file: hard links, symbolic links, another case. */
function identityOf(path: string): string | undefined {
  if (!existsSync(path)) return undefined;
  const { dev, ino } = statSync(path, { bigint: true });
  return `${dev}:${ino}`;
}

function checkedDestination(path: string): string {
  if (!existsSync(dirname(path))) {
    throw new InputError(`cannot write ${path}: there is no folder ${dirname(path)}. Make it first`);
  }
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats ? !stats.isFile() : /(^|[/\\])$/.test(path)) {
    const kind = stats && !stats.isDirectory() ? "a device or pipe" : "a folder";
    throw new InputError(`cannot write ${path}: it is ${kind}. Give the name of a file`);
  }
  if (stats) accessSync(path, constants.W_OK);
  return destinationOf(path);
}

/**
 * Throws unless every output can be written, none is an input under any name, and no two are one file.
 * `outputs` are paths (see `filesWritten`); `inputs` are names as `readPicture` takes them.
 */
export function checkOutputs(outputs: readonly string[], inputs: readonly string[]): void {
  const read = new Map([...new Set(inputs)].flatMap(filesRead).map((path) => [identityOf(path), path]));
  const written = new Map<string, string>();
  const folders = new Set<string>();
  for (const path of outputs) {
    onFile("write", path, () => {
      const identity = identityOf(path);
      if (identity && read.has(identity)) {
        throw new InputError(`writing ${path} would replace the input ${read.get(identity)}. Choose another name`);
      }
      const destination = checkedDestination(path);
      const rival = written.get(destination);
      if (rival) throw new InputError(`the outputs ${rival} and ${path} are one file. Give each a name of its own`);
      written.set(destination, path);
      if (folders.has(dirname(destination))) return;
      // Permissions do not tell about read-only mounts, quotas or network shares; a trial does.
      new Draft(path).close();
      folders.add(dirname(destination));
    });
  }
}
