import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Boundary } from "csalsa";
import { blurredScene } from "../deblurring.ts";
import { type Finding, rounded } from "../finding.ts";
import type { Probes } from "../memory-probe.ts";
import { inBuild } from "../paths.ts";
import type { Session } from "../session.ts";

/** Left alone, V8 enlarges it step by step to 16 MiB a half, which looks like a leak. */
const YOUNG_GENERATION = {
  peak: [],
  denoising: [],
  deblurring: [],
  allocation: ["--min-semi-space-size=64"],
  flat: ["--min-semi-space-size=16"],
};

const mebibytes = (bytes: number): string => `${rounded(bytes / 2 ** 20)} MiB`;

export async function probe<Name extends keyof Probes>(
  { scratch }: Session,
  name: Name,
  side: number,
  boundary: Boundary = "periodic",
): Promise<ReturnType<Probes[Name]>> {
  const file = join(scratch, "blurred.f64");
  writeFileSync(file, (await blurredScene(side)).data);
  const words = ["--expose-gc", ...YOUNG_GENERATION[name], inBuild("probe.js"), name, file, boundary];
  return JSON.parse(execFileSync(process.execPath, words, { encoding: "utf8" }));
}

export function inArrays(work: string, bytes: number, side: number): Finding {
  const image = 8 * side * side;
  const against = `${mebibytes(image)}, the picture`;
  return { work, ours: mebibytes(bytes), against, values: [bytes / image], unit: " arrays" };
}

export async function* memory(session: Session): AsyncGenerator<Finding> {
  const side = session.quick ? 512 : 2048;
  for (const boundary of ["periodic", "unknown"] as const) {
    const { working, resident } = await probe(session, "peak", side, boundary);
    yield { ...inArrays(`Working memory, ${side}², ${boundary} boundary`, working, side), target: { atMost: 12 } };
    yield inArrays(`Growth of the whole process, ${side}², ${boundary} boundary`, resident, side);
  }
}

export async function* allocation(session: Session): AsyncGenerator<Finding> {
  const { arrays, objects } = await probe(session, "allocation", 128);
  const inBytes = (work: string, bytes: number): Finding => ({
    ...{ work, ours: "", against: "" },
    ...{ values: [bytes], unit: " bytes" },
  });
  yield { ...inBytes("Allocated in an iteration: arrays", arrays), target: { atMost: 0 } };
  yield inBytes("Allocated in an iteration: small objects", objects);
}

export async function* flat(session: Session): AsyncGenerator<Finding> {
  const { before, after } = await probe(session, "flat", session.quick ? 32 : 128);
  yield {
    ...{ work: "The process after 1000 more solves", ours: mebibytes(after), against: `${mebibytes(before)}, before` },
    ...{ values: [after / before], unit: "× the memory", target: { atMost: 1.1 } },
  };
}
