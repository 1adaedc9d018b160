import io
import json
import os
import signal
import subprocess
import threading
import time

import numpy as np
import PIL.Image
import pytest

import trivox

SHAPE = (64, 56, 40)
BEAD = np.array([22.0, -9.0, 14.0])


def places_of(affine):
    return np.moveaxis(np.indices(SHAPE), 0, -1) @ affine[:3, :3].T + affine[:3, 3]


def body_at(places):
    """Soft tissue with a dense bead at the patient's left, high up, and two cavities."""
    def ball(centre, radii):
        return np.clip(0.5 + 6 * (1 - np.linalg.norm((places - centre) / radii, axis=-1)), 0, 1)
    return (-1000 + 1040 * ball(0, [40, 33, 30]) + 1200 * ball(BEAD, 7) - 700 * ball([-15, 5, 0], [11, 14, 17])
            - 400 * ball([9, 13, -12], 8)).astype(np.int16)


@pytest.fixture
def body(oblique):
    return trivox.Volume.from_array(body_at(places_of(oblique)), oblique, space="lps", modality="CT", units="HU")


def cli(*words):
    return subprocess.run([os.environ["TRIVOX_CLI"], *words], check=True, capture_output=True, text=True)


def test_figures_are_numpys_and_the_saved_scene_has_them(body, oblique):
    session = trivox.open(body)
    values, places = body.values(), places_of(oblique)
    ball = np.linalg.norm(places - BEAD, axis=-1) <= 10
    row = session.measure("sphere", BEAD, BEAD + [10, 0, 0], label="Bead")
    assert (row["voxels"], row["mean"]) == (ball.sum(), pytest.approx(values[ball].mean()))

    session.add_labels((values > 600) * 3 + (values < -900) * 7, {3: "Dense"})
    session.add_mask(ball, "Ball")
    session.segment_range(-700, -300)
    session.new_segment()
    session.threshold_segment()
    masks = [values > 600, values < -900, ball, (values >= -700) & (values <= -300)]
    assert [own.name for own in session.segments[:3]] == ["Dense", "Label 7", "Ball"]
    assert all(np.array_equal(own.mask(), mask) for own, mask in zip(session.segments, masks, strict=True))

    table = session.measurements()
    dense = next(row for row in table if row["label"] == "Dense")
    assert dense["volume"] == pytest.approx(masks[0].sum() * abs(np.linalg.det(oblique)) / 1000)
    session.save("work.trivox")
    printed = cli("measure", "work.trivox", "--json")
    assert printed.stderr == ""
    for saved, row in zip(json.loads(printed.stdout)["measurements"], table, strict=True):
        assert [saved[key] for key in ("label", "voxels", "mean")] == [row[key] for key in ("label", "voxels", "mean")]
    assert np.array_equal(trivox.open("work.trivox").segments[2].mask(), ball)


def test_registration_finds_a_known_shift(body, oblique):
    shift = np.array([5.0, -3.0, 4.0])
    moved = trivox.Volume.from_array(body_at(places_of(oblique) - shift), oblique, space="lps", modality="CT")
    session = trivox.open(body)
    session.compare(moved)
    session.register()
    assert session.same_place(BEAD, body, moved) == pytest.approx(BEAD + shift, abs=0.5)


def test_a_picture_has_the_patients_left_on_its_right_and_shows_in_a_notebook(body):
    session = trivox.open(body, backend="cpu")
    session.set_preset("ct-bone")

    def bead_in_picture():
        rows, columns = np.nonzero(session.render("3d", (120, 90)).max(axis=2) > 40)
        return columns.mean() - 59.5, rows.mean() - 44.5

    right, down = bead_in_picture()
    assert right > 8 and down < -5
    session.orbit(180, 0)
    assert bead_in_picture()[0] < -8
    picture = session.render(size=(120, 90))
    assert picture.shape == (90, 120, 3)
    assert np.array_equal(PIL.Image.open(io.BytesIO(picture._repr_png_())), picture)
    assert picture[0]._repr_png_() is None
    assert all(own._repr_png_().startswith(b"\x89PNG") for own in (body, session))


def test_commands_check_their_values_and_a_failure_changes_nothing(body):
    session = trivox.open(body)
    session.measure("length", (0, 0, 0), (3, 4, 0))
    for wrong in (lambda: session.set_window(-1, 0), lambda: session.run("nothing"), lambda: session.run("scroll"),
                  lambda: session.measure("length", (0, 0, 0)), lambda: session.measure("point", (0, np.nan, 0)),
                  lambda: session.render("curved"), lambda: session.add_mask(np.ones((2, 2, 2)), "Small")):
        with pytest.raises(ValueError):
            wrong()
    with pytest.raises(trivox.Error, match="not possible"):
        session.register()
    assert [row["length"] for row in session.measurements()] == [5]
    for command in json.loads(cli("commands", "--json").stdout)["commands"]:
        assert getattr(session, command["id"].replace("-", "_")).__qualname__.startswith("Commands.")


def test_other_threads_run_during_a_long_call_and_ctrl_c_stops_it(body, tmp_path):
    tools = tmp_path / "home/trivox/tools"
    tools.mkdir(parents=True)
    (tools / "slow.tool.json").write_text(json.dumps(
        {"format": "trivox-tool", "version": 1, "command": ["sh", "-c", f"touch '{tmp_path}/started'; sleep 600"]}))
    session = trivox.open(body, backend="cpu")

    def interrupt():
        while not (tmp_path / "started").exists():
            time.sleep(0.01)
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        session.run_tool("slow")

    session.mode_cinematic()
    session.set_samples(4096)
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        session.render("3d", (4000, 4000))
    assert session.render("axial", (20, 20)).any()
