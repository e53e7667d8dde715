import { InputError, realSpace, requireInteger, type Shape, showShape, type Tensor, zeros } from "@csalsa/core";

/** Halves go away from zero, so that the mask is symmetric about its centre. */
const round = (value: number): number => Math.sign(value) * Math.round(Math.abs(value));

/** Ones on `lines` lines through the centre ⌊n/2⌋ of a centred k-space, at the angles kπ/lines. */
export function radialMask(shape: Shape, lines: number): Tensor<"real"> {
  const mask = zeros(realSpace(shape));
  if (shape.length !== 2) throw new InputError(`radialMask needs [height, width], but got ${showShape(shape)}`);
  requireInteger("radialMask: lines", lines, 1);
  const [height, width] = shape;
  const mark = (down: number, right: number): void => {
    if (2 * Math.abs(down) >= height || 2 * Math.abs(right) >= width) return;
    mask.data[((height >> 1) + down) * width + (width >> 1) + right] = 1;
  };
  const reach = Math.max(height, width) >> 1;
  for (let line = 0; line < lines; line++) {
    const slope = Math.tan((line * Math.PI) / lines);
    for (let t = -reach; t <= reach; t++) {
      if (Math.abs(slope) <= 1) mark(round(t * slope), t);
      else mark(t, round(t / slope));
    }
  }
  return mask;
}
