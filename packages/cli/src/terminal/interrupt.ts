const signals = ["SIGINT", "SIGTERM"] as const;

/** npm and npx pass on a signal that the terminal has sent to their child too. */
const ECHO_MILLISECONDS = 300;

/** Runs `work` with a signal that the first Ctrl-C or SIGTERM aborts. A second one ends the process as usual. */
export async function interruptibly<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const release = (): void => signals.forEach((name) => process.off(name, abort));
  function abort(): void {
    controller.abort();
    setTimeout(release, ECHO_MILLISECONDS).unref();
  }
  signals.forEach((name) => process.on(name, abort));
  try {
    return await work(controller.signal);
  } finally {
    release();
  }
}
