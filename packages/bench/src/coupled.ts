// Six problems whose x-step couples several unknowns, or the aliases of a frequency.
import { apply, compose, convolution, dct, epsilonFor, gradient, l1, l21, l2Ball, type LinearOp } from "csalsa";
import { makePsf, minimize, nuclearNorm, type Problem, randomTensor, realSpace, scale, shift, spaceOf } from "csalsa";
import { sheppLogan } from "csalsa";
import { subsample, sum, symmetrizedGradient, type Tensor, tensor, type Term, term, unknowns, vstack } from "csalsa";

/** Stands around each operator that takes an unknown or subsamples, so that a benchmark can hide what it is. */
export type Wrap = (op: LinearOp) => LinearOp;

const mapped = ({ shape, data }: Tensor, change: (value: number, i: number) => number): Tensor =>
  tensor(shape, data.map(change));

/** The constraint that B meets `clean` plus noise of this level. */
function fit(B: LinearOp, clean: Tensor, sigma: number): Term {
  const noise = randomTensor(B.codomain).data;
  const center = mapped(clean, (value, i) => value + sigma * noise[i]);
  return term(l2Ball({ center, radius: epsilonFor(sigma, noise.length) }), B);
}

function withOutliers(picture: Tensor): Tensor {
  const { data } = randomTensor(spaceOf(picture), 2);
  return mapped(picture, (value, i) => (Math.abs(data[i]) > 2 ? value + 50 * data[i] : value));
}

function tgv(picture: Tensor, wrap: Wrap, sigma: number, psf?: string): Problem {
  const image = spaceOf(picture);
  const D = gradient(image);
  const [u, w] = Object.values(unknowns({ u: image, w: D.codomain })).map(wrap);
  const blur = psf === undefined ? undefined : convolution(image, makePsf(psf));
  return minimize(
    term(l21(), sum(scale(-1, w), compose(D, u))),
    term(l21({ weight: 2 }), compose(symmetrizedGradient(D.codomain), w)),
    blur ? fit(compose(blur, u), apply(blur, picture), sigma) : fit(u, picture, sigma),
  );
}

/** Each takes a square picture of even side, on 0…255. */
export const COUPLED: Record<string, (picture: Tensor, wrap: Wrap) => Problem> = {
  "TGV denoising": (picture, wrap) => tgv(picture, wrap, 10),
  "TGV deblurring": (picture, wrap) => tgv(picture, wrap, 2, "box:5"),
  "Cartoon plus texture"(picture, wrap) {
    const [image, [side]] = [spaceOf(picture), picture.shape];
    const [u, v] = Object.values(unknowns({ u: image, v: image })).map(wrap);
    const striped = mapped(picture, (value, i) => value + 20 * Math.cos(0.9 * (i % side) + 0.4 * Math.floor(i / side)));
    return minimize(
      term(l21(), compose(gradient(image), u)),
      term(l1(), compose(dct(image), v)),
      fit(sum(u, v), striped, 5),
    );
  },
  "Low rank plus sparse"(picture, wrap) {
    // A film of 16 frames with as many values as the picture, whose rows flicker.
    const film = realSpace([16, picture.data.length / 16]);
    const [, width] = film.shape;
    const [L, S] = Object.values(unknowns({ L: film, S: film })).map(wrap);
    const frames = picture.data.map(
      (_, i) => picture.data[16 * (i % width)] * (1 + 0.2 * Math.sin(Math.floor(i / width))),
    );
    return minimize(
      term(nuclearNorm(), L),
      term(l1({ weight: 1 / Math.sqrt(width) }), S),
      fit(sum(L, S), withOutliers(tensor(film.shape, frames)), 2),
    );
  },
  "Deblurring with outliers"(picture, wrap) {
    const image = spaceOf(picture);
    const [u, s] = Object.values(unknowns({ u: image, s: image })).map(wrap);
    const blur = convolution(image, makePsf("box:5"));
    return minimize(
      term(l21(), compose(gradient(image), u)),
      term(l1({ weight: 4 }), s),
      fit(sum(s, compose(blur, u)), withOutliers(apply(blur, picture)), 2),
    );
  },
  "Three shifted frames"(picture, wrap) {
    const image = spaceOf(picture);
    const camera = compose(wrap(subsample(image, { factor: 2 })), convolution(image, makePsf("gaussian:1")));
    const moved = (...by: number[]): LinearOp => compose(camera, shift(image, { by }));
    const B = vstack(moved(0, 0), moved(0.7, 1.2), moved(1.4, 0.3));
    return minimize(term(l21(), gradient(image)), fit(B, apply(B, picture), 2));
  },
};

/** A phantom on a slope, small enough for an interior-point method. */
export const smallPicture = (): Tensor => mapped(sheppLogan(12), (value, i) => 150 * value + 8 * (i % 12));
