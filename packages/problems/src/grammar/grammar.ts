import { identity, InputError, requireIn, type Space } from "@csalsa/core";
import { minimize, term } from "@csalsa/solvers";
import * as t from "io-ts";
import { arrayForm, numbersSchema, spaceForm } from "./arrays.ts";
import { byName, call, definitions } from "../form/catalogue.ts";
import { combinatorCatalogue } from "./combinators.ts";
import { at } from "../form/fault.ts";
import { described, either, list, map, oneOf, plain, record, type Schema } from "../form/form.ts";
import { type Grammar, kindsOf } from "./kinds.ts";
import { operatorCatalogue } from "./operators.ts";
import { proxCatalogue } from "./proxes.ts";
import { RESERVED } from "./reserved.ts";
import { nonNegative, oneOrEach, positive, text, whole } from "../form/values.ts";

/** Version 2 adds named unknowns, and reads a file of version 1 as it is. */
export const VERSION = 2;

const kinds = kindsOf(() => grammar);
const { array, space, operator, prox } = kinds;
export const operators = { ...operatorCatalogue(kinds), ...combinatorCatalogue(kinds) };
export const proxes = proxCatalogue(kinds);

const grammar: Grammar = {
  array: arrayForm(kinds),
  space: spaceForm(kinds),
  operator: either(
    t.string.is,
    byName("operator", "operators", operators),
    either(Array.isArray, operators.compose, call("operator", operators)),
  ),
  prox: either(t.string.is, byName("prox", "proxes", proxes), call("prox", proxes)),
};

const summand = map(record({ prox }, { operator }), (given, path) =>
  at(path, (unknown: Space) => {
    const op = given.operator?.from(unknown) ?? identity(unknown);
    return term(given.prox(op.codomain), op);
  }),
);

const relaxation = plain(
  "a number between 0 and 2",
  { type: "number", exclusiveMinimum: 0, exclusiveMaximum: 2 },
  (value): value is number => t.number.is(value) && value > 0 && value < 2,
);

const solver = record(
  {},
  {
    tolerance: described("The relative error of the objective to aim for.", nonNegative),
    gap: described("Runs until the lower bound proves the objective within this share of the optimum.", positive),
    maxIterations: whole(1),
    timeLimit: described("In seconds.", nonNegative),
    precision: oneOf("float64", "float32"),
    start: described("A first estimate of the unknown.", array),
    penalty: described("Fixed penalties in place of automatic ones: one, or one for each term.", oneOrEach(positive)),
    relaxation,
    splitting: oneOf("derived", "plain"),
  },
);

/** These are built first, so that the definitions reach the scope before anything uses them. */
const header = {
  $schema: text,
  description: described("For people who read the file.", text),
  arrays: definitions("arrays", array, []),
  operators: definitions("operators", operator, RESERVED.operators),
  proxes: definitions("proxes", prox, RESERVED.proxes),
};

const fields = record(
  {
    version: plain(
      `the number 1 or ${VERSION}`,
      { enum: [1, VERSION] },
      t.union([t.literal(1), t.literal(VERSION)]).is,
    ),
    unknown: described("The space of x.", space),
    minimize: described("The terms g(Hx) whose sum is minimised.", list(summand)),
  },
  { ...header, output: described("Maps the solution to the result, such as a synthesis.", operator), solver },
);

export const problemForm = map(fields, async ({ unknown, minimize: summands, output, solver = {} }, _, scope) => {
  // A fault in a definition that nothing uses is a fault all the same.
  for (const section of Object.values(scope.definitions)) {
    for (const [name, recipe] of section) await scope.build(name, recipe);
  }
  const problem = minimize(...summands.map((make) => make(unknown)));
  at(["solver"], ({ start, penalty }: typeof solver) => {
    if (start) requireIn("start", problem.domain, start);
    if (!Array.isArray(penalty) || penalty.length === summands.length) return;
    throw new InputError(`penalty needs one number or ${summands.length}, one a term, but has ${penalty.length}`);
  })(solver);
  return { problem, options: solver, output: output?.from(unknown) ?? identity(unknown) };
});

export const schema: Schema = {
  $schema: "http://json-schema.org/draft-07/schema#",
  title: `csalsa problem, version ${VERSION}`,
  ...problemForm.schema,
  definitions: {
    numbers: numbersSchema,
    ...Object.fromEntries(Object.entries(grammar).map(([key, form]) => [key, form.schema])),
  },
};
