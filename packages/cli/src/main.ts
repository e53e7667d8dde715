#!/usr/bin/env node
import { Command } from "commander";
import { version } from "../../../package.json";
import { commands } from "./commands/index.ts";
import { EXIT } from "./terminal/exit.ts";

const program = new Command("csalsa")
  .description("Restores and reconstructs pictures, with nothing to tune.")
  .version(version, "-V, --version", "print the version")
  .helpOption("-h, --help", "print this help")
  .helpCommand("help [command]", "print the flags of a command")
  .addHelpText("after", "\nExample:\n  csalsa deblur blurred.png --psf gaussian:1.5 -o sharp.png")
  .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, "csalsa:").replace(/\n\(/, " (")) })
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : EXIT.badInput));

// A reader that has gone, as in `csalsa … | head`, must not cost the result.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") process.exitCode = EXIT.badInput;
  });
}

try {
  const [first, second] = process.argv.slice(2);
  for (const { name, summary, load } of commands) {
    const command = program.command(name).description(summary);
    if (name === (first === "help" ? second : first)) (await load()).define(command);
  }
  await program.parseAsync();
} catch (error) {
  (await import("./terminal/fail.ts")).fail(error);
}
