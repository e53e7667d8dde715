// The transforms alone, from one array of the working memory into another.
import { PlanWorkspace, lengthOf, sizeOf } from "@csalsa/core";
import { complexFft, halfShape, Heap, realFft } from "@csalsa/kernels";
import { type Field, haarAnalysis, randomTensor, realSpace, type Shape } from "csalsa";
import type { Finding } from "../finding.ts";
import { isInstalled, raceWithPeers, requirePeer } from "../peers.ts";
import { compare, type Side, timed } from "../race.ts";
import type { Session } from "../session.ts";

const FIELDS = ["real", "complex"] as const;
const LEVELS = 4;

const heapFor = (arrays: number, shape: Shape): Heap => new Heap(2 ** 24 + 8 * arrays * sizeOf(shape));
const randomValues = (length: number): Float64Array => randomTensor(realSpace([length]), 1).data;
const titleOf = (field: Field, shape: Shape): string => `FFT, ${field} ${shape.join(" × ")}`;

function ourFft(field: Field, shape: Shape): Side {
  const [heap, axes, real] = [heapFor(8, shape), [...shape.keys()], field === "real"];
  const { forward } = (real ? realFft : complexFft)(heap, shape, axes);
  const x = heap.copyOf(randomValues((real ? 1 : 2) * sizeOf(shape)));
  const spectrum = heap.allocate(2 * sizeOf(real ? halfShape(shape, axes) : shape));
  return timed(() => forward(x, spectrum));
}

export async function* fft(session: Session): AsyncGenerator<Finding> {
  const targets = { FFTW: { atMost: 1.5 }, "scipy.fft": { atMost: 1 } };
  const names = ["FFTW", "scipy.fft"] as const;
  const peers = names.filter(isInstalled);
  for (const field of peers.length > 0 ? FIELDS : []) {
    for (const side of session.quick ? [256] : [256, 512, 1024, 2048]) {
      const shape = [side, side];
      const [ours, ...others] = await raceWithPeers(session, [ourFft(field, shape)], peers, { field, shape });
      yield* peers.map((name, i) => ({
        ...compare(`${titleOf(field, shape)}, beside ${name}`, ours, others[i], targets[name]),
        inManual: field === "real" && side === 1024,
      }));
    }
  }
  names.forEach(requirePeer);
}

const OTHER_SIZES = [
  { shape: [509, 521], atMost: 2 },
  { shape: [64, 64, 64], atMost: 1.2 },
  { shape: [480, 640], atMost: 1.2 },
  { shape: [1000, 1500], atMost: 1.2 },
];

export async function* fftSizes(session: Session): AsyncGenerator<Finding> {
  for (const { shape, atMost } of OTHER_SIZES.slice(0, session.quick ? 2 : undefined)) {
    for (const field of FIELDS) {
      const [ours, peer] = await raceWithPeers(session, [ourFft(field, shape)], ["scipy.fft"], { field, shape });
      const inManual = field === "real" && shape[0] === 1000;
      yield { ...compare(titleOf(field, shape), ours, peer, { atMost }), inManual };
    }
  }
}

export async function* haar(session: Session): AsyncGenerator<Finding> {
  for (const side of session.quick ? [256] : [256, 1024]) {
    const shape = [side, side];
    const analysis = haarAnalysis(realSpace(shape), { levels: LEVELS, undecimated: true });
    const heap = heapFor(20, shape);
    const { forward, adjoint } = new PlanWorkspace(heap).compile(analysis);
    const [x, bands] = [heap.copyOf(randomValues(side * side)), heap.allocate(lengthOf(analysis.codomain))];
    for (const inverse of [false, true]) {
      const work = timed(inverse ? () => adjoint(bands, x) : () => forward(x, bands));
      const request = { field: "real", shape, levels: LEVELS, inverse };
      const [ours, peer] = await raceWithPeers(session, [work], ["PyWavelets"], request);
      const title = `Undecimated Haar ${inverse ? "synthesis" : "analysis"}, ${side}²`;
      yield { ...compare(title, ours, peer, { atLeast: 4 }), inManual: side === 1024 && !inverse };
    }
  }
}
