// Sorts files into series, and picks one.
import { InputError } from "@csalsa/core";
import { quote } from "../../guards/faults.ts";
import { Tag } from "./attributes.ts";
import type { Image } from "./image.ts";

export type NamedImage = Image & { readonly name?: string };

const sizeOf = ({ rows, columns, channels }: Image): string =>
  `${rows} × ${columns}${channels > 1 ? " in colour" : ""}`;

/** By their numbers. Descriptions are free text, which may name a person. Series that share one are 3, 3-2, …. */
function bySeries(images: readonly NamedImage[]): Map<string, NamedImage[]> {
  const groups = new Map<string, NamedImage[]>();
  const numberOf = ({ attributes }: Image): number => attributes.number(Tag.seriesNumber) ?? 0;
  for (const image of images) {
    const key = `${image.attributes.text(Tag.seriesUid)} ${numberOf(image)}`;
    if (!groups.get(key)?.push(image)) groups.set(key, [image]);
  }
  const sorted = [...groups].sort(([a, [x]], [b, [y]]) => numberOf(x) - numberOf(y) || (a < b ? -1 : 1));
  const counts = new Map<number, number>();
  return new Map(
    sorted.map(([, group]) => {
      const number = numberOf(group[0]);
      const count = (counts.get(number) ?? 0) + 1;
      counts.set(number, count);
      return [count > 1 ? `${number}-${count}` : `${number}`, group];
    }),
  );
}

function list(series: ReadonlyMap<string, readonly Image[]>): string {
  const shown = [...series].slice(0, 30).map(([name, images]) => {
    const frames = images.reduce((sum, image) => sum + image.frames, 0);
    return `${name} (${frames} of ${sizeOf(images[0])})`;
  });
  return shown.join(", ") + (series.size > shown.length ? ` and ${series.size - shown.length} more` : "");
}

/** The images of the series with this number, or of the only one. They are of one size. */
export function pickSeries(images: readonly NamedImage[], wanted: string | undefined): NamedImage[] {
  const series = bySeries(images);
  if (wanted === undefined && series.size > 1) {
    throw new InputError(
      `the files belong to ${series.size} series, with the numbers ${list(series)}. Pick one, as FOLDER:NUMBER in a ` +
        'command or with the option "variable"',
    );
  }
  const chosen = wanted === undefined ? [...series.values()][0] : series.get(wanted);
  if (!chosen) throw new InputError(`there is no series ${quote(wanted!)}. The series are ${list(series)}`);
  const other = chosen.find((image) => sizeOf(image) !== sizeOf(chosen[0]));
  if (!other) return chosen;
  const [a, b] = [chosen[0], other].map((image) => `${image.name ?? "one"} is ${sizeOf(image)}`);
  throw new InputError(`the slices differ in size: ${a}, but ${b}. Put those of one volume in a folder of their own`);
}
