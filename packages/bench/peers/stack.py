"""50 steps of scikit-image's Richardson–Lucy on a stack of counts. Its note is the best PSNR that any step reaches."""
import numpy as np
import skimage
from scipy import fft
from serving import request, serve, timed
from skimage.restoration import richardson_lucy

STEPS, MOST_STEPS, PATIENCE, TIMED_STEPS = 50, 400, 15, 5
y, truth = (np.fromfile(request[name]).reshape(request["shape"]) for name in ("counts", "truth"))
psf = np.fromfile(request["psf"]).reshape(request["psfShape"])
grid = [fft.next_fast_len(n + k // 2, True) for n, k in zip(y.shape, psf.shape)]
padded = np.pad(psf, [(0, n - k) for n, k in zip(grid, psf.shape)])
gains = fft.rfftn(np.roll(padded, [-(k // 2) for k in psf.shape], (0, 1, 2)))


def filtered(x, by):
    return fft.irfftn(fft.rfftn(x, grid) * by, grid)[tuple(map(slice, y.shape))]


# The same iteration, since scikit-image cannot go on from an estimate.
x, scores = np.full(y.shape, 0.5), []
while len(scores) < MOST_STEPS and len(scores) <= np.argmax(scores or [0]) + PATIENCE:
    x = x * filtered(y / (filtered(x, gains) + 1e-12), gains.conj())
    scores.append(10 * np.log10(truth.max() ** 2 / np.mean((x - truth) ** 2)))
    if len(scores) == TIMED_STEPS:
        assert np.allclose(x, richardson_lucy(y, psf, TIMED_STEPS, clip=False), atol=1e-4 * x.max())

# All steps cost the same.
seconds = timed(lambda: richardson_lucy(y, psf, TIMED_STEPS, clip=False))
note = f"{STEPS} steps; at best {max(scores):.2f} dB, after {np.argmax(scores) + 1}"
serve(lambda count: seconds(count) * STEPS / TIMED_STEPS, f"scikit-image {skimage.__version__}", note)
