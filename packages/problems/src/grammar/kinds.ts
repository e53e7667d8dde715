// The four kinds of value that contain one another. Their catalogues import these forms, and `grammar.ts` closes the loop.
import { describeSpace, InputError, type Space, type Tensor } from "@csalsa/core";
import type { OperatorBlueprint, ProxBlueprint } from "./blueprint.ts";
import { either, type Form, map, recursive } from "../form/form.ts";
import { number } from "../form/values.ts";

export interface Kinds {
  readonly array: Form<Tensor>;
  readonly realArray: Form<Tensor<"real">>;
  readonly numberOrArray: Form<number | Tensor<"real">>;
  readonly space: Form<Space>;
  readonly operator: Form<OperatorBlueprint>;
  readonly prox: Form<ProxBlueprint>;
}

export type Grammar = Pick<Kinds, "array" | "space" | "operator" | "prox">;

export function kindsOf(grammar: () => Grammar): Kinds {
  const array = recursive("array", "an array", () => grammar().array);
  const realArray = map(array, (values) => {
    if (values.field === "real") return values as Tensor<"real">;
    throw new InputError(`expected a real array, but found ${describeSpace(values)}`);
  });
  return {
    array,
    realArray,
    numberOrArray: either((value) => typeof value === "number", number, realArray),
    space: recursive("space", 'a space, such as { "shape": [256, 256] }', () => grammar().space),
    operator: recursive("operator", "an operator", () => grammar().operator),
    prox: recursive("prox", "a prox", () => grammar().prox),
  };
}
