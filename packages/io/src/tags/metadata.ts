import { hasSignature } from "../binary/bytes.ts";
import { unlessDamaged } from "../guards/faults.ts";
import { upright } from "../picture/orientation.ts";
import type { Metadata, Picture } from "../picture/picture.ts";
import { Directory, Tag, TiffFile } from "./directory.ts";
import { transferOfProfile } from "./profile.ts";

/** `unit` counts as in JFIF: 1 for inches, 2 for centimetres. With any other the numbers are a mere ratio. */
export function perInch(unit: number, ...densities: number[]): number[] {
  const resolution = densities.map((density) => density * [0, 1, 2.54][unit]);
  return resolution.every((density) => density > 0 && density < Infinity) ? resolution : [];
}

export function metadataIn(tags: Directory): Metadata {
  const number = (tag: number, fallback = 0): number => unlessDamaged(() => tags.number(tag)) ?? fallback;
  const resolution = perInch(number(Tag.resolutionUnit, 2) - 1, number(Tag.yResolution), number(Tag.xResolution));
  return { icc: unlessDamaged(() => tags.field(Tag.iccProfile).bytes.slice()), resolution };
}

/** Adds what is not empty. A profile overrules any other word on the transfer curve. */
export function withMetadata(picture: Picture, metadata: Metadata, curve?: Picture["transfer"]): Picture {
  const stated = Object.entries(metadata).filter(([, value]) => value?.length);
  const transfer = metadata.icc?.length ? (transferOfProfile(metadata.icc) ?? "icc") : curve;
  return { ...picture, ...(transfer && { transfer }), ...(stated.length && { metadata: Object.fromEntries(stated) }) };
}

/** As `withMetadata`, with what the first directory of a TIFF file or an EXIF block says of camera and colours. */
export function withTags(
  picture: Picture,
  file: TiffFile,
  tags: Directory,
  metadata: Metadata,
  curve?: Picture["transfer"],
): Picture {
  const space = unlessDamaged(() => new Directory(file, tags.number(Tag.exifDirectory) ?? -1).number(Tag.colourSpace));
  const camera = [Tag.make, Tag.model].some((tag) =>
    unlessDamaged(() => tags.field(tag).bytes.some((byte) => byte > 32)),
  );
  return withMetadata(camera ? { ...picture, camera } : picture, metadata, curve ?? (space === 1 ? "srgb" : undefined));
}

/** As `withMetadata`, and applies the EXIF block, which is laid out like a TIFF file. */
export function withExif(picture: Picture, metadata: Metadata, curve?: Picture["transfer"]): Picture {
  if (!metadata.exif) return withMetadata(picture, metadata, curve);
  const exif = metadata.exif.slice(hasSignature(metadata.exif, "Exif\0") ? 6 : 0);
  const file = unlessDamaged(() => new TiffFile(exif));
  const tags = file && unlessDamaged(() => new Directory(file, file.first));
  const orientation = tags && unlessDamaged(() => tags.number(Tag.orientation) ?? 1);
  if (!file || !tags || orientation === undefined) {
    const notes = [...picture.notes, "The EXIF block is damaged, so its orientation was not applied."];
    return withMetadata({ ...picture, notes }, { ...metadata, exif: undefined }, curve);
  }
  const all = { ...metadata, exif, resolution: (metadata.resolution?.length ? metadata : metadataIn(tags)).resolution };
  return upright(withTags(picture, file, tags, all, curve), orientation);
}
