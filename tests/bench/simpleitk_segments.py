"""Times SimpleITK on the effects of segments.cpp: the quickest of its ways, at its best of three."""
import sys
import time

import SimpleITK as sitk


def report(name, *ways):
    times = []
    for way in ways * 3:
        started = time.perf_counter()
        way()
        times.append(time.perf_counter() - started)
    print(f"| SimpleITK: {name} | {1000 * min(times):.0f} |", flush=True)


ct = sitk.ReadImage(sys.argv[1])
mask = sitk.BinaryThreshold(ct, 200, 32767)
radius = [int(5 / spacing) for spacing in ct.GetSpacing()]
report("threshold", lambda: sitk.BinaryThreshold(ct, 200, 32767))
report("margin of 5 mm", lambda: sitk.BinaryDilate(mask, radius),
       lambda: sitk.SignedMaurerDistanceMap(mask, squaredDistance=True, useImageSpacing=True) <= 25)
report("largest island", lambda: sitk.RelabelComponent(sitk.ConnectedComponent(mask)) == 1)
