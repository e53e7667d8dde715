import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { afterEach, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { harness, scene, until } from "./harness.ts";

const { csalsa, start, save, json, bytes, path } = harness();

const installed = !spawnSync("redis-server", ["--version"]).error;
if (!installed)
  process.stderr.write("redis-server is not installed, so the tests of --queue that need it are skipped.\n");

async function listening() {
  const server = createServer((socket) => socket.resume().on("error", () => {})).listen(0, "127.0.0.1");
  await once(server, "listening");
  return { server, port: server.address().port };
}

test("a Redis that is silent or absent gives a clear error, without its password", async () => {
  await save("y.npy", scene([8, 8]));
  const { server, port } = await listening();
  const flag = `--queue redis://:secret@127.0.0.1:${port}`;
  const silent = await csalsa(`denoise y.npy -o x.npy ${flag}`);
  await once(server.close(), "close");
  for (const { code, stderr } of [silent, await csalsa(`worker --root . ${flag}`)]) {
    expect(stderr).toMatch(new RegExp(`^csalsa: cannot reach Redis at redis://127.0.0.1:${port}: .*\n$`));
    expect(code).toBe(2);
  }
});

describe.skipIf(!installed)("with Redis", () => {
  let redis, url;
  beforeEach(async () => {
    const { server, port } = await listening();
    await once(server.close(), "close");
    redis = spawn("redis-server", ["--bind", "127.0.0.1", "--port", `${port}`, "--save", "", "--dir", path()]);
    let log = "";
    redis.stdout.on("data", (text) => (log += text));
    await until(() => log.includes("Ready to accept"));
    url = `redis://127.0.0.1:${port}`;
  });
  afterEach(() => void redis.kill("SIGKILL"));

  async function worker(root) {
    const started = start(`worker --queue ${url} --root ${root} --workers 1`);
    await until(() => started.seen.stderr.includes("Serving"));
    return started;
  }

  test("one of two workers is killed mid-job, and every result equals a local run's", async () => {
    const names = ["a.npy", "b.npy", "c.npy", "tiled.npy"];
    await Promise.all(names.map((name, i) => save(`in/${name}`, scene(i < 3 ? [48, 48] : [48, 300], 5, i + 1))));
    const line = "denoise in --memory 3M --tolerance 0 --max-iterations 500 --report r.json --out-dir";
    const [doomed, survivor] = await Promise.all([worker("."), worker(".")]);
    const submitted = csalsa(`${line} remote --queue ${url}`);
    await until(() => doomed.seen.stderr.includes("Began"));
    doomed.child.kill("SIGKILL");
    const { stderr } = await doomed.ended;
    expect(stderr).not.toContain("Finished");
    await submitted;
    expect(survivor.seen.stderr).toContain(/Began (.*)/.exec(stderr)[1]);
    expect(json("r.json").results.at(-1).report.tiles).toBeGreaterThan(1);

    await csalsa(`${line} local`);
    expect(readdirSync(path("remote")).sort()).toEqual([".csalsa", ...names]);
    for (const name of names) expect(bytes(`remote/${name}`)).toBe(bytes(`local/${name}`));
    survivor.child.kill("SIGTERM");
    expect((await survivor.ended).code).toBe(0);
  });

  test("a worker stays under its root, which may have another name where jobs are submitted", async () => {
    await Promise.all(["share/y.npy", "outside/y.npy"].map((name) => save(name, scene([8, 8], 5))));
    symlinkSync("../outside/y.npy", path("share/link.npy"));
    symlinkSync("../outside/x.npy", path("share/out.npy"));
    await worker("share");
    const lines = ["outside/y.npy -o share/x.npy", "share/link.npy -o share/x.npy", "share/y.npy -o share/out.npy"];
    for (const run of await Promise.all(lines.map((line) => csalsa(`denoise ${line} --queue ${url}`)))) {
      expect(run).toMatchObject({ code: 2, stderr: expect.stringContaining("outside the worker's --root") });
    }
    expect([readdirSync(path("outside")), existsSync(path("share/x.npy"))]).toEqual([["y.npy"], false]);

    mkdirSync(path("elsewhere"));
    expect((await csalsa(`denoise elsewhere/y.npy -o elsewhere/x.npy --root elsewhere --queue ${url}`)).code).toBe(0);
    expect(existsSync(path("share/x.npy"))).toBe(true);
  });

  test("a reply whose event was trimmed from the stream still reaches its submitter", async () => {
    await save("y.npy", scene([8, 8], 5));
    const connection = new Redis(url);
    onTestFinished(() => connection.disconnect());
    const { child, seen, ended } = start(`denoise y.npy -o x.npy --queue ${url}`);
    await connection.xread("BLOCK", 0, "STREAMS", "bull:csalsa:events", "0");
    // The submitter sleeps through the work, and the stream keeps none of what it missed.
    child.kill("SIGSTOP");
    const serving = await worker(".");
    await until(() => serving.seen.stderr.includes("Finished"));
    while ((await connection.llen("bull:csalsa:active")) > 0) await sleep(2);
    await connection.xtrim("bull:csalsa:events", "MAXLEN", 0);
    child.kill("SIGCONT");
    await until(() => seen.stderr.includes("Wrote x.npy"));
    expect((await ended).code).toBe(0);
    expect(await connection.zcard("bull:csalsa:completed")).toBe(0);
  });

  test("a worker tells of its errors, even if it is quiet", async () => {
    const connection = new Redis(url);
    await connection.set("bull:csalsa:active", "no list");
    await connection.quit();
    const { seen } = start(`worker --queue ${url} --root . --quiet`);
    await until(() => seen.stderr.includes("\n"));
    expect(seen.stderr).toMatch(/^Error: .*WRONGTYPE/);
  });

  test("Ctrl-C withdraws the orders that wait", async () => {
    await save("y.npy", scene([8, 8], 5));
    const connection = new Redis(url);
    onTestFinished(() => connection.disconnect());
    const { child, ended } = start(`denoise y.npy -o x.npy --queue ${url}`);
    await connection.xread("BLOCK", 0, "STREAMS", "bull:csalsa:events", "0");
    child.kill("SIGINT");
    expect(await ended).toMatchObject({ code: 3, stderr: expect.stringContaining("Interrupted") });
    expect(await connection.llen("bull:csalsa:wait")).toBe(0);
  });

  test("a worker refuses an order that it cannot decode, and can be stopped when Redis is gone", async () => {
    const { child, seen, ended } = await worker(".");
    const connection = new Redis(url);
    const job = { task: "denoise", input: "y.npy", output: "x.npy", settings: { sigma: "much" } };
    const order = { version: 1, kind: "start", job, memory: 1e9, share: 1e9, stamp: false, force: false };
    await new Queue("csalsa", { connection }).add("start", order);
    await connection.quit();
    await until(() => seen.stderr.includes("Refused"));
    expect(seen.stderr).toContain('job.settings.sigma must be number, but is "much"');

    redis.kill("SIGKILL");
    await until(() => seen.stderr.includes("Lost Redis"));
    child.kill("SIGTERM");
    expect((await ended).code).toBe(0);
  });
});
