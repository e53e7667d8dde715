// A mask as people save it, as the 0 and 1 that the library takes.
import { InputError, type Tensor } from "@csalsa/core";
import { type Box, cut, enlarged } from "../files/blocks.ts";
import type { Request } from "../request/job.ts";
import type { Remarks } from "../request/report.ts";
import { type Oriented, openCompanion, under } from "./companions.ts";
import { levelsOf, plainLevels, realValues } from "./mask-levels.ts";
import { suspectShare } from "./mask-polarity.ts";

export interface Mask {
  /** 1 where a box of the input was observed and 0 elsewhere, in the box's shape. */
  under(box: Box): Tensor;
  /** It reads all of the mask, and may read all of the input. */
  remarks(): Remarks;
}

/** Whether the visible pixels are black and white, both, and so a mask in their own right. */
function isDrawn({ outline, read }: Oriented, alpha: Float64Array): boolean {
  const [{ data }, white] = [read(), outline.range?.[1] ?? 1];
  let [visible, blacks, whites] = [0, 0, 0];
  for (let i = 0; i < data.length; i++) {
    if (alpha[i % alpha.length] === 0) continue;
    visible++;
    if (data[i] === 0) blacks++;
    else if (data[i] === white) whites++;
  }
  // A pure colour is black in one channel and white in another.
  const grey = data.every((value, i) => value === data[i % alpha.length]);
  return grey && blacks > 0 && whites > 0 && blacks + whites > visible / 2;
}

/** The file's alpha in place of its values, if that is where the pattern lies. */
function alphaOf(file: Oriented): Oriented | undefined {
  const { alpha } = file.outline;
  if (!alpha || alpha.data.every((opacity) => opacity === alpha.data[0]) || isDrawn(file, alpha.data)) return undefined;
  return {
    outline: { ...file.outline, shape: alpha.shape, lossy: undefined },
    axes: file.axes.replace("c", ""),
    streamed: false,
    read: (box) => (box ? cut(alpha, box) : alpha),
  };
}

export async function openMask({ task, settings }: Request, input: Oriented): Promise<Mask | undefined> {
  const { mask: name, invertMask = false } = settings;
  if (name === undefined) return undefined;
  const file = await openCompanion(name, input);
  const alpha = alphaOf(file);
  const source = alpha ?? file;
  // A pattern of k-space may hold densities or counts.
  const levels = task === "mri" && !source.outline.lossy ? plainLevels(invertMask) : levelsOf(source, invertMask);

  function binary(box?: Box): Tensor {
    const block = source.read(box);
    const data = realValues(block).map((value) => {
      if (Number.isFinite(value)) return Number(levels.isObserved(value));
      throw new InputError(`the mask ${name} holds ${value}; mark observed entries with 1 and the others with 0`);
    });
    return { field: "real", shape: block.shape, data };
  }
  const maskUnder = (box: Box): Tensor => enlarged(under(name, { ...source, read: binary }, input, box), box.shape);

  function remarks(): Remarks {
    const share = task === "mri" ? undefined : suspectShare(input, maskUnder);
    const polarity =
      share !== undefined &&
      `the mask keeps only ${Number((100 * share).toPrecision(2))}% of the picture, and may be the other way round. ` +
        `If it marks ${invertMask ? "what is to be kept, leave out" : "the damage, give"} --invert-mask`;
    const ofAlpha =
      alpha && `The mask was read from its alpha: ${invertMask ? "opaque" : "transparent"} pixels are missing.`;
    return {
      notes: [...file.outline.notes.map((note) => `${name}: ${note}`), ofAlpha, levels.note].filter(
        (note) => note !== undefined,
      ),
      warnings: [levels.warning, polarity].filter((warning) => typeof warning === "string"),
    };
  }
  return { under: maskUnder, remarks };
}
