// The command, in a new process each time.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Finding } from "../finding.ts";
import { inBuild } from "../paths.ts";
import { raceWithPeers } from "../peers.ts";
import { compare, race, timed } from "../race.ts";
import { loadCase } from "../reference.ts";
import { read } from "../scale/pictures.ts";
import type { Session } from "../session.ts";

/** Extra certificates are parsed at every start of Node, which would hide the command's own share of the time. */
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
export const node = (...words: string[]): unknown => execFileSync(process.execPath, words, { stdio: "pipe", env });

export async function* command(session: Session): AsyncGenerator<Finding> {
  const { folder, epsilon, faultOf } = await loadCase(session, "deblur-1-tv");
  const [output, report] = ["x.npy", "report.json"].map((name) => join(session.scratch, name));
  const model = ["--psf", join(folder, "psf.npy"), "--boundary", "periodic", "--epsilon", String(epsilon)];
  function seconds(): number {
    node(inBuild("cli.js"), "deblur", join(folder, "y.npy"), ...model, "-o", output, "--report", report);
    return (JSON.parse(readFileSync(report, "utf8")) as { seconds: number }).seconds;
  }
  const request = { folder: session.reference };
  const [ours, baseline] = await raceWithPeers(session, [{ name: "", seconds }], ["baseline"], request);
  const fault = faultOf(await read(output));
  yield {
    ...compare("`deblur-1-tv` through the command, cold", ours, baseline, { atLeast: 3 }),
    fault,
    inManual: true,
  };
}

export async function* startUp(session: Session): AsyncGenerator<Finding> {
  const sides = [timed(() => node(inBuild("cli.js"), "--help")), timed(() => node("-e", "0"), "`node -e 0`")];
  const [ours, bare] = await race(session, sides);
  yield compare("`csalsa --help`", ours, bare, { atMost: 2 });
}
