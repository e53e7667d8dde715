"""`bart ecalib` and `bart pics`, with l1-wavelet or TV at the weight that gives the best picture. It also makes the scan."""
import json
import subprocess
from pathlib import Path

import numpy as np
from serving import request, serve, timed

scratch, side, noise = Path(request["scratch"]), request["side"], request["noise"]
random = np.random.default_rng(1)


def bart(line):
    return subprocess.run(["bart", *line.split()], cwd=scratch, capture_output=True, text=True, check=True).stdout


def read(name):
    return np.fromfile(scratch / f"{name}.cfl", "complex64").reshape(-1, side, side)


def centred(transform, x):
    return np.fft.fftshift(transform(np.fft.ifftshift(x, (1, 2)), norm="ortho"), (1, 2))


def views_and_mask():
    """BART's phantom, whose k-space is analytic, on a Poisson disc; or an oval of a picture with a phase, on random lines."""
    if "picture" not in request:
        bart(f"phantom -x {side} -k -s 8 whole")
        bart(f"poisson -Y {side} -Z {side} -y 1.3 -z 1.3 -C 24 -v -e mask")
        return centred(np.fft.ifft2, read("whole")), read("mask") != 0
    bart(f"phantom -x {side} -S 8 coils")
    y, x = np.mgrid[-1 : 1 : side * 1j, -1 : 1 : side * 1j]
    picture = np.fromfile(request["picture"]).reshape(side, side) * np.clip(60 * (1 - np.hypot(x / 0.8, y / 0.92)), 0, 1)
    lines = (random.random(side) < 0.25) | (abs(np.arange(side) - side // 2 + 0.5) < 12)
    return read("coils") * picture * np.exp(1j * (1.5 * x + 2 * y * y)), lines[:, None]


views, mask = views_and_mask()
views /= np.linalg.norm(views, axis=0).max()
truth = np.linalg.norm(views, axis=0)
real, imaginary = random.standard_normal((2, *views.shape)) * noise / np.sqrt(2)
((centred(np.fft.fft2, views) + real + 1j * imaginary) * mask).astype("complex64").tofile(scratch / "scan.cfl")
(scratch / "scan.hdr").write_text(f"# Dimensions\n{side} {side} 1 8\n")
CALIBRATE = "ecalib -m 1 scan maps"
bart(CALIBRATE)


def tried(prior, octave):
    """The PSNR of the magnitude at its best scale, and the command."""
    line = f"pics -S {prior}{0.004 * 2**octave:g} scan maps picture"
    bart(line)
    x = abs(read("picture")[0])
    return -10 * np.log10(np.mean((x * np.vdot(x, truth) / np.vdot(x, x) - truth) ** 2)), line


def climbed(prior, octave):
    here, above = tried(prior, octave), tried(prior, octave + 1)
    step, best, octave = (1, above, octave + 1) if above > here else (-1, here, octave)
    while (further := tried(prior, octave := octave + step))[0] > best[0] + 0.01:
        best = further
    return best


psnr, line = max(climbed("-l1 -r ", -1), climbed("-R T:3:0:", 1))
(scratch / "truth.json").write_text(json.dumps({"truth": truth.T.ravel().tolist(), "psnr": psnr}))
note = f"`ecalib -m 1`, `{line.removesuffix(' scan maps picture')}`"
serve(timed(lambda: (bart(CALIBRATE), bart(line))), f"BART {bart('version').strip()}", note)
