"""Usage: tomosynthesis.py FILE. Writes a made-up breast tomosynthesis of 60 x 2000 x 2500, in lossless JPEG 2000."""

import io
import sys

import numpy as np
import PIL.Image
import pydicom
from pydicom.dataset import Dataset, FileMetaDataset
from pydicom.encaps import encapsulate


def stream_of(seed):
    y, x = np.mgrid[-1:1:2500j, 0:1:2000j]
    tissue = 1800 + 500 * np.sin(31 * x + seed) * np.cos(23 * y) + np.random.default_rng(seed).normal(0, 25, x.shape)
    stream = io.BytesIO()
    PIL.Image.fromarray((tissue * (x**2 + y**2 < 0.8)).astype(np.uint16)).save(stream, "JPEG2000", no_jp2=True)
    return stream.getvalue()


def item(**values):
    own = Dataset()
    own.update(values)
    return [own]


data = item(
    SOPClassUID="1.2.840.10008.5.1.4.1.1.13.1.3", SOPInstanceUID="2.25.3", SeriesInstanceUID="2.25.2",
    StudyInstanceUID="2.25.1", Modality="MG", ImageLaterality="L", ViewPosition="CC", BodyPartExamined="BREAST",
    Rows=2500, Columns=2000, NumberOfFrames=60, SamplesPerPixel=1, PhotometricInterpretation="MONOCHROME2",
    BitsAllocated=16, BitsStored=16, HighBit=15, PixelRepresentation=0, WindowCenter=1800, WindowWidth=1600,
    SharedFunctionalGroupsSequence=item(
        PixelMeasuresSequence=item(PixelSpacing=[0.1, 0.1], SliceThickness=1),
        PlaneOrientationSequence=item(ImageOrientationPatient=[0, -1, 0, -1, 0, 0])),
    PerFrameFunctionalGroupsSequence=[
        item(PlanePositionSequence=item(ImagePositionPatient=[0, 0, k]))[0] for k in range(60)],
    PixelData=encapsulate([stream_of(seed) for seed in range(3)] * 20))[0]
data["PixelData"].VR = "OB"
data.file_meta = FileMetaDataset()
data.file_meta.TransferSyntaxUID = pydicom.uid.JPEG2000Lossless
data.is_little_endian, data.is_implicit_VR = True, False
pydicom.dcmwrite(sys.argv[1], data, write_like_original=False)
