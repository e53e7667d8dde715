// Each case is one line of a program that the TypeScript compiler checks with the project's own settings.
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { beforeAll, expect, test } from "vitest";

const prelude = `
import { adjoint, apply, complexSpace, complexTensor, compose, identity, inverseOfIPlusGramian, isSome } from "csalsa/core";
import { type LinearOp, likeInput, realSpace, type Space, sum, type Tensor, tensor, toTensor, type Values, vstack } from "csalsa/core";
import { unknowns } from "csalsa/core";
import { dct, fft, gradient, haarAnalysis, haarSynthesis, mask } from "@csalsa/operators";
type Same<A, B> = [A, B] extends [B, A] ? (0 extends 1 & A ? false : true) : false;
declare function typeOf<A>(value: A): { is<B>(proof: Same<A, B>): void };
declare const [n, shape, loose, picture]: [number, number[], LinearOp[], ImageData];
const [image, spectrum, x] = [realSpace([4, 4]), complexSpace([4, 4]), tensor([4, 4], [])] as const;
const { u, z } = unknowns({ u: image, z: spectrum });
const keep = mask(spectrum, []);
const B = compose(keep, fft(image), haarSynthesis(image));`;

const accepted = [
  `typeOf(apply(z, tensor([n], []))).is<Tensor<"complex", readonly [4, 4]>>(true)`,
  `sum(compose(fft(image), u), z)`,
  `typeOf(B.domain).is<Space<"real", readonly [4, 4], "coefficients">>(true)`,
  `typeOf(adjoint(B).domain).is<Space<"complex", readonly [number], "signal">>(true)`,
  `typeOf(apply(fft(image), x)).is<Tensor<"complex", readonly [4, 4]>>(true)`,
  `compose(keep, fft(realSpace([n, n])))`,
  `compose(keep, fft(realSpace(shape)))`,
  `compose(...loose)`,
  `(values: Values) => values.reduce((total, value) => total + value, 0)`,
  `compose(adjoint(B), B, haarAnalysis(image))`,
  `<X extends Space>(a: LinearOp<X, X>, b: LinearOp<X, X>) => sum(a, adjoint(b))`,
  `const K = inverseOfIPlusGramian(B); if (isSome(K)) compose(B, K.value)`,
  `typeOf(toTensor([[1]])).is<Tensor<"real">>(true)`,
  `typeOf(toTensor(complexTensor([1], [1]))).is<Tensor<"complex">>(true)`,
  `typeOf(likeInput(x, x)).is<Tensor<"real">>(true)`,
  `typeOf(likeInput(x, [[[1]]])).is<number[][][]>(true)`,
  `typeOf(likeInput(x, [new Float32Array(1)])).is<Float32Array<ArrayBuffer>[]>(true)`,
  `typeOf(likeInput(x, new Uint16Array(1))).is<Float64Array<ArrayBuffer>>(true)`,
  `typeOf(likeInput(x, picture)).is<ImageData>(true)`,
  `typeOf(likeInput(x, { data: new Float32Array(1), shape, stride: shape }).data).is<Float32Array<ArrayBuffer>>(true)`,
];

const refused = [
  [`compose(dct(image), z)`, "gives complex [4, 4] but the one before it expects real [4, 4]"],
  [`unknowns({ u: image }).w`, "Property 'w' does not exist"],
  [`compose(keep, dct(image))`, "gives real [4, 4] but the one before it expects complex [4, 4]"],
  [`compose(keep, fft(realSpace([8, 8])))`, "gives complex [8, 8] but the one before it expects complex [4, 4]"],
  [`compose(keep, fft(realSpace([n])))`, "gives complex [n] but the one before it expects complex [4, 4]"],
  [`compose(dct(image), gradient(image))`, "gives real [n, 4, 4] but the one before it expects real [4, 4]"],
  [
    `compose(dct(image), haarAnalysis(image))`,
    "gives real coefficients [4, 4] but the one before it expects real [4, 4]",
  ],
  [`compose(keep, fft(image), haarSynthesis(image), dct(image))`, "the one before it expects real coefficients [4, 4]"],
  [`apply(fft(spectrum), x)`, "expected a tensor in complex [4, 4]"],
  [`sum(dct(image), fft(image))`, `'"complex"' is not assignable to type '"real"'`],
  [`vstack(dct(image), identity(realSpace([4, 5])))`, "'5' is not assignable to type '4'"],
  [`typeOf(likeInput(x, [1])).is<number[][]>(true)`, "'true' is not assignable to parameter of type 'false'"],
];

const lines = [...prelude.split("\n"), ...[...accepted, ...refused.map(([code]) => code)].map((code) => `${code};`)];
let errors;

beforeAll(() => {
  const root = fileURLToPath(new URL("../../..", import.meta.url));
  const { config } = ts.readConfigFile(`${root}tsconfig.json`, ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson({ ...config.compilerOptions, types: [] }, root);
  const [name, host] = [`${root}cases.ts`.replaceAll("\\", "/"), ts.createCompilerHost(options)];
  host.readFile = (path) => (path === name ? lines.join("\n") : ts.sys.readFile(path));
  host.getCurrentDirectory = () => root;
  const program = ts.createProgram([name], options, host);
  const file = program.getSourceFile(name);
  errors = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
    ({ start, messageText }) => ({
      line: lines[file.getLineAndCharacterOfPosition(start).line],
      message: ts.flattenDiagnosticMessageText(messageText, "\n"),
    }),
  );
});

test("what fits compiles, with precise types", () => {
  expect(errors.filter(({ line }) => !refused.some(([code]) => line === `${code};`))).toEqual([]);
});

test.each(refused)("%s is a compile error", (code, message) => {
  expect(errors.find(({ line }) => line === `${code};`)?.message).toContain(message);
});
