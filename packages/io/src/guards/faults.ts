import { InputError } from "@csalsa/core";

export const asPicture = "Convert it to PNG or TIFF, for instance with ImageMagick";

/** A file that breaks the rules of its format. */
export function damaged(format: string, cause: string): InputError {
  return new InputError(`this ${format} file is damaged or cut short: ${cause}. Copy or export it again`);
}

/** A valid file that uses a feature we do not read. */
export function unsupported(feature: string, wayOut: string): InputError {
  return new InputError(`csalsa does not read ${feature}. ${wayOut}`);
}

/** For metadata, without which the pixels are still good. */
export function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}

/** Text from a file, made fit for a message: short, and free of control characters that a terminal would obey. */
export function quote(text: string): string {
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  return `"${shown.replace(/\p{Cc}/gu, "\ufffd")}"`;
}

/** Runs `work`, and puts the file's name, if there is one, before any complaint. */
export async function aboutFile<T>(name: string | undefined, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw name && error instanceof InputError ? new InputError(`${name}: ${error.message}`, { cause: error }) : error;
  }
}
