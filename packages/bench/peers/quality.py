"""scikit-image's pictures, and its restorations at the settings that come nearest to the truth.

It answers each line of JSON with one. Arrays travel as .npy files in the folder that is its argument.
"""
import json
import os
import sys
import warnings

import numpy as np
import skimage
from skimage import color, io, restoration, transform

warnings.simplefilter("ignore")
os.chdir(sys.argv[1])
PADDING = 30


def picture(name, side):
    image = io.imread(os.path.join(os.path.dirname(skimage.__file__), "data", name))
    grey = 255 * color.rgb2gray(image[..., :3]) if image.ndim == 3 else image.astype(float)
    top, left = ((length - side) // 2 for length in grey.shape)
    return grey[top : top + side, left : left + side]


def padded(restore, y):
    return 255 * restore(np.pad(y / 255, PADDING, mode="symmetric"))[PADDING:-PADDING, PADDING:-PADDING]


def wavelets(y, sigma, **_):
    for name in ("db1", "sym4"):
        for share in (0.7, 0.85, 1, 1.2, 1.5):
            yield restoration.denoise_wavelet(y, sigma=share * sigma, wavelet=name, rescale_sigma=False)


def means(y, sigma, **_):
    for patch, distance in ((5, 6), (7, 11)):
        for h in (0.4, 0.6, 0.8, 1):
            yield restoration.denoise_nl_means(y, patch, distance, h * sigma, sigma=sigma)


def wiener(y, model, **_):
    for balance in np.logspace(-5, 1, 19):
        yield padded(lambda image: restoration.wiener(image, model, balance, clip=False), y)


def richardson_lucy(y, model, **_):
    for steps in (2, 4, 8, 15, 30, 60, 120, 240):
        yield padded(lambda image: restoration.richardson_lucy(np.maximum(image, 1e-3), model, steps, clip=False), y)


def biharmonic(y, model, **_):
    yield restoration.inpaint_biharmonic(y * model, model == 0)


def splines(y, **_):
    for order in (1, 3, 5):
        yield transform.rescale(y, 2, order=order, mode="symmetric")


def back_projection(y, model, **_):
    for name in ("ramp", "shepp-logan", "cosine", "hann"):
        yield transform.iradon(y.T, np.degrees(model), filter_name=name)


METHODS = {
    "wavelets": wavelets,
    "non-local means": means,
    "Wiener": wiener,
    "Richardson–Lucy": richardson_lucy,
    "biharmonic": biharmonic,
    "splines": splines,
    "iradon": back_projection,
}


def best(method, sigma):
    y, truth, model = (np.load(f"{name}.npy") for name in ("y", "truth", "model"))
    return min(METHODS[method](y=y, sigma=sigma, model=model), key=lambda x: np.sum((x - truth) ** 2))


for line in sys.stdin:
    request = json.loads(line)
    np.save("answer.npy", np.ascontiguousarray(picture(**request) if "side" in request else best(**request), float))
    print(json.dumps(f"scikit-image {skimage.__version__}"), flush=True)
