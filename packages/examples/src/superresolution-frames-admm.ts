// Twice the resolution from three shifted frames: min TV(x) subject to ‖Bx − y‖ ≤ ε, where B stacks the frames.
import assert from "node:assert";
import { apply, compose, convolution, gradient, isnr, l21, l2Ball, makePsf, minimize, plan, realSpace } from "csalsa";
import { sheppLogan, shift, solve, subsample, tensor, term, vstack } from "csalsa";

const fine = realSpace([64, 64]);
const camera = compose(subsample(fine, { factor: 2 }), convolution(fine, makePsf("gaussian:1")));
const frame = (...by: number[]) => compose(camera, shift(fine, { by }));
const frames = vstack(frame(0, 0), frame(0.7, 1.2), frame(1.4, 0.3));

const truth = sheppLogan(64);
const y = apply(frames, truth);
const problem = minimize(term(l21(), gradient(fine)), term(l2Ball({ center: y, radius: 0.05 }), frames));

const { x, status, message } = solve(problem);
const repeated = truth.data.map((_, i) => y.data[32 * (i >> 7) + ((i % 64) >> 1)]);
const gain = isnr(x, truth, tensor([64, 64], repeated));
console.log(`${message} The picture is ${gain.toFixed(1)} dB better than the first frame with each pixel repeated.`);
assert(plan(problem).exact && status === "converged" && gain > 6);
