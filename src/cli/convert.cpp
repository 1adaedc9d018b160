#include <fmt/core.h>

#include <numeric>

#include "cli/source.h"
#include "io/volume_file.h"

namespace trivox::cli {
namespace {

void convert(const Arguments& arguments) {
    if (!isVolumeFileName(arguments.text("OUT"))) arguments.reject("OUT", "a name that ends in .nii, .nii.gz or .nrrd");
    const Source source = chooseSource(arguments);
    std::vector<int> frames(arguments.has("--frame") ? 1 : source.displaySet->frameCount);
    std::iota(frames.begin(), frames.end(), source.frame);
    Job job;
    printWarnings(writeVolumeFile(arguments.text("OUT"), *source.displaySet, frames, job));
}

}  // namespace

Subcommand convertCommand() {
    return {"convert", "Write a series as NIfTI or NRRD, with the same geometry",
            "All frames are written unless --frame picks one. Nothing of the patient's identity is.\n\n"
            "Example:\n  trivox-cli convert phantom:head head.nii.gz",
            sourceOptions() + Options{{"OUT", "OUT", "The new file: .nii, .nii.gz or .nrrd", Option::Count::Required}},
            convert};
}

}  // namespace trivox::cli
