import { InputError, requireAllFinite } from "./errors.ts";
import { describeSpace, type Field, lengthOf, realSpace, type Shape, sizeOf, type Space } from "./space.ts";

/** A row-major array of any rank. Complex `data` holds all the real parts, then all the imaginary parts. */
export interface Tensor<F extends Field = Field, S extends Shape = Shape> {
  readonly field: F;
  readonly shape: S;
  readonly data: Float64Array;
}

/** The tensors that belong to a space. */
export type TensorIn<X extends Space> = Tensor<X["field"], X["shape"]>;

/** Throws unless `value` is a tensor, with as many values as its shape needs. */
export function requireTensor(name: string, value: Tensor): void {
  if (!Array.isArray(value?.shape) || !value.field || value.data?.length !== lengthOf(value)) {
    throw new InputError(`${name} must be a tensor; make one with tensor(shape, values)`);
  }
}

const handedOver = new WeakSet<Tensor>();

/** Marks a tensor of finite values that nothing will change, so that a description may keep it without a copy. */
export function handOver<T extends Tensor>(value: T): T {
  handedOver.add(value);
  return value;
}

/** A checked copy of a tensor, so that a description does not change with the caller's array. It may hold ±∞. */
export function copyOfTensor(name: string, value: Tensor): Tensor {
  requireTensor(name, value);
  return { field: value.field, shape: [...value.shape], data: new Float64Array(value.data) };
}

/** A copy of a tensor of finite values. */
export function finiteTensor(name: string, value: Tensor): Tensor {
  if (handedOver.has(value)) return value;
  const copy = copyOfTensor(name, value);
  requireAllFinite(name, copy.data);
  return copy;
}

function requireCount(owner: string, shape: Shape, values: ArrayLike<number>): void {
  if (values.length !== sizeOf(realSpace(shape).shape)) {
    throw new InputError(
      `${owner}: shape [${shape.join(", ")}] needs ${sizeOf(shape)} values, but got ${values.length}`,
    );
  }
}

/** A real tensor holding a copy of `values`, in row-major order. */
export function tensor<const S extends Shape>(shape: S, values: ArrayLike<number>): Tensor<"real", S> {
  requireCount("tensor", shape, values);
  return { field: "real", shape, data: new Float64Array(values) };
}

/** A complex tensor holding copies of `real` and `imaginary`; the imaginary parts are zero by default. */
export function complexTensor<const S extends Shape>(
  shape: S,
  real: ArrayLike<number>,
  imaginary?: ArrayLike<number>,
): Tensor<"complex", S> {
  requireCount("complexTensor", shape, real);
  requireCount("complexTensor", shape, imaginary ?? real);
  const data = new Float64Array(2 * real.length);
  data.set(real);
  data.set(imaginary ?? [], real.length);
  return { field: "complex", shape, data };
}

/** The zero of a space. */
export function zeros<F extends Field, S extends Shape>(space: { field: F; shape: S }): Tensor<F, S> {
  return { field: space.field, shape: space.shape, data: new Float64Array(lengthOf(space)) };
}

/** The space of signals that a tensor belongs to. */
export function spaceOf<F extends Field, S extends Shape>({ field, shape }: Tensor<F, S>): Space<F, S, "signal"> {
  return { ...realSpace(shape), field };
}

export function realPart<S extends Shape>({ shape, data }: Tensor<Field, S>): Tensor<"real", S> {
  return { field: "real", shape, data: data.slice(0, sizeOf(shape)) };
}

export function imaginaryPart<S extends Shape>({ field, shape, data }: Tensor<Field, S>): Tensor<"real", S> {
  return field === "real" ? zeros({ field, shape }) : { field: "real", shape, data: data.slice(sizeOf(shape)) };
}

/** The absolute value of each entry. */
export function magnitude<S extends Shape>({ field, shape, data }: Tensor<Field, S>): Tensor<"real", S> {
  const size = sizeOf(shape);
  const out = new Float64Array(size);
  for (let i = 0; i < size; i++) out[i] = field === "real" ? Math.abs(data[i]) : Math.hypot(data[i], data[size + i]);
  return { field: "real", shape, data: out };
}

/** Σ a·b over plain arrays. */
export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** The inner product Re⟨a, b⟩. */
export function inner(a: Tensor, b: Tensor): number {
  if (describeSpace(a) !== describeSpace(b)) {
    throw new InputError(`inner: ${describeSpace(a)} and ${describeSpace(b)} must be the same space`);
  }
  return dot(a.data, b.data);
}

/** The Euclidean norm. */
export function norm({ data }: Tensor): number {
  return Math.sqrt(dot(data, data));
}
