import os
import pathlib
import re
import subprocess
import sys

import trivox

MANUAL = pathlib.Path(__file__).parents[2] / "docs/python.md"


def examples():
    """Each block of Python, with the block of text after it that says what it prints."""
    return re.findall(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", MANUAL.read_text(), re.S)


def test_the_examples_print_what_the_manual_says(tmp_path):
    head = trivox.read("phantom:head")
    (tmp_path / "cohort").mkdir()
    for name, step in (("a", 3), ("b", 4)):
        trivox.Volume.from_array(head.values()[::step, ::step, ::step], head.affine * [step, step, step, 1],
                                 space="lps").write(tmp_path / f"cohort/{name}.nii.gz")
    (tmp_path / "cohort/c.nii.gz").write_bytes(b"damaged")
    assert len(examples()) >= 5
    for code, printed in examples():
        (tmp_path / "example.py").write_text(code)
        outcome = subprocess.run([sys.executable, "-B", "example.py"], capture_output=True, text=True)
        assert outcome.returncode == 0, outcome.stderr
        assert outcome.stdout == printed


def test_the_stubs_name_what_the_module_has():
    stub = pathlib.Path(trivox.__file__).with_name("_core.pyi").read_text()
    classes = (trivox._core, trivox._core.Series, trivox._core.Segment, trivox._core.Session)
    assert (sorted(re.findall(r"(?:def|class) ([A-Za-z]\w*)", stub) + ["version"])
            == sorted(name for own in classes for name in dir(own) if not name.startswith("_")))
    assert os.path.exists(pathlib.Path(trivox.__file__).with_name("py.typed"))
