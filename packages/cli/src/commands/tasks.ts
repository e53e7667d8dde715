import type { Shard, TaskName } from "@csalsa/jobs";
import { type Command, InvalidArgumentError, Option } from "commander";
import { addSolveFlags, axesFlag, bytes, choice, count, finite, nonNegative, positive } from "../flags/parsers.ts";
import type { TaskFlags } from "../flags/task.ts";

const psfHelp = "a file, or gaussian:SIGMA, box:SIDE, disk:RADIUS or motion:LENGTH,DEGREES";

const addPsfFlags = (command: Command): Command =>
  command
    .option("--no-normalize-psf", "do not scale the kernel to sum 1")
    .option("--psf-background <level>", "subtract this from a measured kernel", finite);

const measurements: Record<TaskName, (command: Command) => Command> = {
  deblur: (command) =>
    addPsfFlags(command.option("--psf <kernel>", `the blur (required): ${psfHelp}`)).addOption(
      choice("--boundary <kind>", "what lies beyond the edges (default: unknown)", ["unknown", "periodic", "reflect"]),
    ),
  denoise: (command) => command,
  inpaint: (command) => command.option("--mask <file>", "non-zero where observed; NaN pixels are missing too"),
  upscale: (command) =>
    addPsfFlags(
      command
        .option("--factor <count>", "pixels of the result to one of the input, along each axis", count, 2)
        .option("--psf <kernel>", `the blur, in pixels of the result (default: their mean): ${psfHelp}`),
    ),
  mri: (command) =>
    command
      .option("--mask <file>", "non-zero where sampled (default: where the k-space is not zero)")
      .option("--real", "the image is real")
      .option("--coils <file|estimate>", "the coils' sensitivities, or estimate them from the centre of k-space"),
  ct: (command) =>
    command
      .option("--angles <file|start:stop>", "in degrees; a range leaves out its end (default: 0:180)")
      .option("--center <column>", "of the axis of rotation, counted from 0 (default: the middle)", finite)
      .option("--size <pixels>", "the side of the result (default: the number of columns)", count)
      .option("--every <count>", "use only one angle in this many", count),
};

const inputs: Partial<Record<TaskName, string>> = {
  mri: "k-space, with zero frequency at the centre",
  ct: "a sinogram of line integrals, one angle a row",
};

function addModelFlags(command: Command, task: TaskName): Command {
  command
    .addOption(axesFlag())
    .option("--spacing <z,y,x>", "the size of a voxel (default: from the file)", (text) =>
      text.split(",").map(positive),
    );
  if (task !== "mri") command.option("--background <level>", "an offset in the data that is not signal", finite);
  command
    .optionsGroup("Noise:")
    .option("--sigma <level>", "its standard deviation, in the input's units (default: estimated)", nonNegative)
    .addOption(new Option("--epsilon <norm>", "or the misfit to allow").argParser(nonNegative).conflicts("sigma"))
    .option("--strength <factor>", "a factor on the noise level; more is smoother (default: 1)", positive);
  if (task !== "mri") {
    command.addOption(choice("--noise <kind>", "poisson is for photon counts", ["gaussian", "poisson"]));
  }
  return command
    .optionsGroup("Prior:")
    .option("--regularizer <name>", "tv (default), or a wavelet: haar, db4, sym8, haar-undecimated, …")
    .option("--levels <count>", "of the wavelet (default: 4)", count)
    .option("--synthesis", "solve for the wavelet's coefficients")
    .option("--nonnegative", "keep every value at zero or above");
}

function shard(text: string): Shard {
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(text)?.map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("It must be like 3/16, counted from 1.");
}

function addScaleFlags(command: Command): Command {
  return command
    .optionsGroup("Large and many:")
    .addOption(new Option("--out-dir <folder>", "for the results of several inputs or a folder").conflicts("output"))
    .addOption(
      choice("--format <name>", "of those results (default: as each input)", [
        "png",
        "tif",
        "npy",
        "mat",
        "cfl",
      ]).conflicts("output"),
    )
    .option("--force", "solve again what an earlier run into --out-dir finished")
    .option("--slices", "solve each slice of a stack on its own")
    .option("--memory <size>", "such as 2G; a larger problem is tiled (default: ¾ of the machine's)", bytes)
    .option("--workers <count>", "problems to solve at once (default: one for each core)", count)
    .option("--shard <i/n>", "do only this share of the inputs, or of one input's tiles or slices", shard)
    .addOption(
      new Option("--queue <url>", "have `csalsa worker` solve them, through redis://host").conflicts("workers"),
    )
    .option("--root <folder>", "with --queue: where this machine has the workers' --root");
}

/** Defines whichever of the imaging tasks the command is named after. */
export function define(command: Command): void {
  const task = command.name() as TaskName;
  command.argument("<input...>", `${inputs[task] ?? "a picture or array"}; FILE:NAME picks a variable`);
  addScaleFlags(addSolveFlags(addModelFlags(measurements[task](command.optionsGroup("Measurement:")), task)));
  command.action(async (names: string[], flags: TaskFlags) =>
    (await import("../solving/task.ts")).runTask(task, names, flags),
  );
}
