// Every setting that shapes a result. Its flag, its codec, the task's option and its row in the manual follow from here.
// The command's help loads this file, so it imports nothing.

export const taskNames = ["deblur", "denoise", "inpaint", "upscale", "mri", "ct"] as const;
export type TaskName = (typeof taskNames)[number];

/** The command checks the range of a number as it parses; the library checks it again. */
export interface ValueTypes {
  readonly switch: boolean;
  readonly text: string;
  readonly number: number;
  readonly numberOrEstimate: number | "estimate";
  readonly nonNegative: number;
  readonly positive: number;
  readonly count: number;
  readonly positives: readonly number[];
}

export interface Declaration {
  /** A type of value, or the words to choose from. */
  readonly type: keyof ValueTypes | readonly string[];
  /** What the help calls the value. */
  readonly value?: string;
  readonly help: string;
  /** What applies if the setting is absent, as a value or in words. A switch that is on has a flag `--no-…`. */
  readonly default?: string | number | true;
  /** The command puts the default into the request, and so into the stamps of finished outputs. */
  readonly preset?: true;
  readonly conflicts?: string;
  /** Default: all. */
  readonly tasks?: readonly TaskName[];
  /** It says how the files are read or written, and is no option of the library. */
  readonly ofFiles?: true;
}

const BLURS = ["deblur", "upscale"] as const;
const PICTURES = ["deblur", "denoise", "inpaint", "upscale"] as const;
const MASKED = [...PICTURES, "mri"] as const;
const NOT_MRI = ["deblur", "denoise", "inpaint", "upscale", "ct"] as const;

/** By their heading in the help, each under its flag's name in camel case. */
export const settingGroups = {
  Measurement: {
    psf: {
      type: "text",
      value: "kernel",
      tasks: BLURS,
      help: "the blur: a file, or gaussian:SIGMA, box:SIDE, disk:RADIUS, motion:LENGTH,DEGREES, or widefield: or confocal:NA,NM,INDEX; for deblur, estimate",
    },
    refinePsf: { type: "switch", tasks: ["deblur"], help: "take the kernel as a guess, and improve it" },
    psfSize: {
      type: "count",
      value: "pixels",
      default: "chosen",
      tasks: ["deblur"],
      help: "the side of a kernel that is estimated or refined",
    },
    savePsf: {
      type: "text",
      value: "file",
      tasks: ["deblur"],
      ofFiles: true,
      help: "write that kernel; with --out-dir, each input's name goes before this one",
    },
    normalizePsf: {
      type: "switch",
      default: true,
      preset: true,
      tasks: BLURS,
      help: "do not scale the kernel to sum 1",
    },
    psfBackground: { type: "number", value: "level", tasks: BLURS, help: "subtract this from a measured kernel" },
    psfOrigin: {
      type: ["center", "corner"],
      value: "place",
      default: "found from its shape",
      tasks: BLURS,
      help: "where a kernel file is centred",
    },
    psfGrid: {
      type: "positives",
      value: "rows,columns",
      tasks: ["deblur"],
      help: "the file holds so many kernels, for a blur that varies",
    },
    voxelSize: {
      type: "positives",
      value: "z,y,x",
      default: "from the file",
      tasks: BLURS,
      help: "in micrometres, for a microscope's PSF",
    },
    psfVoxelSize: {
      type: "positives",
      value: "z,y,x",
      default: "from its file",
      tasks: BLURS,
      help: "that of a kernel file, which is resampled if it differs",
    },
    transfer: {
      type: "text",
      value: "srgb|linear|gamma",
      default: "linear",
      tasks: PICTURES,
      help: "how the values encode light, in which blur is undone",
    },
    boundary: {
      type: ["unknown", "periodic", "reflect"],
      value: "kind",
      default: "unknown",
      tasks: ["deblur"],
      help: "what lies beyond the edges",
    },
    factor: {
      type: "count",
      default: 2,
      preset: true,
      tasks: ["upscale"],
      help: "how many times as fine, on each axis",
    },
    mask: { type: "text", value: "file", tasks: MASKED, help: "non-zero where the input was observed" },
    invertMask: { type: "switch", tasks: MASKED, ofFiles: true, help: "the mask marks what is missing" },
    detect: {
      type: "switch",
      default: true,
      tasks: PICTURES,
      help: "take clipped highlights, hot and dead pixels and constant bars as data",
    },
    ceiling: {
      type: "number",
      value: "level",
      default: "detected",
      tasks: PICTURES,
      help: "values from here up are clipped",
    },
    real: { type: "switch", tasks: ["mri"], help: "the image has no phase" },
    coils: { type: "text", value: "file|estimate", tasks: ["mri"], help: "the coils' sensitivities" },
    coilNoise: {
      type: "text",
      value: "file|estimate|white",
      default: "estimate",
      tasks: ["mri"],
      help: "a scan of noise or its covariance, to whiten the coils",
    },
    convention: {
      type: ["centered", "plain", "fftshift", "ifftshift"],
      value: "name",
      default: "found from the data",
      tasks: ["mri"],
      help: "the shifts around the FFT",
    },
    trajectory: {
      type: "text",
      value: "file",
      tasks: ["mri"],
      help: "the frequency of each sample of a radial or spiral scan",
    },
    trajectoryScale: {
      type: "positive",
      value: "factor",
      default: "found from its reach",
      tasks: ["mri"],
      help: "turns those into cycles across the picture",
    },
    angles: {
      type: "text",
      value: "file|start:stop",
      default: "0:180",
      tasks: ["ct"],
      help: "in degrees; a range leaves out its end",
    },
    center: {
      type: "numberOrEstimate",
      value: "column|estimate",
      default: "the middle, or as found",
      tasks: ["ct"],
      help: "of the axis of rotation, counted from 0",
    },
    size: {
      type: "count",
      default: "from the columns or the trajectory",
      tasks: ["mri", "ct"],
      help: "the side of the result, in pixels",
    },
    extent: {
      type: "count",
      default: "from the shadow",
      tasks: ["ct"],
      help: "the side of the square that holds the object",
    },
    flat: {
      type: "text",
      value: "file|level",
      tasks: ["ct"],
      help: "counts without the object; the input is then raw counts",
    },
    dark: { type: "text", value: "file|level", tasks: ["ct"], help: "counts without the beam" },
    keepRings: { type: "switch", tasks: ["ct"], help: "do not remove the stripes that become rings" },
    sourceDistance: {
      type: "positive",
      value: "length",
      default: "parallel rays",
      tasks: ["ct"],
      help: "of a fan beam: from the source to the axis",
    },
    detectorDistance: {
      type: "nonNegative",
      value: "length",
      default: 0,
      tasks: ["ct"],
      help: "and from the axis to the flat detector",
    },
    pitch: {
      type: "positive",
      value: "length",
      default: 1,
      tasks: ["ct"],
      help: "a column's width, in the unit of those distances",
    },
    projections: { type: "switch", tasks: ["ct"], ofFiles: true, help: "the stack is [angles, rows, columns]" },
    every: { type: "count", tasks: ["ct"], ofFiles: true, help: "use only one angle in this many" },
    axes: { type: "text", value: "letters", ofFiles: true, help: "an array's axes, as in yxc; c is channels or coils" },
    spacing: { type: "positives", value: "z,y,x", default: "from the file", help: "the sides of a voxel, for TV" },
    background: { type: "number", value: "level", tasks: NOT_MRI, help: "a level of light that is not signal" },
    offset: { type: "number", value: "level", tasks: PICTURES, help: "what the camera gives in the dark" },
  },
  Noise: {
    sigma: { type: "nonNegative", value: "level", default: "estimated", help: "σ of the noise, in the input's units" },
    bestRadius: { type: "switch", conflicts: "epsilon", help: "with --sigma, seek the least error, not a safe misfit" },
    epsilon: { type: "nonNegative", value: "norm", conflicts: "sigma", help: "or the misfit to allow" },
    strength: { type: "positive", value: "factor", default: 1, help: "a factor on the noise level; more is smoother" },
    noise: {
      type: ["gaussian", "poisson"],
      value: "kind",
      tasks: NOT_MRI,
      help: "its law, which is Poisson for photon counts",
    },
    gain: { type: "positive", value: "counts", default: 1, tasks: PICTURES, help: "the camera's counts for a photon" },
    readNoise: {
      type: "nonNegative",
      value: "counts",
      default: "from values below --offset",
      tasks: PICTURES,
      help: "σ of a dark frame, beside Poisson noise",
    },
  },
  Prior: {
    regularizer: {
      type: "text",
      value: "name",
      default: "tv",
      help: "tv, tgv, nonlocal, or a wavelet: haar, db4, haar-undecimated, …",
    },
    levels: { type: "count", default: 4, help: "the wavelet's decompositions" },
    synthesis: { type: "switch", help: "solve for the wavelet's coefficients" },
    nonnegative: { type: "switch", help: "keep every value at zero or above" },
  },
  Output: {
    sampleType: {
      type: ["uint8", "uint16", "uint32", "int8", "int16", "int32", "float32", "float64"],
      value: "type",
      ofFiles: true,
      help: "how to store the result's values",
    },
    quality: {
      type: "count",
      value: "1…100",
      default: "95 for JPEG, lossless WebP",
      ofFiles: true,
      help: "of a JPEG or WebP result",
    },
  },
  Solver: {
    tolerance: {
      type: "nonNegative",
      value: "share",
      default: 0.001,
      help: "the relative error to allow the objective",
    },
    gap: { type: "positive", value: "share", help: "run until the objective is proved this close to the optimum" },
    maxIterations: { type: "count", default: 2000, help: "stop after this many" },
    timeLimit: { type: "nonNegative", value: "seconds", help: "stop after this long" },
    precision: { type: ["float64", "float32"], value: "type", default: "to suit the data", help: "of the arrays" },
    threads: { type: "count", default: "as many as pay", help: "for one problem; the result does not depend on it" },
  },
  "Large and many": {
    slices: { type: "switch", ofFiles: true, help: "solve each slice of a stack on its own" },
  },
} as const satisfies Record<string, Record<string, Declaration>>;

export type Group = keyof typeof settingGroups;
type ValueOf<Type> = Type extends keyof ValueTypes ? ValueTypes[Type] : Type[number & keyof Type];
type ValuesOf<Some> = { readonly [Name in keyof Some]?: ValueOf<Some[Name]["type" & keyof Some[Name]]> };
/** The intersection of the groups' values, which a union of parameters gives. */
type Takers = { [G in Group]: (values: ValuesOf<(typeof settingGroups)[G]>) => void }[Group];
export type Settings = Takers extends (values: infer All) => void ? All : never;

export const allGroups = Object.keys(settingGroups) as Group[];

/** The settings of these groups; with a task, those that it takes. */
export function declared(groups: readonly Group[], task?: TaskName): [keyof Settings, Declaration][] {
  const all = groups.flatMap((group) => Object.entries(settingGroups[group])) as [keyof Settings, Declaration][];
  return all.filter(([, { tasks }]) => !task || (tasks?.includes(task) ?? true));
}

/** The values that are given for these settings. */
export function pick(given: Settings, wanted: readonly [keyof Settings, Declaration][]): Settings {
  return Object.fromEntries(wanted.flatMap(([name]) => (given[name] === undefined ? [] : [[name, given[name]]])));
}

/** Whether the result is a picture of what the input shows, in its units. */
export const restores = (task: TaskName): task is (typeof PICTURES)[number] => PICTURES.some((name) => name === task);

export const runOptionsOf = (settings: Settings): Pick<Settings, keyof typeof settingGroups.Solver> =>
  pick(settings, declared(["Solver"]));

/** What goes to the library's task under the same names, once any files among them are read. */
export function taskOptionsOf(task: TaskName, settings: Settings): Settings {
  const ofModel = declared(["Measurement", "Noise", "Prior"], task).filter(([, { ofFiles }]) => !ofFiles);
  return pick(settings, ofModel);
}
