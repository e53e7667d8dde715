// Not a library: geotiff, tiff and UTIF each misread valid files in silence, and all inflate without bound.
import type { Tensor } from "@csalsa/core";
import { permuteAxes } from "../../binary/axes.ts";
import { integerRange, isFloat, splitPlanes } from "../../binary/samples.ts";
import { unsupported } from "../../guards/faults.ts";
import { allocate } from "../../guards/limits.ts";
import { upright } from "../../picture/orientation.ts";
import { channelsLast, layoutOf, type Picture, roundingNotes } from "../../picture/picture.ts";
import { applyPalette, widenToBytes } from "../../picture/planes.ts";
import { isStep, spacingFrom } from "../../picture/units.ts";
import { TiffFile } from "../../tags/directory.ts";
import { metadataIn, withTags } from "../../tags/metadata.ts";
import { exifOf } from "./exif.ts";
import { exportSeries } from "./ome.ts";
import { Photometric } from "./page.ts";
import { decodePage } from "./segments.ts";
import { readSeries, type Series } from "./series.ts";

type Levels = Pick<Picture, "sampleType" | "range" | "notes">;
type Axes = Pick<Picture, "tensor" | "layout" | "axes" | "alpha" | "notes">;

const lettersOf = (axes: Series["axes"]): string =>
  axes.map(({ name }) => (/[CTZ]/.test(name) ? name.toLowerCase() : "?")).join("");

/** In a file from ImageJ a palette is only a way to display the intensities. */
function usesPalette({ format, description }: Series): boolean {
  return format.photometric === Photometric.palette && description?.source !== "ImageJ";
}

/** Turns stored samples into intensities, in place. */
function interpret(series: Series, channels: readonly Float64Array[]): Levels {
  const { type, bits, photometric, colourMap } = series.format;
  if (usesPalette(series)) {
    // Entries have 16 bits, but mostly are 8-bit colours times 256 or 257.
    const divisor = [257, 256].find((factor) => colourMap.every((entry) => entry % factor === 0)) ?? 1;
    const entries = Float64Array.from(colourMap, (entry) => entry / divisor);
    applyPalette(channels, splitPlanes(entries, 3));
    const wide = entries.some((entry) => entry > 255);
    return { sampleType: wide ? "uint16" : "uint8", range: [0, wide ? 65535 : 255], notes: [] };
  }
  if (isFloat(type)) return { sampleType: type, notes: [] };
  const range = integerRange(bits, type.startsWith("int"));
  const notes = roundingNotes(type, channels);
  if (photometric === Photometric.palette)
    notes.push("ImageJ's lookup table was ignored; the values are the intensities.");
  if (photometric === Photometric.minIsWhite) {
    const [grey] = channels;
    for (let i = 0; i < grey.length; i++) grey[i] = range[1] - grey[i];
    notes.push(`The file stores white as 0, so each value v was read as ${range[1]} − v.`);
  }
  if (bits !== 2 && bits !== 4) return { sampleType: type, range, notes };
  return { sampleType: type, range: [0, 255], notes: [...notes, widenToBytes(channels, bits)] };
}

/** Several grey samples a pixel: the shape that tifffile gives. */
function asSampledArray({ axes, format, pages }: Series, data: Float64Array): Axes {
  const { samples, height, width } = format;
  const stored: Tensor = { field: "real", shape: [samples, pages.length, height, width], data };
  const planar = pages[0].samples === 1;
  const page = planar ? [samples, height, width] : [height, width, samples];
  const shape = [...axes.map(({ length }) => length), ...page];
  const tensor = { ...(planar ? permuteAxes(stored, [1, 0, 2, 3]) : channelsLast(stored)), shape };
  const notes = [`Each pixel has ${samples} samples, which the file does not call colours.`];
  return { tensor, layout: "array", axes: lettersOf(axes) + (planar ? "cyx" : "yxc"), notes };
}

/** Gives the pages their axes. `data` is [channels, pages, H, W]. */
function arrangePages({ axes, format }: Series, colour: boolean, data: Float64Array, alpha?: Float64Array): Axes {
  const shape = [...axes.map(({ length }) => length), format.height, format.width];
  const tensor: Tensor = { field: "real", shape: colour ? [3, ...shape] : shape, data };
  const channelAxis = axes.findIndex(({ name }) => name === "C");
  const names = `${axes.map(({ name }) => name).join("")}YX`;
  const letters = `${colour ? "c" : ""}${lettersOf(axes)}yx`;
  const notes = names.includes("T") ? ["The pages are points in time."] : [];
  if (axes.length < 2 && channelAxis < 0) {
    const opacity = alpha && { alpha: { ...tensor, shape, data: alpha } };
    return { tensor, layout: layoutOf(colour, axes.length > 0), axes: letters, ...opacity, notes };
  }
  if (alpha || (colour && channelAxis >= 0)) {
    throw unsupported(`hyperstacks of transparent pages, or of channels in RGB (axes ${names})`, exportSeries);
  }
  if (axes[channelAxis]?.length === 3 && axes.length <= 2) {
    const ordered = channelAxis === 0 ? tensor : permuteAxes(tensor, [1, 0, 2, 3]);
    notes.push("The three channels were read as colour.");
    return { tensor: ordered, layout: layoutOf(true, axes.length > 1), axes: `c${letters.replace("c", "")}`, notes };
  }
  const note = `This is a hyperstack with the axes ${colour ? "C" : ""}${names} (T time, Z depth, C channel, Q unknown).`;
  return { tensor, layout: "array", axes: letters, notes: [note] };
}

/** The spacing, and what makes a hyperstack of a stack. */
function calibrationOf({ description, axes }: Series, plainPages: boolean): Partial<Picture> {
  const { source, steps: { x, y, z, unit } = {}, channelNames = [], interval } = description ?? {};
  const has = (name: string): boolean => axes.some((axis) => axis.name === name);
  const channels = axes.find(({ name }) => name === "C")?.length ?? 1;
  const named = plainPages && (channels > 1 || Boolean(channelNames[0]));
  return {
    ...(!has("Q") && spacingFrom(has("Z") ? [z, y, x] : [y, x], unit)),
    ...(has("T") && isStep(interval) && { frameInterval: interval }),
    ...(named && { channelNames: Array.from({ length: channels }, (_, i) => channelNames[i] ?? "") }),
    ...((named || has("T")) && { hyperstack: source === "OME" ? "ome" : "imagej" }),
  };
}

export function readTiff(bytes: Uint8Array): Picture {
  const file = new TiffFile(bytes);
  const series = readSeries(file);
  const { format, pages } = series;
  const colour = format.photometric === Photometric.rgb || usesPalette(series);
  const sampled = !colour && format.samples > (format.alpha ? 2 : 1);
  const kept = sampled ? format.samples : colour ? 3 : 1;
  const [pixels, size] = [format.width * format.height, pages.length * format.width * format.height];

  const data = allocate(Float64Array, kept * size);
  const extras = Array.from({ length: Math.max(0, format.samples - kept) }, () => allocate(Float64Array, size));
  const channels = [...splitPlanes(data, kept), ...extras];
  for (const [page, storage] of pages.entries()) {
    const planes = channels.map((plane) => plane.subarray(page * pixels, (page + 1) * pixels));
    decodePage(storage, planes);
  }

  const alpha = format.alpha && extras[0];
  const dropped = extras.length - (alpha ? 1 : 0);
  const levels = interpret(series, channels);
  const axes = sampled ? asSampledArray(series, data) : arrangePages(series, colour, data, alpha);
  const notes = [...series.notes, ...levels.notes, ...axes.notes];
  if (dropped) notes.push(`Extra channels that are neither colour nor alpha were left out: ${dropped}.`);
  if (sampled && format.orientation !== 1) {
    throw unsupported("TIFF with both an orientation and several grey samples a pixel", "Save it again upright");
  }
  const premultiplied = alpha && format.alpha === "premultiplied" ? { premultiplied: true } : {};
  const picture: Picture = {
    ...levels,
    ...axes,
    ...premultiplied,
    ...calibrationOf(series, !colour && !sampled),
    format: "tiff",
    notes,
  };
  const metadata = { ...metadataIn(series.tags), exif: exifOf(file, series) };
  return upright(withTags(picture, file, series.tags, metadata), format.orientation);
}
