// A grid of kernels against its central one, on a photograph that the grid blurred.
import { apply, crop, deblur, makePsf, pad, psnr, randomTensor, spaceOf, tensor, type Tensor } from "csalsa";
import { varyingConvolution } from "csalsa";
import { type Finding, rounded } from "../finding.ts";
import { inProject } from "../paths.ts";
import { read } from "../scale/pictures.ts";

const [CELLS, SIDE, SIGMA] = [5, 15, 1.5];

/** The kernel so many cells below and to the right of the centre. */
const BLURS: Record<string, (down: number, across: number) => string> = {
  "A turning camera": (down, across) =>
    down || across
      ? `motion:${4 + 3.5 * Math.hypot(down, across)},${(Math.atan2(across, down) * 180) / Math.PI}`
      : "disk:2",
  "A lens with soft corners": (down, across) => `disk:${1.5 + 1.5 * Math.hypot(down, across)}`,
};

export async function* varying(): AsyncGenerator<Finding> {
  const scene = await read(inProject("samples/camera-256.png"));
  const middle = crop(spaceOf(scene), { shape: scene.shape.map((size) => size - SIDE + 1) });
  const truth = apply(middle, scene);
  const positions = truth.shape.map((size) =>
    Array.from({ length: CELLS }, (_, cell) => ((cell + 0.5) * size) / CELLS - 0.5 + (SIDE >> 1)),
  );
  for (const [name, describe] of Object.entries(BLURS)) {
    const kernels = Array.from({ length: CELLS ** 2 }, (_, i) => {
      const kernel = makePsf(describe(Math.floor(i / CELLS) - (CELLS >> 1), (i % CELLS) - (CELLS >> 1)));
      return apply(pad(spaceOf(kernel), { shape: [SIDE, SIDE] }), kernel);
    });
    const taps = kernels.flatMap(({ data }) => [...data]);
    const grid = tensor([CELLS, CELLS, SIDE, SIDE], taps);
    const clean = apply(varyingConvolution(spaceOf(scene), grid, { boundary: "valid", positions }), scene);
    const noise = randomTensor(clean);
    const y = { ...clean, data: clean.data.map((value, i) => Math.round(value + SIGMA * noise.data[i])) };
    const [ours, central] = [grid, kernels[(CELLS ** 2) >> 1]].map((psf: Tensor) => {
      const { x, status, seconds } = deblur(y, { psf, quantum: 1, threads: 1 });
      const score = psnr(x, truth);
      return { score, status, words: `${rounded(score)} dB in ${rounded(seconds)} s` };
    });
    yield {
      ...{ work: `${name}: 5 × 5 kernels`, ours: ours.words, against: `the central one, ${central.words}` },
      ...{ values: [ours.score - central.score], unit: " dB better", target: { atLeast: 3 } },
      fault: ours.status === "converged" ? undefined : ours.status,
    };
  }
}
