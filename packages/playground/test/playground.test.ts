import { readFileSync } from "node:fs";
import { join } from "node:path";
import { apply, crop, spaceOf } from "csalsa";
import { channelsLast, decode } from "csalsa/io";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { visitInFirefox } from "./firefox.ts";
import { executablePath, execute, firefoxPath, install } from "./installation.ts";
import { blocks, bytesOf, damagedPicture, photograph } from "./pictures.ts";
import { difference, visit } from "./visit.ts";

test.for([
  ["Chromium", executablePath],
  ["Firefox", firefoxPath],
])("finds %s", ([name, path], { skip }) => {
  const absent = `${name} is neither on the PATH nor in ${name.toUpperCase()}_PATH`;
  if (!path && !process.env.CI) {
    process.stderr.write(`Skipping the playground's tests in ${name}: ${absent}.\n`);
    skip(absent);
  }
  expect(path, absent).toBeDefined();
});

describe.skipIf(!executablePath)("the playground", () => {
  const cleanups = [];
  let site;
  beforeAll(async () => void (site = await install(cleanups)));
  afterAll(async () => {
    for (const undo of cleanups.reverse()) await undo();
  });

  const grey = () => bytesOf({ tensor: blocks([45, 64]), sampleType: "uint8" }, "png");

  test("deblurs a sample on opening, as Node does", async () => {
    const { page, settled, gain, expectReproduced } = await visit(site);
    expect(await settled()).toMatch(/^Converged/);
    expect(await gain()).toBeGreaterThan(5);
    expect(await page.textContent("#derivation")).toContain("x-step: exact");
    expect(await page.textContent("#gap")).toMatch(/^[\d.]+%$/);
    expect(await page.textContent("footer")).toMatch(/Lav Varshney.*Stefan van der Walt/);
    await expectReproduced();
  });

  test("gives the same result with threads, and on a plain host without shared memory", async () => {
    async function denoised(url, shared) {
      const { page, choose, press, settled, result } = await visit({ ...site, url });
      await choose("Denoise");
      await press("Larger");
      await settled();
      expect(await page.evaluate(() => "SharedArrayBuffer" in globalThis)).toBe(shared);
      expect(page.workers().length > 1).toBe(shared && (await page.evaluate(() => navigator.hardwareConcurrency > 1)));
      return (await result()).tensor;
    }
    expect(difference(await denoised(site.url, true), await denoised(site.plainUrl, false))).toBe(0);
  });

  test("restarts warm when the strength or the kernel changes", async () => {
    const { page, press, set, settled, iterations, canvas, result } = await visit(site);
    expect(await settled()).not.toContain("warm");
    await set("strength", 1.05);
    expect(await settled()).toMatch(/^Converged.*Started warm/);
    const [warmIterations, warm] = [await iterations(), await result()];
    expect(await page.textContent("#fidelity")).toContain("differs slightly");
    await press("Start afresh");
    expect(await settled()).not.toContain("warm");
    expect(warmIterations).toBeLessThan(await iterations());
    const cold = await result();
    const meanError = warm.tensor.data.reduce((sum, x, i) => sum + Math.abs(x - cold.tensor.data[i]), 0) / 256 ** 2;
    expect(meanError).toBeLessThan(0.5);

    const preview = await canvas("#kernel-preview");
    await page.selectOption("[name=kernel]", "disk");
    expect(await canvas("#kernel-preview")).not.toBe(preview);
    for (const radius of [2, 3, 4]) await set("radius", radius);
    expect(await settled()).toMatch(/^Converged.*Started warm/);
    expect(await page.textContent("#command")).toMatch(/--psf disk:4 .*--strength 1.05/);
  });

  test("reconstructs MRI, denoises and inpaints the samples", async () => {
    const { page, choose, press, set, settled, gain, expectReproduced, canvas } = await visit(site);
    await choose("MRI");
    await settled();
    expect(await gain()).toBeGreaterThan(25);
    await expectReproduced("png");
    const [plentiful, residual] = [await gain(), await canvas("#residual")];
    await set("lines", 6);
    await settled();
    expect(await gain()).toBeLessThan(plentiful - 10);
    await choose("Residual");
    expect(await page.isVisible("#residual")).toBe(true);
    expect(await canvas("#residual")).not.toBe(residual);

    await press("Camera");
    await choose("Denoise");
    await settled();
    expect(await gain()).toBeGreaterThan(4);
    await page.selectOption("[name=regularizer]", "haar-undecimated");
    await settled();
    expect(await page.textContent("#derivation")).toContain("haar");
    await expectReproduced("tif");
    const ofWavelets = await gain();
    await page.selectOption("[name=regularizer]", "nonlocal");
    expect(await settled()).toMatch(/^Finished.*no lower bound/);
    expect(await page.textContent("#derivation")).toContain("not convex");
    expect(await gain()).toBeGreaterThan(ofWavelets);
    await expectReproduced();
    await page.selectOption("[name=regularizer]", "tv");
    await choose("Inpaint");
    await settled();
    expect(await gain()).toBeGreaterThan(15);
  });

  test("paints the mask by keyboard and by mouse, and moves the divider and the zoom by keyboard", async () => {
    const { page, choose, press, upload, settled, expectReproduced, read } = await visit(site);
    const type = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await page.waitForSelector("#samples button");
    await type("Tab", "ArrowRight");
    expect(await page.isChecked("[name=task][value=inpaint]")).toBe(true);
    await upload("blocks.png", await grey());
    await page.focus("#zoom-in");
    await type("Tab", "Space", "ArrowRight", "ArrowRight", "Space", "ArrowDown", "ArrowDown");
    const { x, y, width, height } = await page.locator("#paint").boundingBox();
    const dab = (column, row) => page.mouse.click(x + (width * column) / 64, y + (height * row) / 45);
    await dab(50, 10);
    await dab(50, 35);
    await choose("Erase");
    await dab(50, 35);
    await settled();
    await press("Start afresh");
    await settled();
    await expectReproduced();
    const { data } = (await read("blocks-mask.png")).tensor;
    const at = (column, row) => data[64 * row + column];
    expect([at(16, 22), at(26, 22), at(50, 10)]).toEqual([0, 0, 0]);
    expect([at(26, 32), at(50, 35), at(2, 2)]).toEqual([255, 255, 255]);

    await page.focus("#stage");
    await type("+");
    expect((await page.locator("#paint").boundingBox()).width).toBeCloseTo(1.5 * width, 0);
    await type("0", "Tab", "ArrowLeft");
    expect(await page.getAttribute("#divider", "aria-valuenow")).toBe("48");
    await type("Home");
    const [divider, stage] = [await page.locator("#divider").boundingBox(), await page.locator("#stage").boundingBox()];
    expect(Math.abs(divider.x - stage.x)).toBeLessThan(2);
  });

  test("keeps file names as text, in the page and in the code, and loads a kernel", async () => {
    const { page, upload, press, settled, expectReproduced } = await visit(site);
    const name = `-<b id=bold>it's "$HOME" \`a\` & b\\.png`;
    await upload(name, await grey());
    await upload("<i id=italic>.csv", "0,1,0\n1,4,2\n0,1,0\n", "#kernel-file");
    await page.waitForSelector("#command:has-text('kernel.npy')");
    await press("Start afresh");
    await settled();
    expect(await page.textContent("#picture-name")).toBe(name);
    expect(await page.textContent("option[value=file]")).toBe("<i id=italic>.csv");
    expect(await page.locator("#bold, #italic").count()).toBe(0);
    await expectReproduced("png");
  });

  test("opens JPEG, TIFF, WebP, PGM and .npy, in grey and colour", async () => {
    const { page, choose, upload, settled, expectReproduced } = await visit(site);
    await choose("Denoise");
    const colour = blocks([3, 45, 64]);
    const files = [
      ["photo.jpg", await photograph(page, 64, 45), "colour"],
      ["deep.tif", await bytesOf({ tensor: colour, layout: "colour", sampleType: "uint16" }, "tiff"), "colour"],
      ["web.webp", await bytesOf({ tensor: colour, layout: "colour", sampleType: "uint8" }, "webp"), "colour"],
      ["scan.pgm", Buffer.concat([Buffer.from("P5 64 45 255\n"), Uint8Array.from(blocks([45, 64]).data)]), "grey"],
      ["plane.npy", await bytesOf(blocks([45, 64]), "npy"), "grey"],
      ["last.npy", await bytesOf(channelsLast(colour), "npy"), "colour"],
    ];
    for (const [name, bytes, kind] of files) {
      await upload(name, bytes);
      expect(await settled()).toMatch(/^Converged/);
      expect(await page.textContent("#picture-size")).toBe(`64 × 45, ${kind}`);
      await expectReproduced();
    }
  });

  test("shows what is left out, and the warnings", async () => {
    const { page, upload, choose, settled, expectReproduced } = await visit(site);
    await settled();
    expect(await page.isVisible("#warnings")).toBe(false);
    await upload("lamp.png", await bytesOf(damagedPicture(), "png"));
    await settled();
    expect(await page.textContent("#warnings")).toContain("tagged as sRGB");
    await choose("Left out");
    expect(await page.locator("#left-out-tag span").allTextContents()).toEqual(["64 transparent", "30 clipped"]);
    const colourAt = (...place) =>
      page
        .locator("#left-out")
        .evaluate((canvas, at) => [...canvas.getContext("2d").getImageData(...at, 1, 1).data], place);
    expect([await page.isVisible("#left-out"), await colourAt(22, 22)]).toEqual([true, [213, 94, 0, 255]]);
    expect(new Set((await colourAt(5, 5)).slice(0, 3)).size).toBe(1);

    await page.selectOption("[name=transfer]", "srgb");
    await page.uncheck("[name=detect]");
    await settled();
    expect(await page.textContent("#warnings")).not.toContain("tagged");
    expect(await page.locator("#left-out-tag span").allTextContents()).toEqual(["64 transparent"]);
    expect(await page.textContent("#command")).toMatch(/--transfer srgb.* --no-detect/);
    await choose("Denoise");
    await settled();
    await expectReproduced("webp");
  });

  test.skipIf(!firefoxPath)("works in Firefox, and gives the command's result there", async () => {
    const { page, work, text, settled, open, download } = await visitInFirefox(site);
    expect(await settled("camera-256.png")).toMatch(/^Converged/);
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
    await open("lamp.webp", await bytesOf(damagedPicture(), "webp"));
    expect(await text("#warnings")).toContain("tagged as sRGB");
    expect(await text("#left-out-tag")).toContain("30 clipped");
    const shaken = await decode(readFileSync(new URL("../../../samples/camera-shaken.jpg", import.meta.url)));
    await page.click("[name=task][value=denoise]");
    expect(await open("shaken.jpg", await bytesOf(shaken, "jpeg"))).toMatch(/^Converged/);
    const { tensor } = await download("shaken-denoised.npy");
    await execute("sh", ["-c", (await text("#command")).replace("-o ", "-o again-")], { cwd: work, env: site.env });
    const again = await decode(readFileSync(join(work, "again-shaken-denoised.npy")));
    expect(difference(again.tensor, tensor)).toBeLessThan(1e-9);
    expect((await download("shaken-denoised.jpg")).format).toBe("jpeg");
  });

  test("scales a large photograph down, shows estimates on the way, and stops", async () => {
    const { page, upload, press, settled, iterations, expectReproduced, canvas } = await visit(site);
    await upload("small.png", await grey());
    await page.selectOption("[name=kernel]", "gaussian");
    await upload("large.jpg", await photograph(page, 1400, 900));
    expect(await page.textContent("#picture-size")).toBe("700 × 450, colour");
    expect(await page.textContent("#picture-notes")).toContain("Scaled down 2 times from 1400 × 900");
    const drawn = () =>
      page.locator("#after").evaluate((after) => after.getContext("2d").getImageData(0, 0, 1, 1).data[3]);
    await expect.poll(drawn, { timeout: 30_000 }).toBe(255);
    await press("Stop");
    expect(await page.textContent("#status")).toMatch(/^Stopped/);
    expect(await settled()).toMatch(/^Stopped after \d+ iteration/);
    expect(await page.textContent("#command")).toContain(`--max-iterations ${await iterations()} `);
    expect(await canvas("#after")).not.toBe(await canvas("#before"));
    await expectReproduced("npy", 3);
  });

  test("estimates the kernel of a photograph unasked, shows it, and can be stopped on the way", async () => {
    const { page, upload, press, settled, expectReproduced, read } = await visit(site);
    const { tensor } = await decode(readFileSync(new URL("../../../samples/camera-motion.png", import.meta.url)));
    const head = apply(crop(spaceOf(tensor), { shape: [160, 160], offset: [60, 160] }), tensor);
    await upload("shaken.png", await bytesOf({ tensor: head, sampleType: "uint8" }, "png"));
    await page.waitForSelector("#status:has-text('Estimating')");
    await press("Stop");
    expect(await settled()).toBe("Stopped before the kernel was found.");
    expect(await page.isDisabled("#download")).toBe(true);
    await press("Start afresh");
    expect(await settled()).toMatch(/^Converged/);
    expect([await page.isVisible("#found-kernel"), await page.isVisible("#warnings")]).toEqual([true, false]);
    await expectReproduced();
    // The sample's blur is motion:21,30.
    expect(await page.textContent("#notes")).toMatch(/is (19|2[0-3]) pixels wide and 1[1-5] high/);
    expect(await page.textContent("#found-size")).toContain(`${(await read("shaken-kernel.npy")).tensor.shape[0]} px`);
  });

  test("says in words what is wrong, and carries on", async () => {
    const { page, upload, choose, settled } = await visit(site);
    const error = async (words) => (await page.waitForSelector(`#error:has-text("${words}")`)).textContent();
    await upload("good.png", await grey());
    await upload("<u>cut.png", (await grey()).slice(0, 200));
    expect(await error("cut.png")).toMatch(/^<u>cut.png: .*PNG/);
    await upload("stack.npy", await bytesOf(blocks([5, 6, 7]), "npy"));
    expect(await error("stack.npy")).toContain("one grey or colour picture");
    await upload("zero.csv", "0,0\n0,0\n", "#kernel-file");
    expect(await error("zero.csv")).toContain("positive sum");
    expect(await page.textContent("#picture-name")).toBe("good.png");

    const holed = blocks([45, 64]);
    holed.data[70] = Infinity;
    await upload("infinite.npy", await bytesOf(holed, "npy"));
    expect(await error("Infinity")).toContain("at [1, 6]");
    expect(await page.isDisabled("#download")).toBe(true);
    holed.data[70] = NaN;
    await upload("holed.npy", await bytesOf(holed, "npy"));
    await choose("Inpaint");
    expect(await settled()).toMatch(/^Converged/);
    expect(await page.isVisible("#error")).toBe(false);
  });

  test("fits a phone, in the dark, and takes a dropped picture", async () => {
    const phone = { viewport: { width: 320, height: 640 }, hasTouch: true, colorScheme: "dark" };
    const { page, choose, settled } = await visit(site, phone);
    await page.evaluate(
      (bytes) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], `${"long".repeat(40)}.png`));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
      },
      [...(await grey())],
    );
    for (const task of ["Inpaint", "Denoise", "MRI", "Deblur"]) {
      await choose(task);
      await settled();
      expect(await page.evaluate(() => document.documentElement.scrollWidth), task).toBe(320);
    }
    expect(await page.textContent("#picture-size")).toBe("64 × 45, grey");
    await page.tap("#stage", { position: { x: 28, y: 100 } });
    expect(await page.getAttribute("#divider", "aria-valuenow")).toBe("10");
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    expect(await background()).toBe("rgb(18, 18, 20)");
    await page.tap("#theme");
    expect(await background()).toBe("rgb(244, 242, 238)");
  });

  test("names a port that is taken", async () => {
    const { port } = new URL(site.url);
    const { code, stderr } = await execute("csalsa", ["playground", "--port", port], { env: site.env }).catch(
      (error) => error,
    );
    expect(code).toBe(2);
    expect(stderr).toMatch(new RegExp(`^csalsa: port ${port} is already in use.*--port`));
  });
});
