// The peers: Python processes that prepare one piece of work, and then time it on request.
import { spawn, spawnSync } from "node:child_process";
import { createInterface } from "node:readline";
import { inProject } from "./paths.ts";
import { race, type Side, type Times } from "./race.ts";
import { Missing, type Session } from "./session.ts";

const PEERS = {
  FFTW: { script: "fftw", needs: "import pyfftw", install: "python3-pyfftw" },
  "scipy.fft": { script: "scipy_fft", needs: "import scipy", install: "python3-scipy" },
  PyWavelets: { script: "wavelets", needs: "import pywt", install: "python3-pywt" },
  baseline: { script: "numpy_admm", needs: "import scipy", install: "python3-scipy" },
  "scikit-image": { script: "scikit", needs: "import skimage", install: "python3-skimage" },
  "Richardson–Lucy": { script: "richardson_lucy", needs: "import skimage", install: "python3-skimage" },
  "3-D Richardson–Lucy": { script: "stack", needs: "import skimage", install: "python3-skimage" },
  "non-local means": { script: "nl_means", needs: "import skimage", install: "python3-skimage" },
  "BART, radial": {
    script: "bart_radial",
    needs: "import numpy, shutil; assert shutil.which('bart')",
    install: "bart python3-numpy",
  },
  BART: { script: "bart", needs: "import numpy, shutil; assert shutil.which('bart')", install: "bart python3-numpy" },
  "BART's ESPIRiT": {
    script: "ecalib_pics",
    needs: "import numpy, shutil; assert shutil.which('bart')",
    install: "bart python3-numpy",
  },
};

export type PeerName = keyof typeof PEERS;

export const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";
/** With glibc's default thresholds NumPy spends most of its time in page faults. */
export const ENVIRONMENT = {
  ...process.env,
  ...{ MALLOC_MMAP_THRESHOLD_: "1000000000", MALLOC_TRIM_THRESHOLD_: "1000000000" },
  ...{ OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1", MKL_NUM_THREADS: "1" },
};

const found = new Map<PeerName, boolean>();

export function isInstalled(name: PeerName): boolean {
  if (!found.has(name)) found.set(name, spawnSync(PYTHON, ["-c", PEERS[name].needs]).status === 0);
  return found.get(name) as boolean;
}

export function requirePeer(name: PeerName): void {
  if (isInstalled(name)) return;
  throw new Missing(`${name} is missing for ${PYTHON}: run apt install ${PEERS[name].install}, or set PYTHON`);
}

/** Races our sides and some peers, which all get the same request. The peers' times come last. */
export async function raceWithPeers(
  session: Session,
  ours: readonly Side[],
  names: readonly PeerName[],
  request: object,
): Promise<Times[]> {
  names.forEach(requirePeer);
  const [sides, ends] = [[...ours], [] as (() => void)[]];
  try {
    // One after another, since a peer times its own settings while it prepares.
    for (const name of names) {
      const script = inProject(`packages/bench/peers/${PEERS[name].script}.py`);
      const child = spawn(PYTHON, ["-B", script, JSON.stringify({ ...request, quick: session.quick })], {
        env: ENVIRONMENT,
        stdio: ["pipe", "pipe", "inherit"],
      });
      ends.push(() => child.kill());
      const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
      const answer = async (): Promise<string> => {
        const { done, value } = await lines.next();
        if (done) throw new Error(`${name} ended without an answer`);
        return value;
      };
      const { version, note } = JSON.parse(await answer()) as { version: string; note: string };
      session.versions.add(version);
      const seconds = (count: number): Promise<number> => (child.stdin.write(`${count}\n`), answer().then(Number));
      sides.push({ name: note ? `${name} (${note})` : name, isPeer: true, seconds });
    }
    return await race(session, sides);
  } finally {
    ends.forEach((end) => end());
  }
}
