import { InputError, realSpace, type Shape, sizeOf, type Tensor, zeros } from "@csalsa/core";

const MOST_TAPS = 2 ** 26;

/** A kernel of zeros. A size in the wrong unit can ask for any number of taps, and `hint` names the right one. */
export function blankPsf(shape: Shape, hint = "sizes are in pixels"): Tensor<"real"> {
  if (sizeOf(shape) <= MOST_TAPS) return zeros(realSpace(shape));
  throw new InputError(`a PSF of ${shape.join(" × ")} is above the limit of ${MOST_TAPS} values; ${hint}`);
}
