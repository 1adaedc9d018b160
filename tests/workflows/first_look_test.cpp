#include "workflows/first_look.h"

#include "scene/model/anatomy.h"
#include "scene/presentation/survey.h"
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"
#include "tests/support/sandbox.h"
#include "tests/support/scan_files.h"
#include "workflows/open.h"

namespace trivox::test {
namespace {

double grainAt(const PatientPoint& p) {
    return glm::fract(std::sin(glm::dot(p.vec(), Vec3(12.9898, 78.233, 37.719))) * 43758.5453);
}

/// Off centre, on a table.
Layer trunkWithBloodOf(double bloodHu) {
    return withFirstLook({sceneOfVolume(volumeOf(Geometry(uprightGrid({130, 120, 50}, {2, 2, 2.2})), VoxelType::UInt16,
                                                 [=](const PatientPoint& p) {
                                                     if (std::abs(p.y - 92) < 2.1) return 350.0;
                                                     if (std::hypot((p.x - 25) / 80, (p.y - 20) / 60) > 1)
                                                         return -1000.0;
                                                     if (std::hypot(p.x - 25, p.y - 55) < 16)
                                                         return 200 + 600 * grainAt(p);
                                                     return (std::hypot(p.x - 45, p.y - 5) < 13 ? bloodHu : 40) +
                                                            20 * grainAt(p);
                                                 }))
                              .volumeLayer()})
        .base;
}

TEST_CASE("A CT opens by its contrast, without its table and with all of the patient") {
    const Layer plain = trunkWithBloodOf(45);
    CHECK((plain.presetName == "Bone" && plain.slicePresentation.window == Window{400, 40}));
    const Layer angiogram = trunkWithBloodOf(480);
    CHECK((angiogram.presetName == "Angio" && angiogram.slicePresentation.window.high() > 550));

    Job job;
    const RegionPtr hidden = removedUnder(angiogram.volume, nullptr, anatomyUsesOf(angiogram), job);
    const Region table =
        Region::ofValues(*angiogram.volume, -400) & Region::ofBox({130, 120, 50}, {{0, 103, 0}, {130, 120, 50}});
    CHECK((*hidden & Region::ofValues(*angiogram.volume, -400)) == table);
    // The spine and the vessel.
    const Grid framed = framedGridOf(angiogram);
    CHECK(glm::length(framed.centre() - PatientPoint{33.5, 31.5, 0}) < 6);
    CHECK(framed.radiusMm() < 0.5 * angiogram.grid().radiusMm());
}

TEST_CASE("An MR opens without its noise, and an angiogram as vessels") {
    const bool hasVessels = GENERATE(false, true);
    Layer layer = sceneOfVolume(volumeOf(Geometry(uprightGrid({70, 70, 60}, Vec3(2))), VoxelType::UInt16,
                                         [=](const PatientPoint& p) {
                                             if (hasVessels && std::hypot(p.x - 9, p.y) < 3 && std::abs(p.z) < 40)
                                                 return 1400.0;
                                             return (glm::length(p.vec()) < 50 ? 380 : 0) + 110 * grainAt(p);
                                         }))
                      .volumeLayer();
    auto displaySet = std::make_shared<DisplaySet>(*layer.displaySet);
    displaySet->modality = "MR";
    const Layer opened = withFirstLook({layerOf(displaySet, 0, {layer.volume})}).base;
    CHECK(opened.volumeProperty.function.at(100).opacityPerMm == 0);
    CHECK((opened.volumeProperty.function.at(430).opacityPerMm > 0.2) == !hasVessels);
    CHECK(opened.volumeProperty.function.at(1400).opacityPerMm > 0.2);
    CHECK_FALSE(opened.volumeProperty.hasEditedFunction());
}

TEST_CASE("Real scans open with the preset that suits them", "[slow]") {
    const auto [name, preset] = GENERATE(table<std::string, std::string>({{"cta-aorta/ct_cropped.nii.gz", "Angio"},
                                                                          {"ct-abdomen-3mm/example_ct.nii.gz", "Bone"},
                                                                          {"ct-head-tilt-uneven", "Bone"},
                                                                          {"studies/rt-breast/ct", "Bone"},
                                                                          {"mr-t1-head", "Surface"}}));
    const auto path = realData(name);
    if (!path) return;
    Job job;
    const Catalogue catalogue = catalogueOf(*path);
    CHECK(
        withFirstLook(loadWithSegments(catalogue, largestDisplaySet(catalogue), VolumeStore(), job)).base.presetName ==
        preset);
}

}  // namespace
}  // namespace trivox::test
