import gc

import nibabel
import numpy as np
import pydicom
import pytest

import trivox


@pytest.mark.parametrize("kind", ["u1", "i1", "<i2", ">u2", "i4", "i8", "f2", "f4", "f8", "?"])
def test_an_array_comes_back_and_nibabel_reads_the_same(kind, oblique):
    array = np.random.default_rng(1).integers(-100, 100, (7, 5, 8)).astype(kind)[:, ::-1, ::2]
    volume = trivox.Volume.from_array(array, oblique, space="lps")
    assert np.array_equal(volume.values(), array)
    assert np.array_equal(volume.stored * float(volume.slope) + volume.intercept, array)
    volume.write("a.nii.gz")
    theirs = nibabel.load("a.nii.gz")
    assert np.array_equal(theirs.get_fdata(), array)
    assert np.allclose(theirs.affine, np.diag([-1, -1, 1, 1]) @ oblique, atol=1e-4)
    assert np.allclose(trivox.Volume.from_array(array, theirs.affine, space="ras").affine, oblique, atol=1e-4)
    assert np.allclose(trivox.read("a.nii.gz").affine_ras, theirs.affine, atol=1e-4)


def test_stored_numbers_are_no_copy_cannot_be_changed_and_outlive_their_volume():
    # Rows of 512 bytes are padded.
    array = np.arange(256 * 4 * 3, dtype=np.uint16).reshape(256, 4, 3)
    volume = trivox.Volume.from_array(array, np.eye(4), space="lps")
    stored = volume.stored
    assert np.shares_memory(stored, volume.stored) and np.shares_memory(stored, trivox.open(volume).volume.stored)
    with pytest.raises(ValueError):
        stored[0, 0, 0] = 1
    with pytest.raises(ValueError):
        stored.setflags(write=True)
    del volume
    gc.collect()
    assert np.array_equal(stored, array)


def test_uneven_dicom_slices_lie_where_pydicom_says_and_have_no_affine(data):
    with pytest.warns(trivox.DataWarning):
        volume = trivox.read(data / "ct-head-tilt-uneven")
    values = volume.values()
    places = [volume.lps_of(0, 0, k) for k in range(volume.shape[2])]
    for file in (data / "ct-head-tilt-uneven").iterdir():
        image = pydicom.dcmread(file)
        k = int(np.argmin(np.linalg.norm(np.subtract(places, image.ImagePositionPatient), axis=1)))
        assert np.allclose(places[k], image.ImagePositionPatient, atol=1e-3)
        assert np.array_equal(values[:, :, k].T, image.pixel_array * image.RescaleSlope + image.RescaleIntercept)
    with pytest.raises(trivox.Error, match="uneven"):
        volume.affine
    assert volume.regular().affine.shape == (4, 4)


def test_frames_are_kept_in_a_session_and_in_a_file(oblique):
    array = np.random.default_rng(2).integers(0, 900, (6, 5, 4, 3)).astype(np.int16)
    nibabel.save(nibabel.Nifti1Image(array, oblique), "a.nii")
    later = trivox.read("a.nii", frame=2)
    assert trivox.describe("a.nii")[0]["frames"] == 3
    assert np.array_equal(trivox.open(later).volume.values(), array[..., 2])
    assert np.array_equal(trivox.open("phantom:orientation").fuse(later).values(), array[..., 2])
    later.write("b.nii")
    assert np.array_equal(nibabel.load("b.nii").get_fdata(), array[..., 2])
    with pytest.raises(trivox.Error, match="never changed"):
        later.write("a.nii")


def test_bad_input_is_an_exception(tmp_path):
    (tmp_path / "cut.nii").write_bytes(nibabel.Nifti1Image(np.ones((9, 9, 9)), np.eye(4)).to_bytes()[:900])
    for name in ("cut.nii", "missing"):
        with pytest.raises(trivox.Error, match=name):
            trivox.read(name)
    cube = np.zeros((2, 2, 2))
    for array, affine in [(cube[0], np.eye(4)), (cube * 1j, np.eye(4)), (cube, np.zeros((4, 4))), (cube, np.eye(3)),
                          (cube, np.eye(4) * np.nan), (cube.astype(object), np.eye(4))]:
        with pytest.raises(ValueError):
            trivox.Volume.from_array(array, affine, space="lps")
    with pytest.raises(ValueError, match="frame"):
        trivox.read("phantom:orientation", frame=1)
