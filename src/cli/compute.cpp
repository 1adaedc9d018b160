#include "cli/progress.h"
#include "cli/source.h"
#include "io/dicom/writing/objects.h"
#include "io/source_guard.h"
#include "io/volume_file.h"
#include "workflows/layer_set.h"
#include "workflows/maps.h"

namespace trivox::cli {
namespace {

void computeMap(const Arguments& arguments) {
    const Path path = arguments.text("--output");
    if (isVolumeFileName(path) == arguments.has("--dicom"))
        arguments.reject("--output", "a name that ends in .nii, .nii.gz or .nrrd, or with --dicom a folder");
    if (arguments.has("--deidentify") && !arguments.has("--dicom")) throw UsageError("--deidentify needs --dicom");
    MapRecipe recipe{arguments.choiceOr("--map", MapRecipe::kKindNames, MapRecipe::Kind::Adc)};
    recipe.bValue = arguments.number("--b", 0, MapRecipe::kMostBValue).value_or(recipe.bValue);
    recipe.correctsMotion = arguments.has("--register");
    const Source source = chooseSource(arguments);
    if (arguments.has("--frame")) recipe.frame = source.frame;
    const VolumeStore store = storeArgument(arguments);
    const DisplaySetPtr map = mapOf(source.displaySet, recipe, store);
    printWarnings(withProgress([&](Job& job) {
        if (!arguments.has("--dicom")) return writeVolumeFile(path, *map, {0}, job);
        std::vector<std::string> warnings;
        const Layer layer = loadLayer(map, store, warnings, job);
        refuseToOverwrite(path, *map);
        dicom::Export into(path, arguments.has("--deidentify"));
        dicom::writeReformat(layer, {layer.volume->onRegularGrid()}, into, job);
        into.commit();
        std::ranges::copy(into.warnings(), std::back_inserter(warnings));
        return warnings;
    }));
}

}  // namespace

Subcommand computeCommand() {
    return {"compute", "Calculate a map from a diffusion or dynamic series",
            "ADC is in 10⁻⁶ mm²/s. Subtraction and enhancement take --frame N, by default 1, against frame 0.\n\n"
            "Example:\n  trivox-cli compute dwi/ --map adc -o adc.nii.gz",
            sourceOptions() +
                Options{{"--map", "MAP", "adc, high-b, subtraction, enhancement, wash-in, wash-out or time-to-peak",
                         Option::Count::Required},
                        {"--b", "B", "The b-value to calculate, for high-b [1400]"},
                        {"--register", "", "First warp the later frames onto the first"},
                        {"--dicom", "", "Write DICOM that joins the source's study, into the folder of -o"},
                        {"--deidentify", "", "Without identity, by the basic profile of DICOM PS3.15"},
                        {"-o,--output", "OUT", "The new file: .nii, .nii.gz or .nrrd", Option::Count::Required}},
            computeMap};
}

}  // namespace trivox::cli
