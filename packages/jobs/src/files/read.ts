import { existsSync, statSync } from "node:fs";
import { basename } from "node:path";
import { InputError } from "@csalsa/core";
import { decode, decodeSeries, type Picture, type SeriesFile } from "@csalsa/io";
import { readBytes } from "./bytes.ts";
import { dicomFilesIn } from "./series.ts";

export { readAt, readBytes, withOpenFile } from "./bytes.ts";

/** The files behind a name such as `scan.mat:kspace`, `scan.cfl` or `folder:3`. */
export interface Source {
  readonly path: string;
  readonly variable?: string;
  /** The `.hdr` of a BART or NIfTI pair. */
  readonly header?: string;
}

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** The other file of a pair, in the same case. */
export function partnerOf(path: string, ofHeader = "cfl"): string {
  const partner = /hdr$/i.test(path) ? ofHeader : "hdr";
  return path.slice(0, -3) + (/[A-Z]{3}$/.test(path) ? partner.toUpperCase() : partner);
}

/** A file that exists under the very name wins over any other reading of it. */
export function sourceOf(name: string): Source {
  if (/\.cfl$/i.test(name) || (/\.img$/i.test(name) && existsSync(partnerOf(name)))) {
    return { path: name, header: partnerOf(name) };
  }
  const data = /\.hdr$/i.test(name) && ["cfl", "img"].map((ending) => partnerOf(name, ending)).find(existsSync);
  if (data) return { path: data, header: name };
  if (existsSync(name)) return { path: name };
  if (existsSync(`${name}.cfl`)) return sourceOf(`${name}.cfl`);
  // Both a path and the name of a dataset may hold colons and slashes.
  const colon = [...name.matchAll(/:(?=.)/g)].findLast(({ index }) => existsSync(name.slice(0, index)))?.index;
  return colon ? { path: name.slice(0, colon), variable: name.slice(colon + 1) } : { path: name };
}

/** Every file that reading this name touches. */
export function filesRead(name: string): string[] {
  const { path, header } = sourceOf(name);
  return header ? [path, header] : isFolder(path) ? dicomFilesIn(path) : [path];
}

function* contentsOf(folder: string): Generator<SeriesFile> {
  const paths = dicomFilesIn(folder);
  if (paths.length === 0)
    throw new InputError("it is a folder, and holds no DICOM files. Name a file, or the folder of a series");
  for (const path of paths) yield { name: basename(path), bytes: readBytes(path) };
}

/**
 * Reads any format that csalsa knows. `file.mat:name` picks a variable, a `.cfl` brings its `.hdr`, and a folder is a
 * DICOM series.
 */
export async function readPicture(name: string): Promise<Picture> {
  const { path, variable, header } = sourceOf(name);
  if (isFolder(path)) return decodeSeries(contentsOf(path), { name: path, variable });
  return decode(readBytes(path), { name: path, variable, header: header ? readBytes(header) : undefined });
}
