import * as t from "io-ts";
import { JobCodec } from "./job.ts";
import { ReportCodec } from "./report.ts";

const whole = (least: number): t.RefinementC<t.NumberC> =>
  t.refinement(t.number, (value) => Number.isSafeInteger(value) && value >= least, `a whole number, ${least} or more`);

/** How a job is divided into tiles or slices. */
const SplitCodec = t.intersection([
  t.type({
    /** Stands for the input's contents, the settings and the tiling, and names the folder of the parts. */
    key: t.refinement(t.string, (text) => /^[0-9a-f]{16}$/.test(text), "16 hexadecimal digits"),
    tiling: t.readonlyArray(t.type({ length: whole(1), step: whole(1), halo: whole(0) })),
    /** The memory that one part needs. */
    bytes: whole(0),
    notes: t.readonlyArray(t.string),
  }),
  t.partial({
    /** Present if the parts read a copy of the input, which can be read a box at a time: what that does not say. */
    copy: t.intersection([
      t.type({ axes: t.string, quantum: t.number }),
      t.partial({ spacing: t.readonlyArray(t.number), implied: t.partial({ white: t.number, noiseFloor: t.number }) }),
      t.partial({ voxelSize: t.readonlyArray(t.number) }),
    ]),
    warnings: t.readonlyArray(t.string),
    /** For tiles: the whole picture's white, and how many of its values are left out for each reason. */
    screening: t.intersection([t.type({ white: t.number }), t.partial({ leftOut: t.record(t.string, t.number) })]),
    /** For tiles: the noise of the whole picture, the number of its observations, and their mean. */
    noise: t.intersection([
      t.type({ count: whole(1), mean: t.number }),
      // A weight of the data, where one was chosen, takes the place of ε.
      t.partial({ sigma: t.number, epsilon: t.number, weight: t.number }),
    ]),
  }),
]);

const addressed = { version: t.literal(1), job: JobCodec };

/** What a worker is asked to do. Every order may be carried out twice, with the same result. */
export const OrderCodec = t.union([
  t.type({
    kind: t.literal("start"),
    ...addressed,
    /** Above this many bytes, the job is divided. */
    memory: whole(1),
    /** Above this many, it waits for more room. */
    share: whole(1),
    /** Whether to leave a stamp on the finished output, and to skip an output that bears the same. */
    stamp: t.boolean,
    force: t.boolean,
  }),
  t.type({ kind: t.literal("part"), ...addressed, split: SplitCodec, index: whole(0) }),
  t.type({ kind: t.literal("join"), ...addressed, split: SplitCodec, stamp: t.boolean }),
]);

export const ReplyCodec = t.union([
  t.type({ kind: t.literal("done"), report: ReportCodec, skipped: t.boolean }),
  t.type({ kind: t.literal("split"), split: SplitCodec }),
  t.type({ kind: t.literal("large"), bytes: whole(0) }),
  t.type({ kind: t.literal("stored") }),
  // It is internal if the fault is csalsa's own.
  t.intersection([t.type({ kind: t.literal("failed"), message: t.string }), t.partial({ internal: t.boolean })]),
]);

export type Split = t.TypeOf<typeof SplitCodec>;
export type Order = t.TypeOf<typeof OrderCodec>;
export type Reply = t.TypeOf<typeof ReplyCodec>;
