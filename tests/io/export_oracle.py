"""Prints, as JSON, what other programs' readers find in a mesh or a volume."""
import io
import json
import re
import subprocess
import sys

import numpy as np


def mesh_in(path):
    import meshio
    mesh = meshio.read(path)
    found = {"corners": mesh.points[mesh.cells_dict["triangle"]].reshape(-1, 3).tolist()}
    if "nx" in mesh.point_data:
        found["normals"] = np.stack([mesh.point_data[name] for name in ("nx", "ny", "nz")], 1).tolist()
    return found


def nifti_in(path):
    import nibabel
    image = nibabel.load(path)
    lps = np.diag([-1, -1, 1]) @ image.affine[:3]
    return {"sizes": image.shape, "axes": lps[:, :3].T.tolist(), "origin": lps[:, 3].tolist(),
            "values": image.get_fdata().ravel("F").tolist()}


def nrrd_in(path):
    """Teem writes it again as text, with a header in its own words."""
    text = subprocess.check_output(["teem-unu", "save", "-f", "nrrd", "-e", "ascii", "-i", path], text=True)
    head, body = text.split("\n\n", 1)
    fields = dict(line.split(": ", 1) for line in head.splitlines() if ": " in line)
    assert fields["space"] == "left-posterior-superior"

    def vectors(name):
        return [np.loadtxt(io.StringIO(v), delimiter=",").tolist() for v in re.findall(r"\((.*?)\)", fields[name])]

    return {"sizes": [int(size) for size in fields["sizes"].split()], "axes": vectors("space directions"),
            "origin": vectors("space origin")[0], "values": [float(word) for word in body.split()]}


name = sys.argv[1]
print(json.dumps((nrrd_in if name.endswith(".nrrd") else nifti_in if ".nii" in name else mesh_in)(name)))
