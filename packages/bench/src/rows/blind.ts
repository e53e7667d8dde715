// Deblurring without the kernel: how near it comes to the result with the true one, and what the estimate costs.
import { applyUntyped, uniformStream } from "@csalsa/core";
import { convolution, crop, deblur, estimatePsf, randomTensor, realSpace, spaceOf, type Tensor } from "csalsa";
import { forgetPlans } from "../deblurring.ts";
import { type Finding, rounded } from "../finding.ts";
import { scikit } from "../quality/scikit.ts";
import { mosaic, photograph } from "../scale/pictures.ts";
import type { Session } from "../session.ts";
import { timed } from "../race.ts";

const PICTURES = [
  "astronaut.png",
  "camera.png",
  "chelsea.png",
  "coffee.png",
  "coins.png",
  "ihc.png",
  "motorcycle_left.png",
  "rocket.jpg",
];
const LENGTHS = [13, 15, 17, 19, 21, 23, 25, 27];
/** Of a picture, and of the scene around it. */
const [SIDE, SCENE] = [256, 300];
const NOISE = 2.55;
/** A kernel is found only up to a shift. The score is at the best of whole pixels, and leaves out a border. */
const [SLIDE, BORDER] = [5, 20];
const MOMENTS = 600;

/** The trace of a hand whose acceleration drifts at random, `length` pixels across and centred on its centroid. */
function shake(length: number, seed: number): Tensor {
  const [pushes, heading] = [randomTensor(realSpace([2, MOMENTS]), seed).data, 2 * Math.PI * uniformStream(seed)()];
  const traces = [Math.sin(heading), Math.cos(heading)].map((speed, axis) => {
    let [place, velocity, acceleration] = [0, speed, 0];
    return pushes.slice(axis * MOMENTS, (axis + 1) * MOMENTS).map((push) => {
      acceleration = 0.97 * acceleration + 0.002 * push;
      velocity = 0.997 * velocity + acceleration - 6e-5 * place;
      return (place += velocity);
    });
  });
  const scale = (length - 1) / Math.max(...traces.map((trace) => Math.max(...trace) - Math.min(...trace)));
  const offsets = traces.map((trace) =>
    trace.map((place) => scale * (place - trace.reduce((a, b) => a + b) / MOMENTS)),
  );
  const reach = Math.floor(Math.max(...offsets.flatMap((each) => [...each.map(Math.abs)]))) + 1;
  const side = 2 * reach + 1;
  const data = new Float64Array(side * side);
  for (let moment = 0; moment < MOMENTS; moment++) {
    const [y, x] = offsets.map((each) => reach + each[moment]);
    for (const row of [Math.floor(y), Math.floor(y) + 1]) {
      for (const column of [Math.floor(x), Math.floor(x) + 1]) {
        data[row * side + column] += ((1 - Math.abs(y - row)) * (1 - Math.abs(x - column))) / MOMENTS;
      }
    }
  }
  return { field: "real", shape: [side, side], data };
}

function shaken(scene: Tensor, psf: Tensor, seed: number): Tensor {
  const blurred = applyUntyped(convolution(spaceOf(scene), psf, { boundary: "reflect" }), scene);
  const noise = randomTensor(spaceOf(scene), seed).data;
  return { ...blurred, data: blurred.data.map((value, i) => Math.round(value + NOISE * noise[i])) };
}

const cut = (x: Tensor, shape: number[]): Tensor => applyUntyped(crop(spaceOf(x), { shape }), x);

function score({ data }: Tensor, { data: truth }: Tensor): number {
  let least = Infinity;
  for (let down = -SLIDE; down <= SLIDE; down++) {
    for (let across = -SLIDE; across <= SLIDE; across++) {
      let sum = 0;
      for (let row = BORDER; row < SIDE - BORDER; row++) {
        for (let i = row * SIDE + BORDER; i < (row + 1) * SIDE - BORDER; i++)
          sum += (data[i + down * SIDE + across] - truth[i]) ** 2;
      }
      least = Math.min(least, sum);
    }
  }
  return 10 * Math.log10((255 * (SIDE - 2 * BORDER)) ** 2 / least);
}

const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b) / values.length;

export async function* blind({ quick, versions }: Session): AsyncGenerator<Finding> {
  const peer = scikit();
  const scenes: Tensor[] = [];
  for (const name of quick ? PICTURES.slice(0, 1) : PICTURES) scenes.push(await peer.picture(name, SCENE));
  peer.versions.forEach((version) => versions.add(version));
  peer.close();
  const cases = scenes.flatMap((scene, picture) =>
    (quick ? LENGTHS.slice(0, 2) : LENGTHS).map((length, i) => {
      const seed = 1 + picture * LENGTHS.length + i;
      const psf = shake(length, seed);
      const [truth, y] = [scene, shaken(scene, psf, 1000 + seed)].map((x) => cut(x, [SIDE, SIDE]));
      const [known, found] = [psf, "estimate"].map((each) => deblur(y, { psf: each, quantum: 1, threads: 1 }));
      const [before, best, reached] = [y, known.x, found.x].map((x) => score(x, truth));
      return { loss: best - reached, gain: reached - before, warned: found.warnings.length > 0 };
    }),
  );
  const line = (work: string, value: number, unit: string, ours = "") => ({
    work,
    ours,
    against: "",
    values: [value],
    unit,
  });
  const losses = cases.map(({ loss }) => loss);
  const gained = `${rounded(mean(cases.map(({ gain }) => gain)))} dB above the input`;
  const near = (100 * losses.filter((loss) => loss <= 5).length) / cases.length;
  const silent = cases.filter(({ gain, warned }) => gain < 0 && !warned).length;
  const warnings = `${cases.filter(({ warned }) => warned).length} have a warning`;
  yield {
    ...line(`${cases.length} shakes: the mean loss to the true kernel`, mean(losses), " dB", gained),
    target: { atMost: 3 },
  };
  yield { ...line("Those that lose 5 dB at most", near, "%"), target: { atLeast: 90 } };
  yield { ...line("Worse than their input without a warning", silent, "", warnings), target: { atMost: 0 } };
}

export async function* blindTime({ quick }: Session): AsyncGenerator<Finding> {
  const psf = shake(21, 1);
  const large = cut(mosaic(await photograph(512), quick ? 1000 : 4000), quick ? [750, 1000] : [3000, 4000]);
  const cases = [
    { name: "256²", scene: await photograph(256), rounds: 3, atMost: 30 },
    { name: large.shape.join(" × "), scene: large, rounds: 1, atMost: 1 },
  ];
  for (const { name, scene, rounds, atMost } of cases) {
    const y = shaken(scene, psf, 1);
    const sides = [() => estimatePsf(y, { quantum: 1 }), () => (forgetPlans(), deblur(y, { psf, quantum: 1 }))];
    const times: number[][] = [];
    while (times.length < rounds) times.push(await Promise.all(sides.map((work) => timed(work).seconds(1))));
    const [ours, against] = times[rounds - 1].map((seconds) => `${rounded(seconds)} s`);
    const values = times.map(([estimate, restoration]) => estimate / restoration);
    yield { work: `The estimate at ${name}, in restorations`, ours, against, values, unit: "", target: { atMost } };
  }
}
