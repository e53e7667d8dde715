import * as t from "io-ts";

const oneOf = <const Name extends string>(...names: Name[]): t.KeyofC<Record<Name, null>> =>
  t.keyof(Object.fromEntries(names.map((name) => [name, null])) as Record<Name, null>);

/** The flags that shape a result, under their names in camel case. The library checks their values. */
const Settings = t.partial({
  // The measurement. `psf`, `mask`, `coils` and `angles` may name files.
  psf: t.string,
  normalizePsf: t.boolean,
  psfBackground: t.number,
  boundary: oneOf("unknown", "periodic", "reflect"),
  mask: t.string,
  factor: t.number,
  real: t.boolean,
  coils: t.string,
  angles: t.string,
  every: t.number,
  center: t.number,
  size: t.number,
  axes: t.string,
  slices: t.boolean,
  spacing: t.readonlyArray(t.number),
  background: t.number,
  // The noise and the prior.
  noise: oneOf("gaussian", "poisson"),
  sigma: t.number,
  epsilon: t.number,
  strength: t.number,
  regularizer: t.string,
  levels: t.number,
  synthesis: t.boolean,
  nonnegative: t.boolean,
  // The run.
  tolerance: t.number,
  gap: t.number,
  maxIterations: t.number,
  timeLimit: t.number,
  precision: oneOf("float64", "float32"),
  threads: t.number,
  sampleType: oneOf("uint8", "uint16", "uint32", "int8", "int16", "int32", "float32", "float64"),
});

/** One task on one input file, as a plain value that can be sent to a worker. */
export const JobCodec = t.type({
  task: oneOf("deblur", "denoise", "inpaint", "upscale", "mri", "ct"),
  input: t.string,
  output: t.string,
  settings: Settings,
});

export type Job = t.TypeOf<typeof JobCodec>;
export type Settings = Job["settings"];
export type TaskName = Job["task"];
/** What to do, whatever the files. */
export type Request = Pick<Job, "task" | "settings">;
