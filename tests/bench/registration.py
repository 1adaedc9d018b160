"""Times deformable registration beside elastix's B-splines, and gives each one's error at landmarks.

The folder holds two volumes as .mha, the fixed one first by name, and points.txt with X Y Z X Y Z on each line.
"""
import json
import re
import resource
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

COMMON = """(Registration "MultiResolutionRegistration") (Metric "AdvancedMattesMutualInformation")
(Optimizer "AdaptiveStochasticGradientDescent") (Interpolator "LinearInterpolator") (Resampler "DefaultResampler")
(ResampleInterpolator "FinalBSplineInterpolator") (FixedImagePyramid "FixedSmoothingImagePyramid")
(MovingImagePyramid "MovingSmoothingImagePyramid") (NumberOfResolutions 4) (ImageSampler "RandomCoordinate")
(NumberOfSpatialSamples 2048) (NewSamplesEveryIteration "true") (HowToCombineTransforms "Compose")
(UseDirectionCosines "true") (WriteResultImage "false")
"""
STAGES = ['(Transform "EulerTransform") (AutomaticScalesEstimation "true") (MaximumNumberOfIterations 250)',
          '(Transform "BSplineTransform") (FinalGridSpacingInPhysicalUnits 16) (MaximumNumberOfIterations 500)']


def timed(*call: object) -> tuple[str, float, float]:
    before, started = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    out = subprocess.run([str(word) for word in call], check=True, capture_output=True, text=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return out, time.perf_counter() - started, sum(after[:2]) - sum(before[:2])


def report(name: str, found: np.ndarray, wall_s: float, processor_s: float) -> None:
    error_mm = np.linalg.norm(found - pairs[:, 3:], axis=1).mean()
    print(f"| {name} | {error_mm:.2f} | {wall_s:.1f} | {processor_s:.1f} |", flush=True)


cli, folder, scratch = map(Path, sys.argv[1:])
fixed, moving = sorted(folder.glob("*.mha"))
pairs = np.loadtxt(folder / "points.txt")
print("| Registration | Mean error, mm | Seconds | Processor seconds |\n|---|---|---|---|")
points = ["--lps={},{},{}".format(*row) for row in pairs[:, :3]]
for name, flags in ("Trivox, rigid", []), ("Trivox, deformable", ["--deformable"]):
    out, *times = timed(cli, "register", fixed, moving, "--json", *flags, *points)
    report(name, np.array(json.loads(out)["points"]), *times)

for index, stage in enumerate(STAGES):
    (scratch / f"{index}.txt").write_text((COMMON + stage).replace(") (", ")\n(") + "\n")
_, *times = timed("elastix", "-f", fixed, "-m", moving, "-out", scratch,
                  "-p", scratch / "0.txt", "-p", scratch / "1.txt")
np.savetxt(scratch / "points.txt", pairs[:, :3], header=f"point\n{len(pairs)}", comments="")
timed("transformix", "-def", scratch / "points.txt", "-tp", scratch / "TransformParameters.1.txt", "-out", scratch)
moved = re.findall(r"OutputPoint = \[(.*?)\]", (scratch / "outputpoints.txt").read_text())
report("elastix, rigid and B-splines", np.array([line.split() for line in moved], float), *times)
