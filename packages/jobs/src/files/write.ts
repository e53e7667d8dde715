import {
  closeSync,
  fchmodSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from "node:fs";
import { encode, type EncodeOptions, formatOfName, type PictureToWrite } from "@csalsa/io";
import { onFile } from "./faults.ts";
import { destinationOf, hiddenBeside, permitted } from "./paths.ts";
import { partnerOf } from "./read.ts";

/** The system writes less than 2 GiB a call. */
const LARGEST_WRITE = 2 ** 30;

export const DRAFT_ENDING = ".draft";

/** A file in the making. It lies beside its destination, since only a rename within one file system is atomic. */
export class Draft {
  private readonly destination: string;
  private readonly name: string;
  private readonly file: number;

  constructor(private readonly path: string) {
    this.destination = this.attempt(() => destinationOf(permitted(path)));
    this.name = hiddenBeside(this.destination, Math.random().toString(36).slice(2) + DRAFT_ENDING);
    this.file = this.attempt(() => openSync(permitted(this.name), "wx"));
  }

  write(bytes: Uint8Array, position: number): void {
    for (let done = 0; done < bytes.length;) {
      const length = Math.min(bytes.length - done, LARGEST_WRITE);
      done += this.attempt(() => writeSync(this.file, bytes, done, length, position + done));
    }
  }

  /** Puts the file in its place, with the permissions of the one that it replaces. */
  publish(): void {
    this.attempt(() => {
      const replaced = statSync(this.destination, { throwIfNoEntry: false });
      if (replaced) fchmodSync(this.file, replaced.mode);
      fsyncSync(this.file);
      renameSync(this.name, this.destination);
    });
  }

  /** Leaves nothing behind, unless the file was published. */
  close(): void {
    closeSync(this.file);
    rmSync(this.name, { force: true });
  }

  private attempt<T>(work: () => T): T {
    return onFile("write", this.path, work);
  }
}

/** Each file appears whole or not at all, and the first appears last. */
export function writeAtomically(
  files: readonly { readonly path: string; readonly contents: Uint8Array | string }[],
): void {
  const drafts: Draft[] = [];
  try {
    for (const { path, contents } of files) {
      drafts.unshift(new Draft(path));
      drafts[0].write(typeof contents === "string" ? Buffer.from(contents) : contents, 0);
    }
    for (const draft of drafts) draft.publish();
  } finally {
    for (const draft of drafts) draft.close();
  }
}

export function makeFolder(path: string): void {
  onFile("make the folder", path, () => mkdirSync(permitted(path), { recursive: true }));
}

/** Every file that writing a picture under this name makes. */
export function filesWritten(name: string): string[] {
  return formatOfName(name) === "cfl" ? [name, partnerOf(name)] : [name];
}

/** Writes in the format of the name's extension. Returns notes on what was scaled or clipped. */
export async function writePicture(
  name: string,
  picture: PictureToWrite,
  options: EncodeOptions = {},
): Promise<readonly string[]> {
  const styled: PictureToWrite = /\.ome\.tiff?$/i.test(name) ? { ...picture, hyperstack: "ome" } : picture;
  const { files, notes } = await encode(styled, formatOfName(name), options);
  writeAtomically(filesWritten(name).map((path, i) => ({ path, contents: files[i].bytes })));
  return notes;
}
