import { execFileSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { BYTECODE, SOURCE } from "../src/library/load.ts";
import { harness, scene } from "./harness.ts";

const { csalsa, save, bytes, built } = harness();

test("a new process accepts the bytecode of the build", () => {
  const program = `const [source, bytecode] = process.argv.slice(1).map((name) => fs.readFileSync(name));
    new vm.Script(String(source), { cachedData: bytecode }).cachedDataRejected`;
  const printed = execFileSync(process.execPath, ["-p", program, built(SOURCE), built(BYTECODE)], { encoding: "utf8" });
  expect(printed).toMatch(/false/);
});

test("the result is the same with the bytecode, with a part of it and with none", async () => {
  await save("y.npy", scene([30, 41], 2));
  const solve = async (output) => [(await csalsa(`denoise y.npy -o ${output}`)).code, bytes(output)];
  const expected = await solve("with.npy");
  expect(expected[0]).toBe(0);
  writeFileSync(built(BYTECODE), readFileSync(built(BYTECODE)).subarray(0, 5000));
  expect(await solve("part.npy")).toEqual(expected);
  rmSync(built(BYTECODE));
  expect(await solve("none.npy")).toEqual(expected);
});
