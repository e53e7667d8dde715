import { allGroups, declared } from "@csalsa/jobs";

export const flagOf = (option: string): string =>
  `--${option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

const phrases: readonly (readonly [string | RegExp, string])[] = [
  ["turn normalizePsf off", "give --no-normalize-psf"],
  [/set psfOrigin to "corner"; else to "center"/, "give --psf-origin corner; else --psf-origin center"],
  ["raise ceiling, or turn detect off", "raise --ceiling, or give --no-detect"],
  ["(raise the strength)", "(raise --strength)"],
  ["raise psfSize", "raise --psf-size"],
  ["Give the kernel as the psf", "Give the kernel with --psf"],
  [
    "name any axis of channels, solve each slice on its own, or give the kernel",
    "give --axes or --slices, or the kernel",
  ],
  ["(set the transfer)", "(give --transfer)"],
  ["leave them out with a mask", "leave them out with --mask"],
  ["the camera's offset, gain and read noise", "the camera's --offset, --gain and --read-noise"],
  ["lower the offset", "lower --offset"],
  ['set noise to "poisson"', "give --noise poisson"],
  ['set center to "estimate"', "give --center estimate"],
  [/; set center\b/, "; give --center"],
  ["; set the angles", "; give --angles, such as 0:180 or 0:360"],
  ["negate the angles", "negate --angles"],
  [/\b(give|check|leave out) flat and dark/, "$1 --flat and --dark"],
  [/(?<=--source-distance|sourceDistance) and pitch/, " and --pitch"],
  ["put the rows first", "give --projections"],
  [
    'set convention to "fftshift"; if the picture is right, to "centered"',
    "give --convention fftshift; if the picture is right, --convention centered",
  ],
  ["give coils as well", "give --coils as well"],
  ["picture as size", "picture as --size"],
  ["leave out size", "leave out --size"],
  ["set real as well", "give --real as well"],
  [', as FILE:NAME in a command or with the option "variable"', " as FILE:NAME"],
  [', as FOLDER:NUMBER in a command or with the option "variable"', " as FOLDER:NUMBER"],
  ["Say which with a layout, or write", "Say which with --axes, or write"],
  ["allow more iterations or a larger tolerance", "raise --max-iterations or --tolerance"],
  ["allow more time or a larger tolerance", "raise --time-limit or --tolerance"],
  ["; allow more iterations.", "; raise --max-iterations."],
  ["solve each slice on its own, or use tv", "give --slices, or use tv"],
  ["allow more noise than that", "allow that much with --epsilon, --sigma or --strength"],
  [/use (float32|float64)\b/, "use --precision $1"],
];

/** A message of the library, with its remedies as flags. */
export const inFlags = (message: string): string =>
  phrases.reduce((text, [phrase, flags]) => text.replace(phrase, flags), message);

const names = declared(allGroups).map(([name]) => name);
/** Options whose names are no English words, or that stand only as names in the library's messages. */
const unmistakable = names.filter((name) => /[A-Z]|^(nonnegative|sigma|epsilon|strength)$/.test(name)).join("|");
/** The others are also words, and are names only as the subject of a complaint. */
const options = `(?<= |^)(?:${unmistakable})(?=[ ,;]|[.:] |$)|(?<=^|: )(?:${names.join("|")})(?= must| needs)`;

/** A message of an imaging task, with flags where it names options. The names of `files` are left as they are. */
export function withTaskFlags(message: string, files: readonly string[]): string {
  const kept = files.filter((name) => message.includes(name)).map((name) => name.replace(/[^\w\s]/g, "\\$&"));
  const pattern = new RegExp([...kept, `(${options})`].join("|"), "g");
  return inFlags(message).replace(pattern, (text, option?: string) => (option ? flagOf(option) : text));
}
