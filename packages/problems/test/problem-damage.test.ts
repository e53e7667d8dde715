import { readFileSync } from "node:fs";
import { InputError } from "@csalsa/core";
import { Ajv } from "ajv";
import fc from "fast-check";
import { expect, test } from "vitest";
import { problemSchema, readProblem } from "../src/index.ts";
import { check } from "../src/form/form.ts";
import { operators, problemForm, proxes } from "../src/grammar/grammar.ts";
import { load, open, sampleFiles, stored } from "./problem-samples.ts";

const words = [...Object.keys(operators), ...Object.keys(proxes), "shape", "like", "stack", "before", "a.b", "", "y"];
const key = fc.constantFrom(...words, "weight", "axes", "prox", "operator", "complex", "reflect");
const oddValue = fc.oneof(
  fc.constantFrom(0, -1, 1, 2, 3, 0.5, 33, 2 ** 31, 1e300, null, true, [], {}, [0], [[1]], [1, [2]], [7, 7, 7]),
  key,
  key.map((name) => ({ [name]: {} })),
  fc.jsonValue({ maxDepth: 2 }),
);

/** Every [parent, key] of a document. Long lists of numbers would crowd out the rest. */
const places = (value) =>
  Object.keys(value)
    .slice(0, Array.isArray(value) ? 3 : undefined)
    .flatMap((name) => [[value, name], ...(value[name] && typeof value[name] === "object" ? places(value[name]) : [])]);

const edited = fc
  .tuple(
    fc.constantFrom(...sampleFiles),
    fc.noBias(fc.nat()),
    fc.constantFrom("set", "set", "drop", "rename", "add"),
    key,
    oddValue,
  )
  .map(([sample, index, edit, name, value]) => {
    const json = JSON.parse(JSON.stringify(sample));
    const all = places(json);
    const [parent, old] = all[index % all.length];
    if (edit === "set") parent[old] = value;
    if (edit === "add" || edit === "rename") parent[name] = edit === "add" ? value : parent[old];
    if (edit === "drop" || edit === "rename") delete parent[old];
    return JSON.parse(JSON.stringify(json));
  });

const opensOrExplains = (reading) =>
  reading.then(
    () => undefined,
    (error) => {
      if (!(error instanceof InputError)) throw error;
      expect(error.message).not.toMatch(/undefined|\[object|\n/);
    },
  );

test("the shipped schema is the generated one; renew it with csalsa run --schema", async () => {
  const shipped = JSON.parse(readFileSync(new URL("../../../schemas/problem.json", import.meta.url), "utf8"));
  expect(shipped).toEqual(await problemSchema());
});

test("the schema and the decoder accept the same files", async () => {
  const validate = new Ajv().compile(await problemSchema());
  const decodes = (json) => {
    try {
      return !!check(problemForm, json);
    } catch (error) {
      if (error instanceof InputError) return false;
      throw error;
    }
  };
  for (const json of sampleFiles) expect([validate(json), decodes(json)]).toEqual([true, true]);
  const verdicts = fc.sample(edited, { seed: 1, numRuns: 5000 }).map((json) => {
    expect(decodes(json), JSON.stringify(json)).toBe(validate(json));
    return validate(json);
  });
  expect(verdicts.filter(Boolean).length).toBeGreaterThan(300);
  expect(verdicts.filter((valid) => !valid).length).toBeGreaterThan(300);
});

test("a file with one value changed opens or is explained", async () => {
  await fc.assert(
    fc.asyncProperty(edited, (json) => opensOrExplains(open(json))),
    { seed: 2, numRuns: 4000 },
  );
});

test("a file with damaged bytes opens or is explained", async () => {
  const whole = Buffer.from(stored);
  const changes = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(changes, (each) => {
      const bytes = Uint8Array.from(whole);
      for (const [at, byte] of each) bytes[at] = byte;
      return opensOrExplains(readProblem(bytes, { load }));
    }),
    { seed: 3, numRuns: 1000 },
  );
});

test("a file that is cut short is refused, with a line and column", async () => {
  for (let length = 0; length < stored.trimEnd().length; length++) {
    await expect(readProblem(stored.slice(0, length), { load })).rejects.toThrow(/^line \d+, column \d+: /);
  }
});
