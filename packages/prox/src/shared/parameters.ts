import { describeSpace, finiteTensor, InputError, sameShape, type Space, type Tensor } from "@csalsa/core";

/** A copy of a real tensor of finite values, zero or more. */
export function nonNegativeTensor(name: string, value: Tensor): Tensor {
  const copy = finiteTensor(name, value);
  if (copy.field !== "real") throw new InputError(`${name} must be real, but is ${describeSpace(copy)}`);
  const at = copy.data.findIndex((entry) => entry < 0);
  if (at >= 0) throw new InputError(`${name} holds ${copy.data[at]} at flat index ${at}; no value may be negative`);
  return copy;
}

export function requireShapeOf(name: string, value: Tensor, space: Pick<Space, "field" | "shape">): void {
  if (!sameShape(value.shape, space.shape)) {
    throw new InputError(`${name} must have the shape of ${describeSpace(space)}, but has [${value.shape.join(", ")}]`);
  }
}

export function requireRealSpace(name: string, space: Space): void {
  if (space.field !== "real") {
    throw new InputError(
      `${name} orders its entries, so it needs a real space, but got ${describeSpace(space)}; make the unknown real`,
    );
  }
}

/** How a weighted function prints: `l1`, or `0.5·l1`. */
export function weightedName(weight: number, name: string): string {
  return weight === 1 ? name : `${Number(weight.toPrecision(4))}·${name}`;
}
