"""scikit-image's fast non-local means, at the strength that comes nearest to the truth. It stores that result."""
import numpy as np
import skimage
from serving import request, serve, timed
from skimage.restoration import denoise_nl_means

y, truth = (np.fromfile(request[name]).reshape(request["shape"]) for name in ("picture", "truth"))
sigma, patch, distance = request["sigma"], request["patch"], request["distance"]


def denoised(h):
    return denoise_nl_means(y, patch, distance, h * sigma, sigma=sigma, fast_mode=True)


best = min([0.6] if request["quick"] else [0.4, 0.5, 0.6, 0.7, 0.8, 1], key=lambda h: np.sum((denoised(h) - truth) ** 2))
denoised(best).tofile(request["result"])
serve(timed(lambda: denoised(best)), f"scikit-image {skimage.__version__}", f"h = {best}σ")
