import { expect, test } from "vitest";
import { cellsOf } from "../src/finding.ts";
import { manualCellsOf, refreshed } from "../src/page.ts";
import { compare, race } from "../src/race.ts";

const ours = { name: "", rounds: [0.001, 0.002, 0.004] };
const peer = { name: "peer", isPeer: true, rounds: [0.002, 0.008, 0.024] };

test("the sides take turns, in an order that reverses", async () => {
  const calls = [];
  const side = (name) => ({ name, seconds: () => calls.push(name) });
  const [a, b] = await race({ quick: true }, [side("a"), side("b")]);
  expect(calls.join("")).toBe("ab" + "abba");
  expect([...a.rounds, ...b.rounds]).toEqual([3, 6, 4, 5]);
});

test("a target judges the median of the rounds' ratios, and a wrong result misses it", () => {
  const fast = compare("work", ours, peer, { atLeast: 3 });
  expect(cellsOf(fast)).toEqual(["work", "2 ms", "8 ms, peer", "4× as fast (3–5)", "≥ 3", "holds"]);
  expect(cellsOf({ ...fast, fault: "not solved" }).at(-1)).toBe("MISSED; not solved");
  expect(cellsOf(compare("work", ours, peer, { atLeast: 5 })).at(-1)).toBe("MISSED");
  const slow = compare("work", peer, { ...ours, isPeer: true }, { atMost: 5 });
  expect(cellsOf(slow).at(-1)).toBe("holds; the peer wins");
});

test("the manual names the peer, and shows who wins", () => {
  expect(manualCellsOf(compare("work", ours, peer, { atLeast: 3 }))).toEqual(["work", "peer", "4.0× as fast"]);
  const gain = (decibels) => ({ work: "work", against: "30 dB, peer", values: [decibels], unit: " dB better" });
  expect([2.04, -0.5].map((decibels) => manualCellsOf(gain(decibels))[2])).toEqual([
    "2.0 dB better",
    "**0.5 dB worse**",
  ]);
  expect(manualCellsOf(compare("work", peer, { ...ours, name: "other" }))).toEqual([
    "work",
    "other",
    "**4.0× slower**",
  ]);
});

test("a run of some rows replaces only their lines, and a whole run all", async () => {
  const line = (work, result) => [work, "", result];
  const empty = "Before\n\n<!-- measured -->\n\n<!-- end of measured -->\n\nAfter\n";
  const first = await refreshed(empty, [line("a", "old"), line("b", "kept")], "One machine.", true);
  const some = await refreshed(first, [line("a", "new")], "Another.", false);
  expect(some).toBe(first.replace("old", "new"));
  expect(some).toMatch(/^Before[^]*One machine[^]*\| kept [^]*After\n$/);
  expect(await refreshed(first, [line("a", "new")], "Another.", true)).not.toMatch(/kept|One machine/);
});
