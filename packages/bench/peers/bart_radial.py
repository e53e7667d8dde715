"""A radial scan under 8 coils, and `bart pics -t` on it with maps from `nufft -i` and `ecalib`, at its best weight."""
import subprocess
from pathlib import Path

import numpy as np
from serving import request, serve, timed

scratch, side, spokes = Path(request["scratch"]), request["side"], request["spokes"]
ITERATIONS = 100
PRIORS = [f"-e -R W:3:0:{w}" for w in (0.0005, 0.001, 0.002, 0.004)] + [f"-R T:3:0:{w}" for w in (0.0002, 0.0007, 0.002)]


def bart(line):
    return subprocess.run(["bart", *line.split()], cwd=scratch, capture_output=True, text=True, check=True).stdout


def read(name):
    shape = [int(length) for length in (scratch / f"{name}.hdr").read_text().splitlines()[1].split()]
    return np.fromfile(scratch / f"{name}.cfl", "complex64").reshape((shape + [1] * 4)[:4], order="F")


def write(name, values):
    (scratch / f"{name}.hdr").write_text(f"# Dimensions\n{' '.join(map(str, values.shape))}\n")
    values.astype("complex64").T.tofile(scratch / f"{name}.cfl")


def root_sum(values):
    return np.sqrt((abs(values) ** 2).sum(3, keepdims=True))


def simulate():
    """A photograph with a phase under BART's coils, or BART's phantom from its closed form."""
    bart(f"traj -r -x {2 * side} -y {spokes} long")
    bart("scale 0.5 long trajectory")
    if request.get("picture"):
        y, x = np.mgrid[:side, :side] / side - 0.5
        picture = np.fromfile(request["picture"]).reshape(side, side) * (np.hypot(x / 0.85, y / 0.95) < 0.5)
        bart(f"phantom -x {side} -S 8 coils")
        write("views", (picture * np.exp(3j * (x + y * y)))[..., None, None] * read("coils") / root_sum(read("coils")))
        bart("nufft trajectory views samples")
    else:
        bart("phantom -k -s 8 -t trajectory samples")
        bart(f"phantom -x {side} -k -s 8 grid")
        bart("fft -u -i 3 grid views")
    truth, samples = root_sum(read("views")).squeeze(), read("samples")
    real, imaginary = np.random.default_rng(1).standard_normal((2, *samples.shape))
    write("samples", samples + request["noise"] * truth.max() * (real + 1j * imaginary) / np.sqrt(2))
    np.ascontiguousarray(truth, float).tofile(scratch / "truth.f64")
    return truth


def maps():
    bart("nufft -i -t -d 32:32:1 trajectory samples small")
    bart("fft -u 3 small centre")
    bart(f"resize -c 0 {side} 1 {side} centre padded")
    bart("ecalib -m1 padded maps")


def pics(prior):
    """The PSNR of the magnitude at its best scale."""
    bart(f"pics -S -i {ITERATIONS} {prior} -t trajectory samples maps picture")
    x = abs(read("picture")).squeeze()
    return 10 * np.log10(truth.max() ** 2 / np.mean((x * (x * truth).sum() / (x * x).sum() - truth) ** 2))


truth = simulate()
maps()
decibels, best = max((pics(prior), prior) for prior in PRIORS)
(scratch / "decibels").write_text(str(decibels))
serve(timed(lambda: (maps(), pics(best))), f"BART {bart('version').strip()}", f"`-i {ITERATIONS} {best}`")
