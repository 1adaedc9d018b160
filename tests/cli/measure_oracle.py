"""Usage: measure_oracle.py CT LABELS. Prints calls of `trivox-cli measure`, with what NumPy gives for them."""

import json
import sys

import nibabel
import numpy

ct = nibabel.load(sys.argv[1])
values = ct.get_fdata()
labels = nibabel.load(sys.argv[2]).get_fdata()
indices = numpy.moveaxis(numpy.indices(values.shape), 0, -1)
centres_lps = nibabel.affines.apply_affine(ct.affine, indices) * [-1, -1, 1]

regions = [(["--mask", sys.argv[2]], labels != 0)]
for label in numpy.unique(labels)[1::3]:
    regions.append((["--mask", sys.argv[2], "--label", str(int(label))], labels == label))
for offset, radius in [((0.3, 1.1, 0.7), 20.0), ((-71.2, 33.4, -38.9), 31.5)]:
    centre = centres_lps.mean(axis=(0, 1, 2)) + offset
    sphere = ",".join(str(float(number)) for number in [*centre, radius])
    regions.append((["--sphere", sphere], numpy.linalg.norm(centres_lps - centre, axis=-1) <= radius))

voxel_ml = abs(numpy.linalg.det(ct.affine)) / 1000
cases = [
    {
        "arguments": arguments,
        "voxels": int(inside.sum()),
        "volume_ml": inside.sum() * voxel_ml,
        "mean": values[inside].mean(),
        "sd": values[inside].std(),
        "min": values[inside].min(),
        "max": values[inside].max(),
    }
    for arguments, inside in regions
]
json.dump(cases, sys.stdout)
