#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "cli/source.h"
#include "io/volume_file.h"
#include "workflows/resampling.h"

namespace trivox::cli {
namespace {

void convert(const Arguments& arguments) {
    if (!isVolumeFileName(arguments.text("OUT"))) arguments.reject("OUT", "a name that ends in .nii, .nii.gz or .nrrd");
    Resampling resampling;
    for (const std::vector<double>& n : arguments.lists("--box", 6)) {
        for (int corner = 0; corner < 8; ++corner)
            resampling.within.push_back({n[3 * (corner & 1)], n[1 + 3 * (corner >> 1 & 1)], n[2 + 3 * (corner >> 2)]});
    }
    for (const std::vector<double>& n : arguments.lists("--spacing", 1, {3})) {
        if (std::ranges::min(n) <= 0) arguments.reject("--spacing", "sizes above 0");
        resampling.spacingMm = n.size() == 3 ? Vec3(n[0], n[1], n[2]) : Vec3(n[0]);
    }
    const Source source = chooseSource(arguments);
    std::vector<int> frames(arguments.has("--frame") ? 1 : source.displaySet->frameCount);
    std::iota(frames.begin(), frames.end(), source.frame);
    Job job;
    printWarnings(writeVolumeFile(arguments.text("OUT"), resampledSeries(source.displaySet, resampling), frames, job));
}

}  // namespace

Subcommand convertCommand() {
    return {
        "convert", "Write a series as NIfTI or NRRD, with the same geometry",
        "All frames are written unless --frame picks one. Nothing of the patient's identity is.\n\n"
        "Example:\n  trivox-cli convert phantom:head head.nii.gz",
        sourceOptions() + Options{{"OUT", "OUT", "The new file: .nii, .nii.gz or .nrrd", Option::Count::Required},
                                  {"--box", "X,Y,Z,X,Y,Z", "Crop it to the voxels round the box between two corners"},
                                  {"--spacing", "MM[,MM,MM]", "Resample it, along its own axes"}},
        convert};
}

}  // namespace trivox::cli
