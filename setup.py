"""For pip: CMake builds the package, from the libraries that `scripts/install-packages build` installs."""

import os
import pathlib
import re
import shutil
import subprocess
import sys

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = pathlib.Path(__file__).resolve().parent


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        folder = ROOT / "build-pip"
        subprocess.run(["cmake", "-S", ROOT, "-B", folder, "-G", "Ninja", "--fresh", "-DTRIVOX_WINDOW=OFF",
                        f"-DPython_EXECUTABLE={sys.executable}"], check=True)
        subprocess.run(["cmake", "--build", folder, "--parallel", str(len(os.sched_getaffinity(0))),
                        "--target", "trivox-python"], check=True)
        package = pathlib.Path(self.get_ext_fullpath(extension.name)).parent
        shutil.copytree(folder / "python/trivox", package, dirs_exist_ok=True)


setup(
    version=re.findall(r"Trivox VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
    packages=[],
    ext_modules=[Extension("trivox._core", [])],
    cmdclass={"build_ext": BuildWithCMake},
    options={"build": {"build_base": "build-pip/setuptools"}},
)
