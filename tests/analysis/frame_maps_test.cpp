
#include "analysis/frame_maps.h"
#include "tests/runner/catch.h"
#include "tests/support/scan_files.h"

namespace trivox::test {
namespace {

using Signal = std::function<double(const PatientPoint&, double place)>;

VolumePtr mapOfSignal(const MapRecipe& recipe, const std::vector<double>& places, const Signal& signal) {
    const Geometry geometry(Random(5).grid({7, 6, 5}));
    std::vector<MapInput> inputs(places.size());
    for (std::size_t frame = 0; frame < places.size(); ++frame)
        inputs[frame] = {static_cast<int>(frame), places[frame]};
    Job job;
    return calculatedMap(
        recipe, inputs,
        [&](int frame) {
            return volumeOf(geometry, VoxelType::Float32,
                            [&](const PatientPoint& p) { return signal(p, places[frame]); });
        },
        job);
}

TEST_CASE("ADC and a calculated high b are those of the exponential, and 0 without signal") {
    const Field adc = [](const PatientPoint& p) { return 1200 + 31 * p.x - 17 * p.y + 7 * p.z; };
    const Signal signal = [&](const PatientPoint& p, double b) { return (900 + p.y) * std::exp(-b * adc(p) * 1e-6); };
    const std::vector<double> bValues{50, 400, 400, 800};
    CHECK(worstError(*mapOfSignal({}, bValues, signal), adc) < 0.01);
    CHECK(worstError(*mapOfSignal({.kind = MapRecipe::Kind::HighB, .bValue = 2000}, bValues, signal),
                     [&](const PatientPoint& p) { return signal(p, 2000); }) < 0.01);
    CHECK(worstError(*mapOfSignal({}, bValues, [](const PatientPoint&, double b) { return b > 50 ? 0 : 5; }),
                     [](const PatientPoint&) { return 0; }) == 0);
}

TEST_CASE("Maps of a time course are in seconds, however unevenly the frames lie") {
    using enum MapRecipe::Kind;
    // It rises for 40 s, and falls for 150 s.
    const Field gain = [](const PatientPoint& p) { return 3 + 0.1 * p.x; };
    const Signal signal = [&](const PatientPoint& p, double s) {
        return 200 + gain(p) * (s < 50 ? 2 * (s - 10) : 80 - 0.2 * (s - 50));
    };
    const auto errorOfMap = [&](MapRecipe::Kind kind, const std::vector<double>& timesS, double perGain,
                                double offset = 0) {
        return worstError(*mapOfSignal({kind}, timesS, signal),
                          [&](const PatientPoint& p) { return offset + perGain * gain(p); });
    };
    const std::vector<double> timesS{10, 17, 50, 65, 200};
    CHECK(errorOfMap(WashIn, timesS, 2) < 1e-4);
    CHECK(errorOfMap(WashOut, timesS, 0.2) < 1e-4);
    CHECK(errorOfMap(TimeToPeak, timesS, 0, 40) < 1e-4);
    CHECK(errorOfMap(Subtraction, {10, 50}, 80) < 1e-3);
    CHECK(errorOfMap(Enhancement, {10, 50}, 40) < 1e-3);
}

}  // namespace
}  // namespace trivox::test
