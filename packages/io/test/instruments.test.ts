// The expected values are those that make-instruments.py hands to nibabel, h5py, astropy, mrcfile and tifffile.
import { gunzipSync, gzipSync } from "node:zlib";
import { uniformStream } from "@csalsa/core";
import { describe, expect, test } from "vitest";
import { fromQform, toQform } from "../src/formats/nifti/quaternion.ts";
import { decode, encode, formatOfName, permuteAxes } from "../src/index.ts";
import { forDamaged, outcomeOf } from "./damage.ts";
import { instrument, pattern, real } from "./files.ts";

const read = (name: string, variable?: string) => decode(instrument(name), { name, variable });
const again = async (picture, format) => decode((await encode(picture, format)).files[0].bytes);
const waves = (shape: number[]) => ({ field: "complex", shape, data: pattern([2, ...shape]).data });
const scaled = (shape: number[]) =>
  real(
    shape,
    pattern(shape).data.map((value) => 0.5 * value + 3),
  );
const near = (rows) => rows.map((row) => row.map((entry) => expect.closeTo(entry, 5)));

describe("NIfTI", () => {
  const qform = near([
    [1.2, -2.4, 0, 5],
    [1.6, 1.8, 0, 6],
    [0, 0, -4, 7],
    [0, 0, 0, 1],
  ]);
  const affine = [
    [2, 0.5, 0, -1],
    [0, 3, 0, -2],
    [0, 0, 4, -3],
    [0, 0, 0, 1],
  ];

  test.each([
    ["one.nii.gz", 1],
    ["two.nii", 2],
  ])("%s keeps its values, both forms and its time", async (name, version) => {
    const picture = await read(name);
    const facts = { tensor: scaled([2, 3, 4, 5]), axes: "tzyx", affine, frameInterval: 1.5, spacingUnit: "mm" };
    for (const each of [picture, await again(picture, formatOfName("a.b.NII.GZ"))]) {
      expect(each).toMatchObject({ ...facts, format: "nifti", nifti: { version, qform, qformCode: 1, sformCode: 4 } });
    }
    expect(Buffer.from((await encode(picture, "nifti")).files[0].bytes).includes("SECRET")).toBe(false);
  });

  test("a pair of files with complex values and only a qform", async () => {
    const picture = await decode(instrument("pair.img"), { header: instrument("pair.hdr") });
    for (const each of [picture, await again(picture, "nifti")]) {
      expect(each).toMatchObject({ tensor: waves([3, 4, 5]), affine: qform, nifti: { sformCode: 0 } });
    }
  });

  test("any rotation, half turns too, survives as a quaternion, and a shear is none", () => {
    const random = uniformStream(3);
    const turns = Array.from({ length: 50 }, () => [0, 0, 0].map(() => 1.15 * (random() - 0.5)));
    for (const [i, turn] of [[1, 0, 0], [0, 1, 0], [0, 0.6, -0.8], ...turns].entries()) {
      const turned = fromQform({ numbers: [...turn, 1, 2, 3], pixdim: [i % 2 ? 1 : -1, 2, 3, 4] });
      expect(fromQform(toQform(turned)!)).toEqual(near(turned));
    }
    expect(toQform(affine)).toBeUndefined();
  });

  test("colour, a long axis and a unit that NIfTI lacks are written", async () => {
    const colour = { tensor: pattern([3, 2, 4, 5]), layout: "colour-stack", sampleType: "uint8" };
    const picture = await again({ ...colour, spacing: [500, 250, 125], spacingUnit: "nm" }, "nifti");
    expect(picture).toMatchObject({ ...colour, voxelSize: [0.5, 0.25, 0.125] });
    expect(await again(pattern([1, 40_000]), "nifti")).toMatchObject({
      tensor: { shape: [1, 40_000] },
      nifti: { version: 2 },
    });
  });
});

describe("gzip", () => {
  const plain = gunzipSync(instrument("one.nii.gz"));
  function claiming(side: number) {
    const bytes = Buffer.from(plain);
    for (const at of [42, 44]) bytes.writeInt16LE(side, at);
    return gzipSync(bytes);
  }

  test("several members are one file", async () => {
    const members = Buffer.concat([gzipSync(plain.subarray(0, 100)), gzipSync(plain.subarray(100))]);
    expect((await decode(members)).tensor).toEqual(scaled([2, 3, 4, 5]));
  });

  test.each([
    ["a claim above the limit", claiming(30_000), /above the limit/],
    ["a claim that it cannot hold", claiming(10_000), /cannot hold/],
    ["a bomb behind the voxels", gzipSync(Buffer.concat([plain, Buffer.alloc(2 ** 21)])), /far more than its header/],
    ["a wrong checksum", gzipSync(plain).map((byte, i, all) => (i === all.length - 6 ? ~byte : byte)), /invalid/],
    ["another format", gzipSync(instrument("ome.tif")), /Unpack it first/],
  ])("%s is refused", (_, bytes, message) => expect(decode(bytes)).rejects.toThrow(message));
});

describe("HDF5", () => {
  test("fastMRI's k-space is found among the others, with its axes", async () => {
    const picture = await read("scan.h5");
    expect(picture).toMatchObject({ tensor: waves([2, 3, 4, 5]), axes: "scyx" });
    expect(JSON.stringify(picture)).not.toContain("SECRET");
  });

  test.each([
    ["/a/b:c/big-endian", { tensor: waves([3, 4]) }],
    [
      "mask",
      {
        tensor: real(
          [5],
          pattern([5]).data.map((value) => Number(value > 100)),
        ),
        sampleType: "bool",
      },
    ],
    ["soft", { tensor: pattern([3, 4, 5]), voxelSize: [0.5, 0.125, 0.125] }],
  ])("%s is read by its name", async (name, facts) => expect(await read("scan.h5", name)).toMatchObject(facts));

  test.each([
    ["absent", /no variable "absent". The file holds .*"kspace" \[2, 3, 4, 5\]/],
    ["outside", /in other files/],
    ["virtual", /in other files/],
    ["lzf", /plug-in "lzf"/],
    ["huge", /above the limit/],
    ["unwritten", /more than a file of/],
    ["huge-chunk", /claims chunks/],
  ])("%s is refused", (name, message) => expect(read("scan.h5", name)).rejects.toThrow(message));

  test("a file that is cut short, or has a heap on which the library would hang, is refused", async () => {
    const bytes = instrument("exchange.h5");
    await expect(decode(bytes.subarray(0, -100))).rejects.toThrow(/damaged or cut short/);
    bytes[bytes.indexOf("GCOL") + 24] = 90;
    await expect(decode(bytes)).rejects.toThrow(/a heap/);
  });

  test("MATLAB 7.3 has MATLAB's order of axes, its complex and logical arrays, and the fields of structs", async () => {
    expect(await read("version-7.3.mat", "both")).toMatchObject({ tensor: waves([2, 3, 4]), format: "mat" });
    expect(await read("version-7.3.mat", "scan.mask")).toMatchObject({ tensor: { shape: [3, 4] }, sampleType: "bool" });
    await expect(read("version-7.3.mat")).rejects.toThrow(/"both" \[2, 3, 4\], "scan" .*"title" \(not numeric\)/);
  });
});

describe("FITS and MRC", () => {
  test("the first image is read, unsigned, with the lengths of its matrix's columns", async () => {
    const facts = { tensor: pattern([4, 5], 65536), sampleType: "uint16", spacing: [1, 0.5], spacingUnit: "deg" };
    expect(await read("sky.fits.gz")).toMatchObject(facts);
  });

  test.each(["CUBE", "3"])("extension %s is rescaled, with NaN for its blanks", async (name) => {
    const values = scaled([3, 4, 5]).data.map((value) => (value === 3 ? NaN : value));
    expect(await read("sky.fits.gz", name)).toMatchObject({ tensor: real([3, 4, 5], values), layout: "array" });
  });

  test("an MRC volume has its spacing, and a stack of pictures has no depth", async () => {
    const tensor = pattern([3, 4, 5]);
    const volume = await decode(gzipSync(instrument("volume.mrc")));
    expect(volume).toMatchObject({ tensor, axes: "zyx", spacing: [4, 2, 1], voxelSize: [4e-4, 2e-4, 1e-4] });
    expect(await read("pictures.mrc")).toMatchObject({ tensor, axes: "tyx" });
  });

  test("neither can claim more than the limit", async () => {
    const fits = gunzipSync(instrument("sky.fits.gz"));
    fits.write("9999999999", fits.lastIndexOf("NAXIS1  =") + 20);
    const mrc = instrument("pictures.mrc").fill(9, 0, 3).fill(9, 4, 6);
    for (const bytes of [fits, mrc]) await expect(decode(bytes)).rejects.toThrow(/above the limit/);
  });
});

describe("hyperstacks", () => {
  const tensor = pattern([2, 3, 2, 4, 5]);
  const facts = { voxelSize: [0.5, 0.25, 0.125], frameInterval: 120, channelNames: ["DAPI", 'α <"&">'] };

  test.each([
    ["imagej", { tensor, axes: "tzcyx" }],
    ["ome", { tensor: permuteAxes(tensor, [2, 0, 1, 3, 4]), axes: "ctzyx" }],
  ])("%s.tif keeps its axes, spacing and names in either kind of file", async (name, stored) => {
    const picture = await read(`${name}.tif`);
    expect(picture).toMatchObject({ ...facts, ...stored, hyperstack: name });
    for (const hyperstack of ["imagej", "ome"]) {
      expect(await again({ ...picture, hyperstack }, "tiff")).toMatchObject({
        ...facts,
        tensor,
        axes: "tzcyx",
        hyperstack,
      });
    }
  });

  test.each([
    { tensor: pattern([2, 4, 5]), layout: "stack", axes: "tyx" },
    { tensor: pattern([3, 2, 4, 5]), layout: "colour-stack", axes: "ctyx", channelNames: ["a", "b", "c"] },
    { tensor: pattern([3, 2, 2, 4, 5]), layout: "array", axes: "ctzyx" },
  ])("$axes stays $axes", async (picture) => expect(await again(picture, "tiff")).toMatchObject(picture));
});

test.each([
  ["one.nii.gz", 40],
  ["two.nii", 150],
  ["volume.mrc", 150],
  ["imagej.tif", 60],
  ["ome.tif", 60],
  ["version-7.3.mat", 4],
])("damage to %s gives an array or an InputError", (name, runs) => forDamaged(instrument(name), outcomeOf, runs));

test("damage to the cards of a FITS header gives an array or an InputError", async () => {
  const bytes = gunzipSync(instrument("sky.fits.gz"));
  // Most of the file is padding, so the damage goes to the values of the first image's cards.
  const places = Array.from(
    { length: 16 * 4 },
    (_, i) => bytes.indexOf("XTENSION= 'IMAGE") + 80 * (i >> 2) + 26 + (i % 4),
  );
  const values = Buffer.from(places.map((at) => bytes[at]));
  await forDamaged(
    values,
    (copy) => {
      const whole = Buffer.from(bytes);
      copy.forEach(
        (byte, i) => (whole[places[i]] = byte === values[i] ? byte : "0123456789-.E' T".charCodeAt(byte % 16)),
      );
      return outcomeOf(whole);
    },
    150,
  );
});
