import { apply, realSpace } from "@csalsa/core";
import { ctTask, deblurTask, denoiseTask, inpaintTask, mriTask, upscaleTask } from "@csalsa/imaging";
import { radialMask, sheppLogan } from "@csalsa/imaging";
import { fft } from "@csalsa/operators";

const SIDE = 32;

/** Solves a small problem of each kind, because V8 compiles a function only when it is first called. */
export async function rehearse(): Promise<void> {
  const [picture, mask] = [sheppLogan(SIDE), radialMask([SIDE, SIDE], 12)];
  const tasks = [
    deblurTask(picture, { psf: "gaussian:1" }),
    deblurTask(picture, { psf: [[1, 2, 1]], boundary: "periodic" }),
    denoiseTask(picture),
    denoiseTask(picture, { regularizer: "haar", nonnegative: true }),
    inpaintTask(picture, { mask }),
    upscaleTask(picture),
    mriTask(apply(fft(realSpace([SIDE, SIDE]), { centered: true }), picture), { mask }),
    ctTask(picture, { angles: Array.from({ length: SIDE }, (_, i) => (180 * i) / SIDE) }),
  ];
  for (const task of tasks) await task.solveAsync({ maxIterations: 40, threads: 1 });
}
