"""Holds the edited masks in a folder to what SciPy makes of given.nii.gz."""
import sys
from pathlib import Path

import nibabel
import numpy as np
from scipy import ndimage

folder = Path(sys.argv[1])
image = nibabel.load(folder / "given.nii.gz")
given = np.asarray(image.dataobj) > 0
spacing = np.array(image.header.get_zooms(), float)
ball = np.linalg.norm(np.moveaxis(np.indices((9, 9, 9)) - 4, 0, -1) * spacing, axis=-1) <= 2.55
islands = ndimage.label(given)[0]
sizes = np.r_[0, np.bincount(islands.ravel())[1:]]
grown = ndimage.distance_transform_edt(~given, spacing) <= 3.05
wanted = {
    "grown": grown,
    "shrunk": ndimage.distance_transform_edt(given, spacing) > 2.05,
    "smooth": ndimage.convolve(np.where(given, 1, -1), ball.astype(int), mode="constant") > 0,
    "largest": islands == sizes.argmax(),
    "large": (sizes * spacing.prod() >= 200)[islands],
    "filled": ndimage.binary_fill_holes(given),
    "shell": grown & ~given,
}
for name, mask in wanted.items():
    assert (mask != given).any(), f"{name} changes nothing"
    assert (mask == (np.asarray(nibabel.load(folder / f"{name}.nii.gz").dataobj) > 0)).all(), f"{name} differs"
print(len(wanted), "agree")
