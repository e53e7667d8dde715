import { encode, fileLimits } from "@csalsa/io";
import * as c from "csalsa";
import * as operatorPart from "csalsa/operators";
import * as proxPart from "csalsa/prox";
import { describe, expect, test } from "vitest";
import { readProblem } from "../src/index.ts";
import { operators, proxes } from "../src/grammar/grammar.ts";
import { fileWith, load, open, operatorSamples, proxSamples, shapeFor, stored, X } from "./problem-samples.ts";

function expectSameOperator(actual, expected) {
  const x = c.randomTensor(expected.domain);
  expect(actual.domain.shape).toEqual(expected.domain.shape);
  expect(c.apply(actual, x)).toEqual(c.apply(expected, x));
}
const firstOperator = async (operator, unknown?) =>
  (await open(fileWith({ prox: "l1", operator }, unknown))).problem.terms[0].operator;
const plain = ({ shape, field }) => ({ shape, field });

describe("the catalogue", () => {
  test("has every public operator and prox that takes no code, each with a sample", () => {
    const functions = (part) => Object.keys(part).filter((name) => typeof part[name] === "function");
    const fromCore = "identity diagonal compose adjoint scale sum vstack hstack blockDiagonal".split(" ");
    expect(Object.keys(operators).sort()).toEqual(
      [...functions(operatorPart), ...fromCore, "withDomain", "unknown"].sort(),
    );
    expect([...Object.keys(proxes), "denoiser"].sort()).toEqual(functions(proxPart).sort());
    expect([...Object.keys(operatorSamples), "unknown"].sort()).toEqual(Object.keys(operators).sort());
    expect(Object.keys(proxSamples).sort()).toEqual(Object.keys(proxes).sort());
  });

  test.each(Object.entries(operatorSamples))("%s is the library's, from either end", async (name, [args, expected]) => {
    expectSameOperator(await firstOperator({ [name]: args }, plain(expected.domain)), expected);
    const backwards = firstOperator({ adjoint: { [name]: args } }, plain(expected.codomain));
    const openEnded = ["crop", "pad", "reshape", "slice", "sumAlong", "broadcast", "radon", "patchGroups", "alongAxes"];
    if ([...openEnded, "fanBeam", "nufft"].includes(name)) await expect(backwards).rejects.toThrow(/withDomain/);
    else expectSameOperator(await backwards, c.adjoint(expected));
  });

  test.each(Object.entries(proxSamples))("%s is the library's", async (name, [args, expected]) => {
    const { problem } = await open(fileWith({ prox: { [name]: args } }, { shape: shapeFor(name) }));
    const x = c.randomTensor(c.realSpace(shapeFor(name)));
    expect(c.applyProx(problem.terms[0].prox, x, 0.7)).toEqual(c.applyProx(expected, x, 0.7));
  });
});

describe("a problem file", () => {
  test("of version 1 keeps opening, and means what it meant", async () => {
    const { problem, options, output, files } = await readProblem(stored, { load });
    const y = c.tensor([2, 4], [1, 2, 0, 4, 3, 3, 0, 1.5]);
    const image = c.spaceOf(y);
    const W = c.haarSynthesis(image, { levels: 1, undecimated: true, axes: [1] });
    const M = c.mask(image, c.tensor([4], [1, 1, 0, 1]));
    const B = c.compose(M, c.convolution(image, c.tensor([3], [1 / 8, 6 / 8, 1 / 8])), W);
    const fit = c.l2Ball({ center: c.apply(M, y), radius: 0.5 });
    const byHand = c.minimize(c.term(c.l1({ weight: 2 })), c.term(fit, B), c.term(c.nonNegative(), W));
    expect(options).toEqual({ tolerance: 1e-5, maxIterations: 5000 });
    expect(c.apply(output, c.solve(problem, options).x)).toEqual(c.apply(W, c.solve(byHand, options).x));
    expect([...files.keys()]).toEqual(["data/y.csv"]);
  });

  test("solves to an optimum known in closed form", async () => {
    const minimize = [{ prox: "l1" }, { prox: { l2Ball: { center: [3, 4], radius: 1 } } }];
    const { problem } = await open({ version: 1, unknown: { shape: [2] }, minimize });
    const { data } = c.solve(problem, { tolerance: 1e-9 }).x;
    [3, 4].forEach((value, i) => expect(data[i]).toBeCloseTo(value - Math.SQRT1_2, 4));
  });

  test("names its unknowns", async () => {
    const named = { named: { u: { shape: [4, 6] }, z: { shape: [3], field: "complex" } } };
    const { u, z } = c.unknowns({ u: X, z: c.complexSpace([3]) });
    expectSameOperator(await firstOperator(["gradient", { unknown: "u" }], named), c.compose(c.gradient(X), u));
    expectSameOperator(await firstOperator({ unknown: "z" }, named), z);
    await expect(firstOperator({ unknown: "w" }, named)).rejects.toThrow(/no unknown "w"; there are u, z/);
  });

  test("of version 1 may call an operator of its own unknown", async () => {
    const file = { ...fileWith({ prox: "l1", operator: "unknown" }), operators: { unknown: "dct" } };
    expectSameOperator((await open(file)).problem.terms[0].operator, c.dct(X));
  });

  test("joins unknowns of different shapes", async () => {
    const operator = { hstack: ["identity", { haarSynthesis: { levels: 1, undecimated: true } }] };
    const expected = c.hstack(c.identity(X), c.haarSynthesis(X, { levels: 1, undecimated: true }));
    expectSameOperator(await firstOperator(operator, { shape: [4, 6], before: operator }), expected);
    expectSameOperator(await firstOperator(operator, { stack: [{ shape: [4, 6] }, { shape: [4, 4, 6] }] }), expected);
  });

  test("takes complex arrays, named kernels, variables and BART pairs, and reads each file once", async () => {
    const z = c.complexTensor([2, 3], [1, 2, 3, 4, 5, 6], [0, 1, 0, 1, 0, 1]);
    const [[cfl, hdr], [mat]] = [
      (await encode({ tensor: z }, "cfl")).files,
      (await encode({ tensor: z }, "mat", { variable: "k" })).files,
    ];
    const disk = { "z.cfl": cfl.bytes, "z.hdr": hdr.bytes, "z.mat": mat.bytes };
    const inline = {
      complex: {
        real: [
          [1, 2, 3],
          [4, 5, 6],
        ],
        imaginary: [
          [0, 1, 0],
          [1, 0, 1],
        ],
      },
    };
    for (const start of [inline, "z.cfl", "z.mat:k"]) {
      const asked = [];
      const json = { ...fileWith({ prox: "l1" }, { like: start }), solver: { start } };
      const { options } = await readProblem(JSON.stringify(json), { load: (path) => (asked.push(path), disk[path]) });
      expect(options.start).toEqual(z);
      expect(asked).toEqual([...new Set(asked)]);
    }
    const boxBlur = c.convolution(X, c.makePsf("box:3"));
    expectSameOperator(await firstOperator({ convolution: { kernel: { psf: "box:3" } } }), boxBlur);
  });

  const utf16 = (text) => Buffer.from(text, "utf16le");
  test.each([
    ["a byte-order mark", Buffer.from(`\ufeff${stored}`)],
    ["a byte-order mark in a string", `\ufeff${stored}`],
    ["UTF-16", utf16(`\ufeff${stored}`)],
    ["big-endian UTF-16 without a mark", utf16(stored).swap16()],
    ["CRLF and Ctrl-Z", `${stored.replaceAll("\n", "\r\n")}\x1a`],
    ["an accent in two encodings", stored.replace('"M"', '"e\u0301"').replaceAll('"M"', '"\u00e9"')],
    [
      "its own parts under the names of later built-ins",
      stored.replaceAll('"M"', '"flip"').replaceAll('"fit"', '"locallyLowRank"'),
    ],
    ["comments and trailing commas", `// mine\n${stored.replace("5000 }", "5000, /* enough */ },")}`],
  ])("may have %s", async (_, source) => {
    expect((await readProblem(source, { load })).options).toEqual({ tolerance: 1e-5, maxIterations: 5000 });
  });
});

describe("an error", () => {
  test.each([
    ['"l1"', '"L1"', /^p.json: minimize\[0\].prox.L1 \(line 14, column 17\): there is no prox "L1". Did you mean "l1"/],
    ['"radius"', '"raduis"', /proxes.fit.l2Ball.raduis \(line 10, .*no key "raduis". Did you mean "radius"\?/],
    [', "radius": 0.5', "", /proxes.fit.l2Ball \(.*"radius" is missing/],
    ["0.5", '"0.5"', /l2Ball.radius \(.*expected a number, zero or more, but found the text "0.5"/],
    ["0.5", "Infinity", /JSON has no Infinity/],
    ["{", "```json\n{", /line 1, column 1: this Markdown fence/],
    ["0.5", "\0\0", /this is not text/],
    ["0.5", "1e999", /radius .* found Infinity/],
    ['"prox": "fit"', '"prox": "fot"', /minimize\[1\].prox .*Did you mean "fit"/],
    ['"prox": "fit"', '"prox": "l2Ball"', /write \{ "l2Ball": … \}, with an object with radius/],
    ['"observed": "seen"', '"observed": "sean"', /operators.M.mask.observed .*Did you mean "seen"/],
    ['"minimize"', '"minimise"', /Did you mean "minimize"/],
    ["[1, 1, 0, 1]", "[[1, 1], [0]]", /arrays.seen\[1\] .*expected a list of 2, .* found a list of 1/],
    ["[1, 1, 0, 1]", "[1, null]", /arrays.seen\[1\] .*expected a number, but found null/],
    ["[1, 1, 0, 1]", "[1, 1, 0]", /operators.M.mask .*the pattern is \[3\] but the space is \[2, 4\]/],
    ['["M", ', "[", /minimize\[1\] .*l2Ball has its data in real \[6\] but is applied to real \[2, 4\]/],
    ["[1, 6, 1]", "[1, -1]", /kernel.normalize .*add up to 0/],
    ["[1, 1, 0, 1]", '{ "apply": { "operator": "M", "to": "y" } }', /"M" uses "seen" uses "M"/],
    ['"M": {', '"mask": {', /"mask" is built in/],
    ['"seen": [', '"unused": "z", "seen": [', /arrays.unused .*there is no array "z"/],
    ["data/y.csv", "y.csv", /arrays.y .*cannot load "y.csv"/],
    ["data/y.csv", "data\\new.csv", /write paths with \//],
    ["data/y.csv", "data\\y.csv", /line 4, .*write paths with \//],
    ['"maxIterations": 5000', '"penalty": [1, 2]', /solver .*one number or 3/],
    ['"maxIterations": 5000', '"start": "y"', /solver .*start/],
    ['"version": 1', '"novelty": 0, "version": 3', /version 3, but this csalsa reads up to version 2/],
    ['"version": 1,', "", /"version" is missing; add it as the number 1/],
    ['"version": 1,', '"version": 1', /line 3, column 3: expected a comma/],
    ['"output": "W"', '"output": "W", "output": "M"', /line 18, column 18: the key "output" stands twice/],
    ['"output": "W"', "“output”: 1", /line 18, column 3: .* straight double quotes/],
    ['"output": "W"', '"output":\u00a0"W"', /invisible character U\+00A0/],
    ['"output": "W"', '"\\u001b[2J": 1', /^\P{Cc}*$/u],
  ])("for %s changed to %s gives its place and remedy", async (before, after, message) => {
    const reading = readProblem(stored.replace(before, after), { name: "p.json", load });
    await expect(reading).rejects.toThrow(message);
    await expect(reading).rejects.toBeInstanceOf(c.InputError);
  });

  test("says so if there is no loader", () => expect(readProblem(stored)).rejects.toThrow(/needs the option load/));

  test("names each limit", async () => {
    await expect(readProblem("[".repeat(1e5))).rejects.toThrow(/column 65: .*limit of 64/);
    await expect(readProblem(" ".repeat(fileLimits.problemBytes + 1))).rejects.toThrow(/Move its arrays to files/);
    await expect(firstOperator("identity", { shape: [1e5, 1e5] })).rejects.toThrow(/above the limit/);
    await expect(firstOperator({ pad: { shape: [1e5, 1e5] } })).rejects.toThrow(/above the limit/);
    const ladder = (length, step) => ({
      ...fileWith({ prox: "l1", operator: "a0" }),
      operators: Object.fromEntries(
        Array.from({ length }, (_, i) => [`a${i}`, i + 1 < length ? step(`a${i + 1}`) : "dct"]),
      ),
    });
    await expect(open(ladder(40, (next) => [next, next]))).rejects.toThrow(/over 10000 parts/);
    await expect(open(ladder(5000, (next) => next))).rejects.toThrow(/nested deeper/);
  });

  test.each(["__proto__", "constructor", "toString"])("treats %s as any other word", async (word) => {
    const withWord = (before, after) => readProblem(stored.replaceAll(before, after), { load });
    await expect(withWord('"output": "W"', `"${word}": { "polluted": 1 }`)).rejects.toThrow(/there is no key/);
    await expect(withWord('"l1"', `"${word}"`)).rejects.toThrow(/there is no prox/);
    await expect(withWord('"nonNegative"', `"${word}"`)).rejects.toThrow(/there is no prox/);
    expect((await withWord('"W"', `"${word}"`)).problem.terms).toHaveLength(3);
    expect({}).not.toHaveProperty("polluted");
  });
});
