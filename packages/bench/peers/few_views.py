"""A noisy sinogram of the Shepp–Logan phantom, made on a grid three times as fine, and scikit-image's best pictures from it."""
import json

import numpy as np
import skimage
from serving import request
from skimage.data import shepp_logan_phantom
from skimage.transform import iradon, iradon_sart, radon, resize

FINER, SWEEPS = 3, 12
# With an odd side, the middle pixels of the two grids have one centre.
side, angles = request["side"], np.linspace(0, 180, request["views"], endpoint=False)
fine = resize(shepp_logan_phantom(), (FINER * side,) * 2)
truth = fine.reshape(side, FINER, side, FINER).mean((1, 3))
clean = radon(fine, angles).reshape(side, FINER, -1).mean(1) / FINER
y = clean + request["noise"] * clean.max() * np.random.default_rng(1).standard_normal(clean.shape)
truth.tofile(request["truth"])
y.T.tofile(request["sinogram"])


def psnr(x):
    return 10 * np.log10(1 / np.mean((x - truth) ** 2))


def sart(relaxation):
    x = None
    for sweep in range(1, SWEEPS + 1):
        x = iradon_sart(y, angles, image=x, relaxation=relaxation)
        yield psnr(x), f"{sweep} sweeps at relaxation {relaxation}"


filters = ["ramp", "shepp-logan", "cosine", "hamming", "hann"]
best = {
    "iradon": max((psnr(iradon(y, angles, filter_name=name)), f"the {name} filter") for name in filters),
    "SART": max(each for relaxation in (0.15, 0.4) for each in sart(relaxation)),
}
print(json.dumps({"version": f"scikit-image {skimage.__version__}", "best": best}))
