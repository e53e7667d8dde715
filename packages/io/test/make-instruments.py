"""Writes the files in instruments/ with other programs, so that our readers are held to theirs.

Needs numpy, pydicom, nibabel, h5py, astropy, mrcfile and tifffile, and the commands of DCMTK and OpenJPEG.
"""

import gzip
import io
import os
import subprocess
import tempfile
import zlib

import h5py
import mrcfile
import nibabel
import numpy as np
import pydicom
import tifffile
from astropy.io import fits
from pydicom import Dataset, uid

os.chdir(os.path.join(os.path.dirname(os.path.abspath(__file__)), "instruments"))


def pattern(*shape, levels=256):
    """As in files.ts."""
    i = np.arange(np.prod(shape))
    return ((i * i * 31 + i * 7919) % levels).reshape(shape)


def waves(*shape):
    real, imaginary = pattern(2, *shape)
    return (real + 1j * imaginary).astype("c8")


def item(**attributes):
    dataset = Dataset()
    dataset.update(attributes)
    return dataset


def dicom(name, pixels, syntax=uid.ExplicitVRLittleEndian, **attributes):
    """`pixels` is [frames, rows, columns, samples]."""
    frames, rows, columns, samples = pixels.shape
    bits = 8 * pixels.itemsize
    dataset = item(
        SOPClassUID=uid.SecondaryCaptureImageStorage, SOPInstanceUID=f"2.25.{zlib.crc32(name.encode())}",
        PatientName="SECRET^NAME", PatientID="SECRET-ID", PatientBirthDate="19010203", SeriesDescription="SECRET SCAN",
        SeriesInstanceUID="2.25.7", SeriesNumber=7, Rows=rows, Columns=columns, NumberOfFrames=frames,
        SamplesPerPixel=samples, PhotometricInterpretation="RGB" if samples == 3 else "MONOCHROME2",
        BitsAllocated=bits, BitsStored=bits, HighBit=bits - 1, PixelRepresentation=int(pixels.dtype.kind == "i"),
        ReferencedImageSequence=[item(ReferencedFrameNumber=1)], PixelData=pixels.tobytes(),
    )
    dataset["ReferencedImageSequence"].is_undefined_length = True
    dataset.ReferencedImageSequence[0].is_undefined_length_sequence_item = True
    if samples == 3:
        dataset.PlanarConfiguration = 0
    dataset.update(attributes)
    dataset["PixelData"].VR = "OW" if bits > 8 and not syntax.is_compressed else "OB"
    dataset.file_meta = pydicom.dataset.FileMetaDataset(item(TransferSyntaxUID=syntax))
    dataset.is_little_endian, dataset.is_implicit_VR = syntax.is_little_endian, syntax.is_implicit_VR
    dataset.save_as(name, write_like_original=False)


def run(*words):
    subprocess.run(words, check=True)


def jpeg2000(pixels, depth):
    """Each frame in two fragments, with no table of offsets."""
    streams = []
    with tempfile.TemporaryDirectory() as folder:
        for frame in pixels:
            np.moveaxis(frame, -1, 0).tofile(f"{folder}/a.rawl")
            form = f"{frame.shape[1]},{frame.shape[0]},{frame.shape[2]},{depth}"
            run("opj_compress", "-i", f"{folder}/a.rawl", "-o", f"{folder}/a.j2k", "-n", "2", "-F", form)
            with open(f"{folder}/a.j2k", "rb") as file:
                streams.append(file.read())
    return pydicom.encaps.encapsulate(streams, fragments_per_frame=2, has_bot=False)


grey = (pattern(2, 6, 8, 1, levels=4096) - 2048).astype("i2")
twelve = dict(BitsStored=12, HighBit=11, RescaleSlope=2, RescaleIntercept=-1024)
dicom("implicit.dcm", grey & 0xFFF | 0x5000, uid.ImplicitVRLittleEndian, **twelve)
dicom("big-endian.dcm", grey.astype(">i2"), uid.ExplicitVRBigEndian, **twelve)
dicom("deflated.dcm", grey, uid.DeflatedExplicitVRLittleEndian, **twelve)
dicom("plain.dcm", grey, **twelve)
run("dcmconv", "-F", "+ti", "plain.dcm", "bare.dcm")
run("dcmcrle", "plain.dcm", "rle.dcm")
run("dcmcjpls", "plain.dcm", "jpeg-ls.dcm")
dicom("jpeg-2000.dcm", grey, uid.JPEG2000Lossless, PixelData=jpeg2000(grey, "12,s"), **twelve)
run("dcmcjpeg", "+el", "+sv", "5", "plain.dcm", "lossless.dcm")
rgb = np.moveaxis(pattern(3, 1, 6, 8), 0, -1).astype("u1")
dicom("colour.dcm", rgb)
run("dcmcjpls", "+in", "colour.dcm", "colour-jpeg-ls.dcm")
dicom("colour-jpeg-2000.dcm", rgb, uid.JPEG2000Lossless, PixelData=jpeg2000(rgb, "8,u"), PhotometricInterpretation="YBR_RCT")
run("dcmcjpeg", "colour.dcm", "colour-lossless.dcm")
run("dcmcrle", "colour.dcm", "colour-rle.dcm")
palette = {}
for colour, table in zip(("Red", "Green", "Blue"), pattern(3, 48, levels=65536)):
    palette[f"{colour}PaletteColorLookupTableDescriptor"] = [48, 10, 16]
    palette[f"{colour}PaletteColorLookupTableData"] = table.astype("u2").tobytes()
indices = np.arange(10, 58, dtype="u1").reshape(1, 6, 8, 1)
dicom("palette.dcm", indices, uid.ImplicitVRLittleEndian, PhotometricInterpretation="PALETTE COLOR", **palette)
dicom("cine.dcm", pattern(2, 6, 8, 1).astype("u1"), FrameTime=40)

# Coronal slices 2.5 mm apart. The enhanced file has them at two times, out of order, each with its own intercept.
volume = pattern(2, 4, 6, 8, 1).astype("u2")
coronal = [1, 0, 0, 0, 0, -1]
order = [(1, 2), (0, 0), (0, 3), (1, 0), (0, 2), (1, 3), (1, 1), (0, 1)]
dicom(
    "enhanced.dcm", np.stack([volume[t, z] + z for t, z in order]),
    SharedFunctionalGroupsSequence=[item(
        PlaneOrientationSequence=[item(ImageOrientationPatient=coronal)],
        PixelMeasuresSequence=[item(PixelSpacing=[0.5, 0.75])],
    )],
    PerFrameFunctionalGroupsSequence=[item(
        FrameContentSequence=[item(TemporalPositionIndex=t + 1)],
        PlanePositionSequence=[item(ImagePositionPatient=[10, 20 + 2.5 * z, 30])],
        PixelValueTransformationSequence=[item(RescaleSlope=1, RescaleIntercept=-z)],
    ) for t, z in order],
)
for z, letter in enumerate("cadb"):
    place = dict(ImagePositionPatient=[10, 20 + 2.5 * z, 30], ImageOrientationPatient=coronal, PixelSpacing=[0.5, 0.75])
    dicom(f"slice-{letter}", volume[0, z : z + 1], InstanceNumber=9 - z, **place)

# A turn about z with cosine 0.6, mirrored, as the qform, and a sheared sform.
qform = np.array([[1.2, -2.4, 0, 5], [1.6, 1.8, 0, 6], [0, 0, -4, 7], [0, 0, 0, 1]])
sform = np.array([[2, 0.5, 0, -1], [0, 3, 0, -2], [0, 0, 4, -3], [0, 0, 0, 1]])
for name, kind, order in (("one.nii.gz", nibabel.Nifti1Image, "<"), ("two.nii", nibabel.Nifti2Image, ">")):
    image = kind(pattern(2, 3, 4, 5).T.astype("i2"), None, kind.header_class(endianness=order), dtype="i2")
    image.set_qform(qform, 1)
    image.set_sform(sform, 4)
    image.header.set_xyzt_units("mm", "msec")
    image.header["pixdim"][4] = 1500
    image.header["descrip"] = "SECRET"
    image.header.set_slope_inter(0.5, 3)
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension("comment", b"SECRET"))
    nibabel.save(image, name)
image = nibabel.Nifti1Pair(waves(3, 4, 5).T, None)
image.set_qform(qform, 1)
nibabel.save(image, "pair.img")

with h5py.File("scan.h5", "w", libver="latest") as file:
    file.attrs["patient_id"] = "SECRET"
    file.create_dataset("kspace", data=waves(2, 3, 4, 5), chunks=(1, 2, 3, 5), compression="gzip", shuffle=True)
    file["ismrmrd_header"] = "<xml/>"
    file["a/b:c/big-endian"] = waves(3, 4).astype(">c16")
    file["mask"] = pattern(5) > 100
    file["stack"] = pattern(3, 4, 5).astype("u2")
    file["stack"].attrs["element_size_um"] = [0.5, 0.125, 0.125]
    file["soft"] = h5py.SoftLink("/stack")
    file["outside"] = h5py.ExternalLink("other.h5", "x")
    file.create_dataset("lzf", data=np.zeros((4, 4)), compression="lzf")
    file.create_dataset("unwritten", (20000, 20000), "f4", chunks=(100, 100))
    file.create_dataset("huge", (2**20, 2**20), "f4", chunks=(100, 100))
    file.create_dataset("huge-chunk", (2, 2), "f4", maxshape=(None, None), chunks=(20000, 20000))
    layout = h5py.VirtualLayout((4,), "f4")
    layout[:] = h5py.VirtualSource("other.h5", "x", (4,))
    file.create_virtual_dataset("virtual", layout)
with h5py.File("exchange.h5", "w", libver="latest") as file:
    file["exchange/data"] = pattern(6, 2, 5).astype("u2")
    file["exchange/data"].attrs["axes"] = "theta:y:x"
    file["exchange/data_white"] = np.full((2, 2, 5), 300, "u2")
    file["exchange/theta"] = np.arange(6) * 30.0

with h5py.File("version-7.3.mat", "w", userblock_size=512, libver="latest") as file:
    def variable(name, values, kind):
        file[name] = values.T
        file[name].attrs["MATLAB_class"] = np.bytes_(kind)

    variable("both", waves(2, 3, 4).view([("real", "f4"), ("imag", "f4")]), "single")
    variable("title", np.array([[104, 105]], "u2"), "char")
    variable("scan/mask", (pattern(3, 4) > 100).astype("u1"), "logical")
    file["scan"].attrs["MATLAB_class"] = np.bytes_("struct")
    variable("#refs#/a", np.zeros((2, 2)), "double")
with open("version-7.3.mat", "r+b") as file:
    file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\x02IM")

science = fits.ImageHDU(pattern(4, 5, levels=65536).astype("u2"), name="SCI")
science.header.update(CD1_1=0.3, CD1_2=-0.8, CD2_1=0.4, CD2_2=0.6, CTYPE1="RA---TAN", CTYPE2="DEC--TAN")
scaled = fits.ImageHDU(pattern(1, 3, 4, 5).astype("i2"), name="CUBE")
scaled.header.update(BSCALE=0.5, BZERO=3, BLANK=0)
table = fits.BinTableHDU(np.zeros(3, [("a", "f4")]), name="TABLE")
stream = io.BytesIO()
fits.HDUList([fits.PrimaryHDU(), table, science, scaled]).writeto(stream)
with open("sky.fits.gz", "wb") as file:
    file.write(gzip.compress(stream.getvalue(), mtime=0))

with mrcfile.new("volume.mrc", pattern(3, 4, 5).astype(">f4"), overwrite=True) as file:
    file.voxel_size = (1, 2, 4)
    file.set_extended_header(np.zeros(24, "V1"))
with mrcfile.new("pictures.mrc", pattern(3, 4, 5).astype("u2"), overwrite=True) as file:
    file.set_image_stack()

names = ["DAPI", 'α <"&">']
hyperstack = pattern(2, 3, 2, 4, 5).astype("u1")
facts = dict(axes="TZCYX", spacing=0.5, unit="micron", finterval=2, tunit="min", Labels=names * 6)
tifffile.imwrite("imagej.tif", hyperstack, imagej=True, byteorder=">", resolution=(8, 4), metadata=facts)
facts = dict(axes="CTZYX", PhysicalSizeZ=500, PhysicalSizeZUnit="nm", PhysicalSizeY=0.25, PhysicalSizeX=0.125)
facts.update(TimeIncrement=120, UUID="1", Channel={"Name": [names[0], "α &lt;&quot;&amp;&quot;>"]})
tifffile.imwrite("ome.tif", hyperstack.transpose(2, 0, 1, 3, 4), ome=True, photometric="minisblack", metadata=facts)
