import { Heap } from "@csalsa/kernels";
import { expect, test } from "vitest";
import { chain, mayOverlap } from "../src/operator/chain.ts";

const START = [3, 1, 4, 1, 5];
const shifted = (values) => values.map((value) => 2 * value + 1);
const reversed = (values) => [...values.toReversed(), 7];

/** The links for a word of `i` (in place) and `m` (moving), which spoil whatever they are allowed to. */
function linksOf(word, grow = true) {
  let length = START.length;
  return [...word].map((letter) => {
    if (letter === "i") {
      const pass = (input, out) => out.set(shifted([...input]));
      return { keeping: pass, consuming: pass, inPlace: true, length };
    }
    const own = (length += Number(grow));
    const keeping = (input, out) => out.fill(NaN).set(reversed([...input]).slice(0, own));
    const consuming = (input, out) => (keeping(input, out), input.fill(NaN));
    return { keeping, consuming, inPlace: false, length };
  });
}

const expectedOf = (word, grow = true) =>
  [...word].reduce((x, letter) => (letter === "i" ? shifted(x) : reversed(x).slice(0, x.length + Number(grow))), START);

const wordsOf = (count) => (count === 0 ? [""] : wordsOf(count - 1).flatMap((word) => [`${word}i`, `${word}m`]));
const words = [0, 1, 2, 3, 4, 5].flatMap(wordsOf);

test.each([false, true])("every order of links gives their product; consuming: %s", (consuming) => {
  for (const word of words) {
    const [heap, expected] = [new Heap(2 ** 16), expectedOf(word)];
    const [x, out] = [heap.copyOf(START), heap.allocate(expected.length)];
    chain(heap, linksOf(word), consuming)(x, out);
    expect([...out], word).toEqual(expected);
    if (!consuming) expect([...x], word).toEqual(START);
  }
});

test("a chain may write to its input exactly when it says so", () => {
  for (const word of words) {
    const [heap, links] = [new Heap(2 ** 16), linksOf(word, false)];
    const x = heap.copyOf(START);
    chain(heap, links, true)(x, x);
    expect(String(x) === String(expectedOf(word, false)), word).toBe(mayOverlap(links));
  }
});
