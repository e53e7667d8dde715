import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { tensor } from "@csalsa/core";
import { makePsf } from "@csalsa/imaging";
import { decode } from "@csalsa/io";
import { describe, expect, test } from "vitest";
import { harness, scene } from "./harness.ts";
import { blurred, HEIGHT, inColour, inGrey, noisy, painted, plane, PSF, quality, truth, WIDTH } from "./photographs.ts";

const { warm: csalsa, save, load, json, path, bytes } = harness();

const TILED = "--memory 14M --workers 1";
const clean = noisy(blurred(truth));
const deblur = `deblur --psf ${PSF}`;

async function solved(line) {
  const { code, stderr } = await csalsa(`${line} -o x.tif --sample-type float32 --report r.json --quiet`);
  expect(code, stderr).toBe(0);
  const { tensor: x, alpha } = await load("x.tif");
  return { x, alpha, stderr, ...json("r.json") };
}

/** Runs a command whole and in tiles, which must leave out the same, take the same noise, and come out alike. */
async function wholeAndTiled(line, counts?, wanted?) {
  const [whole, tiled] = [await solved(line), await solved(`${line} ${TILED}`)];
  const countsIn = ({ notes }) => notes.filter((note) => note.startsWith("Left out"));
  expect([whole.tiles, tiled.tiles > 1]).toEqual([undefined, true]);
  expect([tiled.leftOut, countsIn(tiled), tiled.warnings]).toEqual([whole.leftOut, countsIn(whole), whole.warnings]);
  expect(countsIn(tiled)).toHaveLength(whole.leftOut ? 1 : 0);
  expect(Math.abs(tiled.sigma / whole.sigma - 1)).toBeLessThan(0.05);
  const [ofWhole, ofTiles] = [whole, tiled].map(({ x }) => quality(x, counts, wanted));
  expect(ofTiles).toBeGreaterThan(ofWhole - 0.5);
  return { ...tiled, quality: Math.min(ofWhole, ofTiles) };
}

async function qualityOfClean(counts?) {
  await save("clean.png", inColour(clean));
  return quality((await solved(`${deblur} clean.png`)).x, counts);
}

describe("values that are not data, in colour, whole and in tiles", () => {
  const scratch = (row, column) => (column + row) % 61 === 0;

  test("masked", async () => {
    await save("y.png", inColour(painted(clean, (value, row, column) => (scratch(row, column) ? 250 : value))));
    const mask = plane((row, column) => 255 * Number(!scratch(row, column)));
    await save("mask.png", inGrey(mask));
    const result = await wholeAndTiled(`${deblur} y.png --mask mask.png`);
    expect(result.leftOut).toEqual({ masked: 3 * mask.data.filter((value) => value === 0).length });
    expect(result.quality).toBeGreaterThan((await qualityOfClean()) - 0.5);
    for (const task of ["denoise", "upscale"]) {
      const { x, leftOut } = await solved(`${task} y.png --mask mask.png ${TILED}`);
      expect([leftOut, x.data.some((value) => value > 240)]).toEqual([result.leftOut, false]);
    }
  });

  test("NaN, in an array with its channels last", async () => {
    await save("y.npy", {
      tensor: painted(clean, (value, _, column) => (column === 120 ? NaN : value)),
      layout: "colour",
    });
    const result = await wholeAndTiled(`${deblur} y.npy`);
    expect(result.leftOut).toEqual({ "not a number": 3 * HEIGHT });
    expect(result.quality).toBeGreaterThan((await qualityOfClean()) - 0.5);
  });

  test("transparent, over whole tiles", async () => {
    const [alpha, far] = [plane((_, column) => (column < 60 ? 255 : 0)), (_, column) => column < 56];
    const hiding = (colour) =>
      inColour(
        painted(clean, (value, _, column) => (column < 60 ? value : colour)),
        { alpha },
      );
    await Promise.all([save("y.png", hiding(0)), save("other.png", hiding(255))]);
    const result = await wholeAndTiled(`${deblur} y.png`, far);
    expect([result.leftOut, result.warnings]).toEqual([{ transparent: 3 * HEIGHT * 180 }, []]);
    expect(result.alpha.data).toEqual(alpha.data.map((opacity) => opacity / 255));
    expect(result.quality).toBeGreaterThan((await qualityOfClean(far)) - 1);
    expect((await solved(`${deblur} other.png ${TILED}`)).x).toEqual(result.x);
  });

  test("a clipped sky, over whole tiles", async () => {
    const far = (_, column) => column < 50;
    // Behind a straight horizon it would be a white bar.
    const horizon = (row) => 60 + row / 8;
    await save(
      "y.png",
      inColour(noisy(blurred(painted(truth, (value, row, column) => (column < horizon(row) ? value : 600))))),
    );
    const result = await wholeAndTiled(`${deblur} y.png`, far);
    expect([Object.keys(result.leftOut), result.warnings]).toEqual([["clipped"], []]);
    expect(result.quality).toBeGreaterThan((await qualityOfClean(far)) - 1.5);
    const darkest = painted(result.x, (value, row, column) => (column > horizon(row) + 6 ? value : 255)).data.reduce(
      (a, b) => Math.min(a, b),
    );
    expect(darkest).toBeGreaterThan(250);
    expect((await solved(`${deblur} y.png --no-detect --max-iterations 5000 ${TILED}`)).leftOut).toBeUndefined();
  });

  test("one channel that is clipped over whole tiles", async () => {
    const scene = painted(truth, (value, _, column, channel) => (column >= 60 && channel === 2 ? 400 : value));
    await save("y.png", inColour(noisy(blurred(scene))));
    await csalsa(`${deblur} y.png -o x.png --report r.json ${TILED}`);
    expect(Object.keys(json("r.json").leftOut)).toEqual(["clipped"]);
    const shown = painted(scene, (value) => Math.min(value, 255));
    expect(quality((await load("x.png")).tensor, undefined, shown)).toBeGreaterThan((await qualityOfClean()) - 1.5);
  });

  test("hot and dead pixels", async () => {
    const faulty = (value, row, column, channel) =>
      row === 20 && column % 50 === 20 && channel === 1 ? (value > 110 ? 0 : 250) : value;
    await save("y.png", inColour(painted(clean, faulty)));
    const result = await wholeAndTiled(`${deblur} y.png`);
    expect(result.leftOut).toEqual({ "hot or dead": 5 });
    expect(result.quality).toBeGreaterThan((await qualityOfClean()) - 0.5);
  });

  test("highlights at a ceiling of 12 bits within 16", async () => {
    const lit = painted(truth, (value, row, column) => (row < 12 && column % 80 < 12 ? 600 : value));
    const y = painted(noisy(blurred(lit)), (value) => Math.min(4095, Math.round(16 * value)));
    await save("y.tif", inColour(y, { sampleType: "uint16" }));
    const { leftOut, warnings } = await solved(`${deblur} y.tif ${TILED}`);
    expect([leftOut, warnings]).toEqual([{ clipped: y.data.filter((value) => value === 4095).length }, []]);
  });

  test("bars", async () => {
    const inside = (row, column) => row >= 10 && row < HEIGHT - 10 && column < WIDTH - 30;
    await save("y.png", inColour(painted(clean, (value, row, column) => (inside(row, column) ? value : 0))));
    const result = await wholeAndTiled(`${deblur} y.png`, inside);
    expect(result.leftOut).toEqual({ frame: 3 * (HEIGHT * WIDTH - (HEIGHT - 20) * (WIDTH - 30)) });
    expect(painted(result.x, (value, row, column) => (inside(row, column) ? 0 : value)).data.some(Boolean)).toBe(false);
    expect(result.quality).toBeGreaterThan((await qualityOfClean(inside)) - 1);
  });

  test("slices have their own masks and alpha, and one note", async () => {
    const y = scene([3, 20, 24], 2);
    const without = (hole) =>
      tensor(
        y.shape,
        y.data.map((_, i) => (hole(i) ? 0 : 255)),
      );
    await save("y.tif", {
      tensor: y,
      layout: "stack",
      sampleType: "uint8",
      alpha: without((i) => i >= 1000 && i < 1007),
    });
    await save("mask.tif", { tensor: without((i) => i < 5 || i === 500), layout: "stack", sampleType: "uint8" });
    const { leftOut, notes } = await solved("denoise y.tif --slices --mask mask.tif --workers 1");
    expect(leftOut).toEqual({ masked: 6, transparent: 7 });
    expect(notes.filter((note) => note.startsWith("Left out 13 of 1440"))).toHaveLength(1);
  });

  test("a picture without any data leaves nothing behind", async () => {
    await save(
      "y.npy",
      plane(() => NaN),
    );
    const { code, stderr } = await csalsa("denoise y.npy --memory 3M -o x.npy");
    expect([code, stderr, readdirSync(path())]).toEqual([
      2,
      expect.stringContaining("no pixel was observed"),
      ["y.npy"],
    ]);
  });
});

describe("light and compression", () => {
  test("a tagged file gets a warning, even under --quiet, and --transfer gains", async () => {
    const light = blurred(painted(truth, (value) => (value / 255) ** 2.2));
    await save("y.png", inColour(noisy(painted(light, (value) => 255 * value ** (1 / 2.2))), { transfer: 2.2 }));
    const unasked = await solved(`${deblur} y.png`);
    expect([unasked.stderr, unasked.warnings[0]]).toEqual(Array(2).fill(expect.stringContaining("--transfer 2.2")));
    const asked = await wholeAndTiled(`${deblur} y.png --transfer 2.2`);
    expect(asked.stderr).toBe("");
    expect(asked.quality).toBeGreaterThan(quality(unasked.x) + 2);
    expect((await solved("denoise y.png")).stderr).toBe("");
    expect((await csalsa(`${deblur} y.png --transfer rec709 -o x.png`)).stderr).toContain("srgb, linear or a gamma");
  });

  test.each([60, 85, 98])("a JPEG of quality %i comes out better than it went in", async (level) => {
    await save("y.jpg", inColour(clean), { quality: level });
    const [given, result] = [await load("y.jpg"), await wholeAndTiled(`${deblur} y.jpg`)];
    expect(result.sigma).toBeGreaterThanOrEqual(given.compressionNoise);
    expect(result.quality).toBeGreaterThan(quality(given.tensor) + 1.5);
    expect([result.leftOut, result.stderr]).toEqual([undefined, ""]);
  });

  test.each([246, 255])("a JPEG of text on paper at %i is no worse for detection", async (paper) => {
    const isInk = (row, column) => row % 16 < 10 && column % 12 < 8 && (column % 6 < 2 || row % 8 < 2);
    const text = painted(truth, (_, row, column) => (isInk(row + 4, column + 2) ? 20 : paper));
    await save("y.jpg", inColour(noisy(blurred(text), 2)), { quality: 85 });
    for (const task of [deblur, "denoise"]) {
      const [detected, plain] = [await solved(`${task} y.jpg`), await solved(`${task} y.jpg --no-detect`)];
      expect(quality(detected.x, undefined, text)).toBeGreaterThan(quality(plain.x, undefined, text) - 0.1);
    }
  });

  test("the ripples of a JPEG are not hot pixels", async () => {
    const sample = fileURLToPath(new URL("../../../samples/camera-shaken.jpg", import.meta.url));
    await csalsa("deblur --psf motion:21,30 --max-iterations 1 -o x.png --report r.json", sample);
    expect(json("r.json").leftOut).toBeUndefined();
  });
});

describe("a model that does not fit", () => {
  test.each([
    ["--psf disk:4", "a kernel that is too large"],
    [`--psf ${PSF} --sigma 0.3`, "raise --strength"],
  ])("%s is told once, under --quiet and in the report, whole and in tiles", async (flags, cause) => {
    await save("y.png", inColour(clean));
    for (const division of ["", ` ${TILED}`]) {
      const { stderr, warnings, tiles } = await solved(`deblur y.png ${flags}${division}`);
      expect(tiles > 1).toBe(division !== "");
      expect(warnings).toEqual([expect.stringContaining("the model does not fit")]);
      expect(stderr).toMatch(new RegExp(`^Warning: .*${cause}.*\\n$`));
    }
  });
});

describe("kernels and masks as people save them", () => {
  test("a kernel in its corners, and one under a header", async () => {
    const {
      shape: [side],
      data,
    } = makePsf(PSF);
    const wrapped = new Float64Array(64 * 64);
    const at = (index) => (index - (side >> 1) + 64) % 64;
    data.forEach((tap, i) => (wrapped[64 * at(Math.floor(i / side)) + at(i % side)] = tap));
    await Promise.all([save("y.png", inColour(clean)), save("fft.npy", tensor([64, 64], wrapped))]);
    const rows = Array.from({ length: side }, (_, row) => data.subarray(row * side, (row + 1) * side).join(" "));
    writeFileSync(path("table.txt"), [`${side} ${side}`, ...rows].join("\n"));
    const wanted = await solved(`${deblur} y.png ${TILED}`);
    for (const [name, words] of [
      ["fft.npy", "corners"],
      ["table.txt", "header"],
    ]) {
      const { x, notes } = await solved(`deblur y.png --psf ${name} ${TILED}`);
      expect(quality(x, undefined, wanted.x)).toBeGreaterThan(80);
      expect(notes.join()).toContain(words);
    }
    writeFileSync(path("short.txt"), "2 1 1");
    expect((await solved("deblur y.png --psf short.txt --sigma 9")).stderr).toContain("--psf-origin corner");
  });

  /** How much of a pixel a slanting stroke covers. */
  const cover = (row, column) => Math.min(1, Math.max(0, 2.4 - Math.abs(((column + 0.37 * row) % 70) - 35)));
  const sharp = noisy(truth);
  const saveStroked = () =>
    save("y.png", inColour(painted(sharp, (value, row, column) => value + cover(row, column) * (250 - value))));
  const hard = plane((row, column) => (cover(row, column) > 0 ? 0 : 255));
  const soft = plane((row, column) => 255 * (1 - cover(row, column)));
  const opposite = (mask) => painted(mask, (value) => 255 - value);
  const black = painted(truth, () => 0);

  test.each([
    ["anti-aliased", "mask.png", inGrey(soft), ""],
    ["a colour JPEG", "mask.jpg", inColour(painted(truth, (_, row, column) => hard.data[row * WIDTH + column])), ""],
    ["an alpha", "mask.png", inColour(black, { alpha: hard }), ""],
    ["strokes on a clear layer", "mask.png", inColour(black, { alpha: opposite(soft) }), " --invert-mask"],
    ["white on black", "mask.png", inGrey(opposite(soft)), " --invert-mask"],
  ])("a mask that is %s", async (_, name, mask, flag) => {
    await Promise.all([
      saveStroked(),
      save("hard.npy", hard),
      save(name, mask, name.endsWith("jpg") ? { quality: 70 } : {}),
    ]);
    const wanted = quality((await solved("inpaint y.png --mask hard.npy")).x);
    const { x, tiles, warnings } = await solved(`inpaint y.png --mask ${name}${flag} ${TILED}`);
    expect([tiles > 1, warnings]).toEqual([true, []]);
    expect(quality(x)).toBeGreaterThan(wanted - 0.5);
  });

  test("a mask the wrong way round is named, but not sparse samples or a small window", async () => {
    const window = (_, column) => column < 50;
    await Promise.all([
      saveStroked(),
      save("blank.png", inColour(painted(sharp, (value, row, column) => (window(row, column) ? value : 0)))),
      save("damage.png", inGrey(opposite(hard))),
      save("keep.png", inGrey(hard)),
      save("sparse.png", inGrey(painted(noisy(plane(() => 0)), (draw) => (draw > 1 ? 1 : 0)))),
      save("window.png", inGrey(plane((row, column) => Number(window(row, column))))),
    ]);
    const said = async (line) => (await csalsa(`inpaint ${line} --max-iterations 1 -q -o x.png`)).stderr;
    expect(await said("y.png --mask damage.png")).toContain("give --invert-mask");
    expect(await said("y.png --mask damage.png --memory 14M")).toContain("give --invert-mask");
    expect(await said("y.png --mask keep.png --invert-mask")).toContain("leave out --invert-mask");
    expect(await said("y.png --mask sparse.png")).not.toContain("mask");
    expect(await said("blank.png --mask window.png")).not.toContain("mask");
    expect(await said("y.png --invert-mask")).toContain("--invert-mask is for --mask");
  });
});

describe("files keep what they had", () => {
  async function savePhotograph(name) {
    const { metadata } = await decode(readFileSync(new URL("../../io/test/fixtures/camera.jpg", import.meta.url)));
    await save(name, inColour(clean, { metadata: { ...metadata, resolution: [300, 300] } }));
    const given = await load(name);
    expect([given.camera, given.metadata.icc?.length > 0]).toEqual([true, true]);
    return given;
  }
  const keptBy = ({ camera, transfer, metadata: { icc, resolution } }) => ({
    camera,
    transfer,
    icc,
    resolution: resolution.map(Math.round),
  });

  test("whole, in tiles and converted, into every format of pixels", async () => {
    const kept = keptBy(await savePhotograph("y.jpg"));
    const lines = [
      "denoise -o x.png",
      `denoise ${TILED} -o x.jpg`,
      "inpaint -o x.webp",
      "convert --axes cyx -o x.tif",
      "convert -o c.png",
    ];
    for (const line of lines) {
      expect((await csalsa(line, "y.jpg")).code).toBe(0);
      expect(keptBy(await load(line.split(" ").at(-1))), line).toEqual(kept);
    }
    await csalsa(`upscale y.jpg ${TILED} --tolerance 0.1 -o large.jpg --quality 40`);
    const large = await load("large.jpg");
    expect(keptBy(large)).toEqual({ ...kept, resolution: [600, 600] });
    expect(large.quantisation[0].table[0]).toBe(20);
  });

  test("in a batch, which takes the formats of a folder and tells each file's warnings", async () => {
    const kept = keptBy(await savePhotograph("in/a.jpg"));
    await save(
      "in/b.webp",
      inColour(
        painted(clean, (value, row, column) => (row === 9 && column === 9 ? 0 : value)),
        { alpha: plane((row) => (row ? 255 : 0)) },
      ),
    );
    writeFileSync(
      path("in/c.pgm"),
      Buffer.concat([
        Buffer.from(`P5 ${WIDTH} ${HEIGHT} 255\n`),
        Uint8Array.from(clean.data.subarray(0, HEIGHT * WIDTH)),
      ]),
    );
    const { stderr } = await csalsa(`${deblur} in --out-dir out --report r.json --workers 1 -q`);
    expect(stderr).toMatch(/^in.a.jpg: .*--transfer [^\n]*\n$/);
    expect(readdirSync(path("out")).sort()).toEqual([".csalsa", "a.png", "b.webp", "c.png"]);
    expect(keptBy(await load("out/a.png"))).toEqual(kept);
    expect(json("r.json").results[1].report.leftOut.transparent).toBe(3 * WIDTH);
    await csalsa("denoise in/a.jpg --out-dir again --quality 80");
    await csalsa("denoise in/a.jpg -o a.jpg --quality 80");
    expect(bytes("again/a.jpg")).toBe(bytes("a.jpg"));
  });
});
