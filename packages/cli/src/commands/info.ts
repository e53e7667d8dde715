import { magnitude, type Tensor } from "@csalsa/core";
import type { Layout, Picture } from "@csalsa/io";
import { readPicture } from "@csalsa/jobs";
import type { Command } from "commander";
import { fail } from "../terminal/fail.ts";
import { figure, printable } from "../terminal/print.ts";

const meanings: Record<Layout, string> = {
  grey: "grey: rows, columns",
  colour: "colour: channels, rows, columns",
  stack: "a stack: slices, rows, columns",
  "colour-stack": "a colour stack: channels, slices, rows, columns",
  array: "an array",
};

const axisNames: Record<string, string> = {
  ...{ c: "channels", t: "frames", z: "slices", y: "rows", x: "columns" },
  ...{ s: "slices", a: "angles", "?": "unknown" },
};

function meaningOf(layout: Layout, axes = ""): string {
  if (!/[tsa]/.test(axes) && (layout !== "array" || axes === "")) return meanings[layout];
  const names = [...axes].map((letter) => (letter === "c" && axes.includes("s") ? "coils" : axisNames[letter]));
  return `${axes.includes("t") ? "a time-lapse" : meanings.array}: ${names.join(", ")}`;
}

function valuesOf(tensor: Tensor): string {
  const { data } = tensor.field === "complex" ? magnitude(tensor) : tensor;
  let [least, greatest, mean, finite, zeros] = [Infinity, -Infinity, 0, 0, 0];
  for (let i = 0; i < data.length; i++) {
    if (!Number.isFinite(data[i])) continue;
    least = Math.min(least, data[i]);
    greatest = Math.max(greatest, data[i]);
    mean += data[i] / data.length;
    finite++;
    if (data[i] === 0) zeros++;
  }
  const span = `${figure(least, 6)}…${figure(greatest, 6)}, mean ${figure((mean * data.length) / finite, 6)}`;
  const facts = [
    finite > 0 && (tensor.field === "complex" ? `magnitude ${span}` : span),
    zeros > 0 && `${zeros} zero`,
    finite < data.length && `${data.length - finite} NaN or infinite`,
  ];
  return facts.filter(Boolean).join(", ") || "none";
}

function describe({ tensor, format, layout, sampleType, range, alpha, spacing, ...picture }: Picture): string[] {
  const {
    affine,
    channelNames,
    frameInterval,
    warnings = [],
    transfer,
    camera,
    metadata: { icc, exif, resolution } = {},
  } = picture;
  const kept = [
    icc && "colour profile",
    exif && (camera ? "EXIF of a camera" : "EXIF"),
    resolution && `${resolution.map((density) => figure(density, 4)).join(" × ")} pixels an inch`,
  ];
  const rows = [
    ["format", format],
    ["shape", `[${tensor.shape.join(", ")}], ${meaningOf(layout, picture.axes)}`],
    ["type", `${tensor.field === "complex" ? "complex " : ""}${sampleType}${range ? `, ${range.join("…")}` : ""}`],
    ["values", valuesOf(tensor)],
    ["alpha", alpha && valuesOf(alpha) + (picture.premultiplied ? ", premultiplied" : "")],
    ["spacing", spacing && `${spacing.map((step) => figure(step, 6)).join(" × ")} ${picture.spacingUnit ?? ""}`.trim()],
    ...(affine?.slice(0, 3) ?? []).map((row, i) => [i ? "" : "affine", row.map((entry) => figure(entry, 6)).join(" ")]),
    ["interval", picture.axes?.includes("t") && frameInterval && `${figure(frameInterval, 6)} s`],
    ["channels", channelNames?.some(Boolean) && channelNames.map((name) => JSON.stringify(name)).join(", ")],
    ["transfer", typeof transfer === "number" ? `gamma ${figure(transfer, 3)}` : transfer],
    ["metadata", kept.filter(Boolean).join(", ")],
    ...picture.notes.map((note) => ["note", note]),
    ...warnings.map((warning) => ["warning", warning]),
  ];
  return rows.flatMap(([name, text]) => (text ? [`  ${`${name}`.padEnd(8)} ${text}`] : []));
}

export function define(command: Command): void {
  command
    .argument("<input...>", "pictures, arrays or DICOM folders; FILE:NAME picks a variable")
    .action(async (inputs: string[]) => {
      for (const input of inputs) {
        await readPicture(input).then(
          (picture) => console.log(printable([input, ...describe(picture)].join("\n"))),
          fail,
        );
      }
    });
}
