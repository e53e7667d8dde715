import { type LeftOutReason, leftOutReasons, type Tensor } from "csalsa";
import { type Range, toPixels } from "../pixels.ts";
import type { ReplyOf } from "../protocol.ts";

/** Okabe and Ito's colours, which the colour-blind tell apart too. */
const MARKS: Record<Exclude<LeftOutReason, "used">, { readonly rgb: readonly number[]; readonly name: string }> = {
  masked: { rgb: [86, 180, 233], name: "masked" },
  "not a number": { rgb: [204, 121, 167], name: "NaN" },
  transparent: { rgb: [0, 158, 115], name: "transparent" },
  clipped: { rgb: [213, 94, 0], name: "clipped" },
  "hot or dead": { rgb: [240, 228, 66], name: "hot or dead" },
  frame: { rgb: [0, 114, 178], name: "in a bar or frame" },
};

/** The picture in dim grey, and in colour each pixel of which any channel is left out. */
export function drawLeftOut(data: Tensor, range: Range, codes?: Tensor): ReplyOf<"started">["leftOut"] {
  const picture = toPixels(data, range);
  const [bytes, size] = [picture.data, picture.width * picture.height];
  const marks = leftOutReasons.map((reason) => (reason === "used" ? undefined : MARKS[reason]));
  const counts = marks.map(() => 0);
  for (let i = 0; i < size; i++) {
    let code = 0;
    for (let at = i; codes && at < codes.data.length; at += size) code ||= codes.data[at];
    counts[code]++;
    const grey = (bytes[4 * i] + bytes[4 * i + 1] + bytes[4 * i + 2]) / 6;
    for (let channel = 0; channel < 3; channel++) bytes[4 * i + channel] = marks[code]?.rgb[channel] ?? grey;
  }
  const key = marks.flatMap((mark, code) =>
    mark && counts[code] > 0 ? [{ colour: `rgb(${mark.rgb.join(" ")})`, words: `${counts[code]} ${mark.name}` }] : [],
  );
  return { picture, key };
}
