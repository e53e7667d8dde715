"""Writes fixtures/ with NumPy, SciPy, Pillow, tifffile, ImageMagick and BART. The tests only read the result."""

import os
import subprocess

import numpy as np
import scipy.io
import scipy.sparse
import tifffile
from PIL import Image, ImageCms, ImageOps
from PIL.TiffImagePlugin import IFDRational

os.chdir(os.path.join(os.path.dirname(os.path.abspath(__file__)), "fixtures"))


def pattern(*shape, levels=256):
    """The same as `pattern` in files.ts."""
    index = np.arange(np.prod(shape)).reshape(shape)
    return (index * index * 31 + index * 7919) % levels


def image(*shape, levels=256):
    """A picture whose channels, if it has any, are the first axis of the pattern."""
    values = pattern(*shape, levels=levels).astype("u1" if levels <= 256 else "u2")
    return Image.fromarray(np.moveaxis(values, 0, -1) if len(shape) == 3 else values)


def magick(command, samples):
    subprocess.run(["convert", "-size", "7x5", "-endian", "LSB", *command.split()], input=samples.tobytes(), check=True)


deep = np.moveaxis(pattern(3, 5, 7, levels=65536), 0, -1).astype("<u2")
binary = Image.fromarray(pattern(5, 7) > 127)
palette = image(5, 7, levels=3).convert("P")
palette.putpalette([10, 20, 30, 40, 50, 60, 70, 80, 90])

binary.save("1-bit.png")
image(5, 7, levels=65536).save("16-bit.png")
image(4, 5, 7).save("alpha.png")
image(5, 7).save("colour-key.png", transparency=0)
palette.save("palette.png", transparency=bytes([0, 128]), bits=2)
magick("-depth 16 rgb:- -strip -interlace PNG PNG48:interlaced.png", deep)
nibbles = (17 * pattern(5, 7, levels=16)).astype("u1")
magick("-depth 8 gray:- -strip -depth 4 -interlace PNG -define png:color-type=0 -define png:bit-depth=4 4-bit.png", nibbles)

image(48, 100, levels=251).save("lzw.tif", compression="tiff_lzw")
image(3, 5, 7).save("packbits.tif", compression="packbits")
image(5, 7).convert("F").save("float-predictor.tif", compression="tiff_adobe_deflate", tiffinfo={317: 3})
image(4, 5, 7).save("alpha.tif")
image(3, 5, 7).convert("CMYK").save("cmyk.tif")
binary.save("fax.tif", compression="group4")
palette.save("palette.tif")
magick("-depth 8 gray:- -depth 4 -compress none 4-bit.tif", nibbles)
magick("-depth 16 rgb:- -depth 24 -compress none 24-bit.tif", deep)
wide = pattern(2, 18, 20, levels=65536).astype("u2")
tifffile.imwrite("tiles.tif", wide, byteorder=">", tile=(16, 16), compression="zlib", predictor=True)
tifffile.imwrite("planar.tif", -pattern(3, 5, 7), bigtiff=True, photometric="rgb", planarconfig="separate", rowsperstrip=2)
tifffile.imwrite("white.tif", (255 - pattern(5, 7)).astype("u1"), photometric="miniswhite")
tifffile.imwrite("turned.tif", np.rot90(pattern(5, 7)).astype("u1"), extratags=[(274, "H", 1, 6)])
channels = pattern(3, 2, 5, 7).astype("u2").swapaxes(0, 1)
calibration = {"axes": "ZCYX", "spacing": 0.5, "unit": "um"}
tifffile.imwrite("imagej.tif", channels, imagej=True, resolution=(10, 5), metadata=calibration)
sizes = {"axes": "ZYX", "PhysicalSizeX": 0.1, "PhysicalSizeY": 0.2, "PhysicalSizeZ": 500, "PhysicalSizeZUnit": "nm"}
tifffile.imwrite("ome.tif", pattern(2, 5, 7).astype("f8"), ome=True, metadata=sizes)

exif = Image.Exif()
for orientation in range(2, 9):
    exif[274] = orientation
    Image.fromarray(np.array([[1, 2, 3], [4, 5, 6]], "u1")).save(f"orientation-{orientation}.png", exif=exif)
exif[274] = 6
image(3, 9, 17).save("progressive.jpg", progressive=True, exif=exif)
np.save("progressive.npy", np.moveaxis(np.array(ImageOps.exif_transpose(Image.open("progressive.jpg"))), -1, 0))
image(3, 5, 7).convert("CMYK").save("cmyk.jpg", optimize=True)
magick("-depth 16 rgb:- -sampling-factor 3x1 subsampled.jpg", deep)

real = pattern(2, 3, 4)
both = pattern(2, 3, 4)[0] + 1j * pattern(2, 3, 4)[1]
np.save("fortran.npy", np.asfortranarray(real.astype(">i8")))
np.save("complex.npy", both.astype(">c8"))
np.save("half.npy", (pattern(5, 7) / 2**20).astype("f2"))
np.save("huge-integer.npy", np.array([2**64 - 1], "u8"))
np.save("strings.npy", np.array(["a"]))
np.savez("stored.npz", real.astype("u1"))
np.savez_compressed("deflated.npz", real=real, both=both)
scipy.io.savemat("version-4.mat", {"both": both}, format="4")
scipy.io.savemat("version-6.mat", {"real": real.astype("i2"), "title": "a"})
sparse = scipy.sparse.csc_matrix(pattern(3, 4, levels=3).astype(float))
scipy.io.savemat("version-7.mat", {"both": both, "sparse": sparse, "record": {"a": 1}}, do_compression=True)
subprocess.run("bart vec -- 1+2i 3 5-6i 7 9 11 bart && bart reshape 3 2 3 bart pair && rm bart.*", shell=True, check=True)

image(4, 5, 7).save("alpha.webp", lossless=True, exact=True)
image(4, 9, 17).save("lossy.webp", quality=80)
np.save("lossy.npy", np.moveaxis(np.array(Image.open("lossy.webp")), -1, 0))
image(3, 5, 7).save("animated.webp", save_all=True, append_images=[image(3, 5, 7, levels=9)], lossless=True)

image(3, 5, 7).save("colour.bmp", dpi=(254, 127))
palette.save("palette.bmp")
binary.save("1-bit.bmp")
subprocess.run(["convert", "alpha.png", "alpha.bmp"], check=True)
subprocess.run(["convert", "palette.bmp", "-compress", "RLE", "BMP3:runs.bmp"], check=True)
image(5, 7).save("grey.pgm")
magick("-depth 16 rgb:- -endian MSB 16-bit.ppm", deep)
magick("-depth 16 rgb:- -compress none plain.ppm", deep)

# A camera's file, lying on its side. Its tables count up in natural order.
camera = Image.Exif()
camera.update({271: "Maker", 272: "Model 1", 274: 6, 34853: {1: "N", 2: (48.0, 8.0, 30.0)}})
camera[34665] = {33434: IFDRational(1, 125), 37396: (3, 4), 37500: b"a private note", 40962: 17, 40963: 9}
srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
tables = [list(range(1, 65)), list(range(101, 165))]
image(3, 9, 17).save("camera.jpg", exif=camera, icc_profile=srgb, dpi=(300, 150), qtables=tables, subsampling="4:2:2", optimize=True)
