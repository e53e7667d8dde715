// A folder of DICOM files, which is one input.
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { dicomStartBytes, looksLikeDicom } from "@csalsa/io";
import { readAt, withOpenFile } from "./bytes.ts";
import { onFile } from "./faults.ts";
import { permitted } from "./paths.ts";

/** Sorted by code point, which is the same on every machine of a sharded run. Hidden ones are left out. */
export function entriesOf(folder: string): string[] {
  const names = onFile("read", folder, () => readdirSync(permitted(folder)));
  return names
    .filter((name) => !name.startsWith("."))
    .sort()
    .map((name) => join(folder, name));
}

/** By its content, since scanners give any name. One that is named as DICOM is taken even if damaged, to be refused. */
export function isDicom(path: string): boolean {
  if (!onFile("read", path, () => statSync(path, { throwIfNoEntry: false }))?.isFile()) return false;
  const start = new Uint8Array(dicomStartBytes);
  return (
    /\.(dcm|ima)$/i.test(path) ||
    looksLikeDicom(
      start.subarray(
        0,
        withOpenFile(path, (file) => readAt(file, start, 0)),
      ),
    )
  );
}

export const dicomFilesIn = (folder: string): string[] => entriesOf(folder).filter(isDicom);
