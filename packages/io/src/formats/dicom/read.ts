import { InputError } from "@csalsa/core";
import { asBytes } from "../../binary/bytes.ts";
import { splitPlanes } from "../../binary/samples.ts";
import { aboutFile } from "../../guards/faults.ts";
import { allocate, requireFewParts, requireWithinLimits } from "../../guards/limits.ts";
import { withAxes } from "../../picture/named-axes.ts";
import type { Picture } from "../../picture/picture.ts";
import type { SeriesFile } from "../format.ts";
import { Tag } from "./attributes.ts";
import { compressedReader } from "./compressed.ts";
import { framesOf, type Grid, gridOf } from "./geometry.ts";
import { type Image, imageOf } from "./image.ts";
import { type FrameReader, nativeReader } from "./native.ts";
import { parseDicom } from "./parse.ts";
import { type NamedImage, pickSeries } from "./series.ts";
import { interpret, levelsOf } from "./values.ts";

const noPixels = (subject: string): InputError =>
  new InputError(
    `${subject} no pixel data, as a plan, a report or a DICOMDIR has none. Name the images, or their folder`,
  );

/** Of the JPEG syntaxes, those that always lose. The others say so in an attribute. */
const isLossy = ({ syntax, attributes }: Image): boolean =>
  /\.4\.5[01]$/.test(syntax) || attributes.text(Tag.lossy) === "01";

function remarksOn({ attributes, photometric }: Image): string[] {
  const dose = attributes.number(Tag.doseScaling);
  return [
    photometric === "MONOCHROME1" && "A viewer shows low values as white (MONOCHROME1). They were not inverted.",
    dose && `The values are as stored; the dose is ${dose} times as much.`,
    /\bMOSAIC\b/.test(attributes.text(Tag.imageType)) &&
      "This is a mosaic of slices, read as one picture. dcm2niix makes a volume of it.",
    attributes.text(Tag.burnedIn) === "YES" && "The file says that its pixels show text that identifies the patient.",
  ].filter((note) => typeof note === "string");
}

async function assemble(images: readonly NamedImage[], grid: Grid, remarks: readonly string[] = []): Promise<Picture> {
  const { frames, times, letter, description } = grid;
  const [{ rows, columns, channels }] = images;
  const size = rows * columns;
  requireWithinLimits([frames.length, rows, columns], channels);
  // Every file shows that it can hold what it claims, before anything is allocated.
  const readers = new Map<Image, FrameReader>();
  for (const image of images) {
    readers.set(
      image,
      await aboutFile(image.name, () => (image.pixels.fragments ? compressedReader : nativeReader)(image)),
    );
  }
  const data = allocate(Float64Array, channels * frames.length * size);
  for (const [place, frame] of frames.entries()) {
    const image: NamedImage = frame.image;
    const planes = splitPlanes(data, channels).map((plane) => plane.subarray(place * size, (place + 1) * size));
    await aboutFile(image.name, async () => {
      interpret(frame, planes, await readers.get(image)!(frame.index, planes.slice(0, image.samples)));
    });
  }
  const levels = levelsOf(frames, data);
  return {
    ...withAxes(
      { field: "real", data },
      `ct${letter}yx`,
      [channels, times, frames.length / times, rows, columns],
      channels > 1,
    ),
    ...levels,
    ...description,
    ...(images.some(isLossy) && { lossy: true }),
    format: "dicom",
    notes: [...remarks, ...grid.notes, ...levels.notes, ...new Set(images.flatMap(remarksOn))],
  };
}

/** The frames of one file cannot be parted by the user, so those that make no volume are read as separate pictures. */
function gridOfFile(image: Image): Grid {
  const frames = framesOf(image);
  const grid = gridOf(frames);
  if (typeof grid !== "string") return grid;
  const notes = [`The frames were read as separate pictures, in the file's order: ${grid}.`];
  return { frames, times: frames.length, letter: "?", description: {}, notes };
}

export async function readDicom(bytes: Uint8Array): Promise<Picture> {
  const image = imageOf(await parseDicom(bytes));
  if (!image) throw noPixels("this DICOM file has");
  return assemble([image], gridOfFile(image));
}

export async function readSeries(files: Iterable<SeriesFile>, wanted?: string): Promise<Picture> {
  const all: NamedImage[] = [];
  let empty = 0;
  for (const { name, bytes } of files) {
    const image = await aboutFile(name, async () => imageOf(await parseDicom(asBytes("decodeSeries", bytes))));
    if (image) requireFewParts(all.push({ ...image, name }), "frames");
    else empty++;
  }
  if (all.length === 0) throw empty ? noPixels("the DICOM files have") : new InputError("there are no files to read");
  const chosen = pickSeries(all, wanted);
  requireFewParts(
    chosen.reduce((sum, { frames }) => sum + frames, 0),
    "frames",
  );
  // Some anonymisers give all files one identifier, so a copy has the same number and position too.
  const identities = chosen.map(({ attributes }, i) =>
    attributes.text(Tag.instanceUid)
      ? [Tag.instanceUid, Tag.instanceNumber, Tag.position].map((tag) => attributes.text(tag)).join()
      : i,
  );
  const images = [...new Map(chosen.map((image, i) => [identities[i], image])).values()];
  const grid = images.length === 1 ? gridOfFile(images[0]) : gridOf(images.flatMap(framesOf));
  if (typeof grid === "string") {
    throw new InputError(`the series is not one volume: ${grid}. Put the files of one volume in a folder of their own`);
  }
  return assemble(images, grid, [
    ...(empty > 0 ? [`DICOM files without pixels were left out: ${empty}.`] : []),
    ...(images.length < chosen.length
      ? [`Copies of other files were left out: ${chosen.length - images.length}.`]
      : []),
  ]);
}
