import { lengthOf, type NormalForm, type PlanWorkspace, sizeOf, type Values } from "@csalsa/core";
import { spectrumPasses } from "@csalsa/kernels";
import { eigenvaluesOf } from "../numerics/eigenvalues.ts";

/** (HᴴH)⁺ for HᴴH = Vᴴ D V with V unitary. The null space is that of the coefficients where D is zero. */
export interface PseudoInverse {
  /** The dimension of the null space. */
  readonly nullity: number;
  /** Replaces e by (HᴴH)⁺e, and writes e's coordinates in the null space. */
  solve(e: Values, coordinates: Values): void;
  /** The vector with these coordinates in the null space. */
  expand(coordinates: Values, out: Values): void;
  /** The adjoint of `expand`. It overwrites e. */
  reduce(e: Values, coordinates: Values): void;
}

function zerosOf(values: Float64Array): number[] {
  const found: number[] = [];
  for (let at = values.indexOf(0); at >= 0; at = values.indexOf(0, at + 1)) found.push(at);
  return found;
}

export function pseudoInverse(workspace: PlanWorkspace, form: NormalForm): PseudoInverse {
  const [{ basis }, entries] = [form, eigenvaluesOf(form).values];
  const { heap } = workspace;
  const [size, length] = [sizeOf(basis.codomain.shape), lengthOf(basis.codomain)];
  const [transform, { divide }] = [workspace.compileConsuming(basis), spectrumPasses(heap, size, length > size)];
  const [coefficientScratch, entryScratch] = [heap.scratch(transform.inPlace ? 0 : length), heap.scratch(size)];
  const zeros = typeof entries === "number" ? [] : zerosOf(entries);
  const nulls = length > size ? [...zeros, ...zeros.map((i) => size + i)] : zeros;
  /** The coefficients of e stand in e itself if the transform allows it. */
  function withCoefficients(e: Values, use: (coefficients: Values) => void): void {
    const own = coefficientScratch.take();
    use(transform.inPlace ? e : own);
    coefficientScratch.release();
  }
  function reduce(e: Values, coordinates: Values, coefficients: Values): void {
    transform.forward(e, coefficients);
    nulls.forEach((index, i) => (coordinates[i] = coefficients[index]));
  }
  return {
    nullity: nulls.length,
    reduce: (e, coordinates) => withCoefficients(e, (coefficients) => reduce(e, coordinates, coefficients)),
    expand: (coordinates, out) =>
      withCoefficients(out, (coefficients) => {
        coefficients.fill(0);
        nulls.forEach((index, i) => (coefficients[index] = coordinates[i]));
        transform.adjoint(coefficients, out);
      }),
    solve: (e, coordinates) =>
      withCoefficients(e, (coefficients) => {
        reduce(e, coordinates, coefficients);
        const values = entryScratch.take();
        if (typeof entries === "number") values.fill(entries);
        else values.set(entries);
        divide(coefficients, { entries: values, scale: 1, shift: 0 }, 0);
        entryScratch.release();
        transform.adjoint(coefficients, e);
      }),
  };
}
