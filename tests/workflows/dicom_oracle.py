"""Usage: dicom_oracle.py nifti|segments|report FILE. Prints, as JSON, what other libraries read in a file."""

import json
import sys

import nibabel
import numpy
import pydicom


def nifti(path):
    """The LPS position and value of some voxels."""
    image = nibabel.load(path)
    values = image.get_fdata()
    indices = numpy.random.default_rng(1).integers(0, values.shape, (3000, 3))
    points = nibabel.affines.apply_affine(image.affine, indices) * [-1, -1, 1]
    return numpy.column_stack([points, values[tuple(indices.T)]]).tolist()


def segments(path):
    """Per label, the LPS position of every voxel."""
    data = pydicom.dcmread(path)
    shared = data.SharedFunctionalGroupsSequence[0]
    right, down = numpy.array(shared.PlaneOrientationSequence[0].ImageOrientationPatient).reshape(2, 3)
    steps = numpy.array([down, right]) * numpy.array(shared.PixelMeasuresSequence[0].PixelSpacing)[:, None]
    found = {segment.SegmentLabel: [] for segment in data.SegmentSequence}
    frames = data.pixel_array.reshape(-1, data.Rows, data.Columns)
    for frame, groups in zip(frames, data.PerFrameFunctionalGroupsSequence):
        label = data.SegmentSequence[groups.SegmentIdentificationSequence[0].ReferencedSegmentNumber - 1].SegmentLabel
        origin = numpy.array(groups.PlanePositionSequence[0].ImagePositionPatient)
        found[label] += (origin + numpy.argwhere(frame) @ steps).tolist()
    return found


def report(path):
    """Per tracking identifier, the numbers by their names, and the coordinates."""
    def collect(node, into):
        children = node.get("ContentSequence", [])
        if node.ValueType == "NUM":
            how = [child.ConceptCodeSequence[0] for child in children if child.ValueType == "CODE"]
            value = node.MeasuredValueSequence[0]
            into[(how or node.ConceptNameCodeSequence)[0].CodeMeaning] = [
                float(value.NumericValue), value.MeasurementUnitsCodeSequence[0].CodeValue]
        if node.ValueType.startswith("SCOORD"):
            into[node.GraphicType] = list(node.GraphicData)
        for child in children:
            collect(child, into)
        return into

    groups = pydicom.dcmread(path).ContentSequence[-1].ContentSequence
    return {group.ContentSequence[0].TextValue: collect(group, {}) for group in groups}


print(json.dumps({"nifti": nifti, "segments": segments, "report": report}[sys.argv[1]](sys.argv[2])))
