import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { tensor } from "@csalsa/core";
import { allGroups, declared, taskNames } from "@csalsa/jobs";
import { Command } from "commander";
import { format, resolveConfig } from "prettier";
import { expect, test } from "vitest";
import { JobCodec } from "../../jobs/src/request/job.ts";
import { compose } from "../../jobs/src/task/compose.ts";
import { define } from "../src/commands/tasks.ts";

const optionsOf = Object.fromEntries(
  taskNames.map((task) => {
    const command = new Command(task);
    define(command);
    return [task, command.options];
  }),
);

function rowOf({ flags, description, argChoices, defaultValueDescription, defaultValue }) {
  const [, help, shown = defaultValueDescription ?? defaultValue ?? ""] = /^(.*?)(?: \(default: (.*)\))?$/.exec(
    description,
  );
  const choices = argChoices ? `: ${argChoices.map((choice) => `\`${choice}\``).join(", ")}` : "";
  const others = taskNames.filter((task) => !optionsOf[task].some((option) => option.flags === flags));
  const takers = taskNames.filter((task) => !others.includes(task));
  const tasks = others.length === 0 ? "all" : others.length === 1 ? `all but ${others}` : takers.join(", ");
  return `| ${[`\`${flags}\``, help + choices, shown, tasks].map((cell) => `${cell}`.replaceAll("|", "\\|")).join(" | ")} |`;
}

function tableOf(group) {
  const options = Object.values(optionsOf).flatMap((all) => all.filter((one) => one.helpGroupHeading === `${group}:`));
  return ["| Flag | Meaning | Default | Tasks |", "|-|-|-|-|", ...new Set(options.map(rowOf))].join("\n");
}

test("the manual's tables of flags are current; `npm test -- settings -u` writes them", async () => {
  const page = fileURLToPath(new URL("../../../docs/command-line.md", import.meta.url));
  const found = [];
  const text = readFileSync(page, "utf8").replace(/(<!-- flags: (.+) -->\n\n)(?:\|.*\n)*/g, (_, mark, group) => {
    found.push(group);
    return `${mark}${tableOf(group)}\n`;
  });
  expect(found.sort()).toEqual(allGroups.toSorted());
  await expect(await format(text, { ...(await resolveConfig(page)), filepath: page })).toMatchFileSnapshot(page);
});

const examples = {
  switch: true,
  text: "",
  number: 1,
  numberOrEstimate: 1,
  nonNegative: 1,
  positive: 1,
  count: 1,
  positives: [1],
};
const exampleOf = ({ type }) => (typeof type === "string" ? examples[type] : type[0]);

test.each(declared(allGroups))("an order may hold %s, and only in its type", (name, setting) => {
  const holding = (value) => JobCodec.is({ task: "ct", input: "", output: "", settings: { [name]: value } });
  expect([holding(exampleOf(setting)), holding({}), holding(setting.type === "text" ? 1 : "much")]).toEqual([
    true,
    false,
    false,
  ]);
});

test.each(taskNames)("the library's %s has an option for each of its settings", async (task) => {
  const y = tensor([4, 4], new Float64Array(16).fill(1));
  const input = { outline: { shape: y.shape }, axes: "yx", quantum: 0, read: () => y };
  // Texts may name files, and epsilon excludes sigma.
  const plain = declared(allGroups, task).filter(([, { type, conflicts }]) => type !== "text" && !conflicts);
  const given = Object.fromEntries(plain.map(([name, setting]) => [name, exampleOf(setting)]));
  const settings = { ...given, slices: false, psf: "box:1", regularizer: "haar", psfBackground: 0, ceiling: 2 };
  const outsideThePicture = { sourceDistance: 20 };
  const onGrid = task === "mri" && { trajectoryScale: undefined, size: undefined };
  // These need a kernel's array, or Poisson noise. They are refused by name, as an unknown option would not be.
  const needy = ["psfVoxelSize", "psfGrid", "gain", "readNoise"].filter((name) => name in given);
  const others = {
    ...settings,
    ...outsideThePicture,
    ...onGrid,
    psfSize: undefined,
    ...Object.fromEntries(needy.map((name) => [name, undefined])),
  };
  expect((await compose({ task, settings: others }, input))().sigma).toBe(1);
  for (const name of needy) {
    expect(await compose({ task, settings: { ...others, [name]: given[name] } }, input)).toThrow(`${name} needs`);
  }
});
