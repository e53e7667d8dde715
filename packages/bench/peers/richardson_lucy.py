"""50 steps of scikit-image's Richardson–Lucy, on a picture whose edges were repeated outward."""
import numpy as np
import skimage
from serving import request, serve, timed
from skimage.restoration import richardson_lucy

STEPS, PADDING = 50, 30
y, psf = (np.fromfile(request[name]).reshape(request[f"{name}Shape"]) for name in ("picture", "psf"))
padded = np.pad(y / 255, PADDING, mode="edge")
serve(timed(lambda: richardson_lucy(padded, psf, STEPS)), f"scikit-image {skimage.__version__}", f"{STEPS} steps")
