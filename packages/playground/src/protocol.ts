// The messages between the page and its worker. Each side decodes what it receives.
import { isLeft } from "fp-ts/lib/Either.js";
import * as t from "io-ts";
import { PathReporter } from "io-ts/lib/PathReporter.js";

function instanceOf<T>(name: string, is: (value: unknown) => value is T): t.Type<T> {
  return new t.Type(
    name,
    is,
    (value, context) => (is(value) ? t.success(value) : t.failure(value, context)),
    t.identity,
  );
}

const file = instanceOf("File", (value) => value instanceof File);
const bytes = instanceOf("Uint8Array", (value) => value instanceof Uint8Array);
const pixels = instanceOf("ImageData", (value) => value instanceof ImageData);
const optional = <C extends t.Mixed>(codec: C): t.UnionC<[C, t.UndefinedC]> => t.union([codec, t.undefined]);
const message = <Type extends string, P extends t.Props>(type: Type, props: P) =>
  t.type({ type: t.literal(type), id: t.number, ...props });

const regularizer = t.keyof({ tv: null, nonlocal: null, "haar-undecimated": null, haar: null, db4: null });
const shared = { regularizer, strength: t.number, detect: t.boolean };

/** `noise` is a standard deviation to add, as a share of the picture's range. Without it the picture stays as it is. */
export const Settings = t.union([
  /** Without `psf`, the kernel is the one last opened. With "estimate" there is no `noise`. */
  t.type({
    task: t.literal("deblur"),
    psf: optional(t.string),
    noise: optional(t.number),
    transfer: t.union([t.keyof({ linear: null, srgb: null }), t.number]),
    ...shared,
  }),
  /** `painted` is non-zero where a pixel is missing, and `lost` is the share of further pixels to drop at random. */
  t.type({ task: t.literal("inpaint"), painted: bytes, lost: t.number, ...shared }),
  t.type({ task: t.literal("denoise"), noise: optional(t.number), ...shared }),
  t.type({ task: t.literal("mri"), lines: t.number, noise: t.number, ...shared }),
]);
export type Settings = t.TypeOf<typeof Settings>;

export const Request = t.union([
  /** Without a file, the picture is the phantom. `own` says that the user has the file already. */
  message("open-picture", { file: optional(file), own: t.boolean }),
  message("open-kernel", { file }),
  /** `picture` is the id of the request that opened it. */
  message("run", { picture: t.number, settings: Settings, warm: t.boolean }),
  message("stop", {}),
  /** One of the last recipe's `downloads`, or else the result in the format that the name asks for. */
  message("export", { name: t.string }),
]);
export type Request = t.TypeOf<typeof Request>;

/** One call of an imaging function, in terms of files. */
const Recipe = t.type({
  task: t.keyof({ deblur: null, inpaint: null, denoise: null, mri: null }),
  input: t.string,
  /** The result's name, without an extension. */
  output: t.string,
  /** Options that are flags of the same name on the command line. */
  options: t.record(t.string, t.union([t.string, t.number, t.boolean])),
  /** Likewise, but each names a file that holds the option's array. */
  arrays: t.record(t.string, t.string),
  /** Options that the command takes from the input file by itself. */
  implied: t.record(t.string, t.union([t.number, t.array(t.number), t.literal(true)])),
  /** The value of an opaque pixel, if the input has an alpha. */
  opaque: optional(t.number),
  /** The files among these that the user does not have yet. */
  downloads: t.array(t.string),
});
export type Recipe = t.TypeOf<typeof Recipe>;

const Point = t.type({ iteration: t.number, objective: t.number, misfit: t.number, lowerBound: optional(t.number) });
export type Point = t.TypeOf<typeof Point>;

/** The iterations since the last frame, and the estimate after them. */
const frame = { points: t.array(Point), estimate: pixels, seconds: t.number, psnr: optional(t.number) };

export const Reply = t.union([
  message("picture", {
    name: t.string,
    width: t.number,
    height: t.number,
    colour: t.boolean,
    notes: t.array(t.string),
  }),
  message("kernel", { name: t.string, preview: pixels }),
  /** The kernel so far. The first of a run has the picture. */
  message("estimating", { kernel: pixels, fraction: t.number, before: optional(pixels) }),
  /** The run was stopped before it had a kernel, and so has no result. */
  message("abandoned", {}),
  message("started", {
    before: pixels,
    /** Present if it was estimated. */
    kernel: optional(pixels),
    psnr: optional(t.number),
    derivation: t.string,
    sigma: optional(t.number),
    epsilon: t.number,
    notes: t.array(t.string),
    warnings: t.array(t.string),
    /** The data, with what is left out in colour, and the colour and count of each reason. */
    leftOut: t.type({ picture: pixels, key: t.array(t.type({ colour: t.string, words: t.string })) }),
    warm: t.boolean,
  }),
  message("progress", { ...frame, fraction: t.number }),
  message("finished", {
    ...frame,
    status: t.string,
    message: t.string,
    warnings: t.array(t.string),
    residual: pixels,
    /** The residual that is drawn in full colour. */
    residualScale: t.number,
    recipe: Recipe,
  }),
  message("file", { file }),
  message("failed", { message: t.string }),
]);
export type Reply = t.TypeOf<typeof Reply>;
export type ReplyOf<Type extends Reply["type"]> = Extract<Reply, { type: Type }>;

export function decoded<T>(codec: t.Decoder<unknown, T>, value: unknown): T {
  const outcome = codec.decode(value);
  if (isLeft(outcome)) throw new Error(`a message is malformed: ${PathReporter.report(outcome)[0].slice(0, 200)}`);
  return outcome.right;
}

export const wordsOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
