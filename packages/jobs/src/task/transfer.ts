// How the input's values encode light.
import { InputError } from "@csalsa/core";
import type { Transfer } from "@csalsa/imaging";
import { encodingOf } from "@csalsa/io";
import type { Outline } from "../files/stored.ts";
import type { Request } from "../request/job.ts";

/** The value of `--transfer`, as the library takes it. */
export function transferOf(text: string | undefined): Transfer | undefined {
  if (text === undefined) return undefined;
  const word = text.toLowerCase();
  if (word === "srgb" || word === "linear") return word;
  if (Number(word) > 0) return Number(word);
  throw new InputError(`--transfer must be srgb, linear or a gamma such as 2.2, but is "${text}"`);
}

/**
 * A tag is not obeyed unasked: many programs write one whatever the values are, and a blur that a program made, as in
 * any simulation, acted on the encoded values.
 */
export function lightWarnings({ settings }: Request, outline: Outline): string[] {
  const encoding = encodingOf(outline);
  if (!encoding || settings.psf === undefined || settings.transfer !== undefined || settings.noise === "poisson")
    return [];
  return [
    `${encoding.reason}, but its values were taken as linear light. If a lens or motion made the blur, give ` +
      `--transfer ${encoding.transfer}; if a program did, --transfer linear`,
  ];
}
