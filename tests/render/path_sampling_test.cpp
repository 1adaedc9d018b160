
#include <set>

#include "render/cpu/paths/lights.h"

#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"

namespace trivox::HWY_NAMESPACE {
namespace {

using std::numbers::pi;

glm::vec3 firstOf(const Floats3& v) {
    return {hn::GetLane(v.x), hn::GetLane(v.y), hn::GetLane(v.z)};
}

/// Holds drawn directions against their claimed density, in bins of equal solid angle. Returns how many standard
/// deviations chi-square lies above its mean.
double chiSquareScore(const std::function<Floats3(Floats, Floats, Floats)>& draw,
                      const std::function<Floats(const Floats3&)>& densityOf) {
    constexpr int kDraws = 20000;
    constexpr int kBins = 12;
    constexpr int kFine = 20 * kBins;
    std::map<std::pair<int, int>, Vec2> counts;  // Expected, and found.
    for (int index = 0; index < kFine * kFine; ++index) {
        const int row = index / kFine;
        const double z = 2 * (row + 0.5) / kFine - 1;
        const double angle = 2 * pi * (index % kFine + 0.5) / kFine - pi;
        const Vec3 direction(std::sqrt(1 - z * z) * Vec2(std::cos(angle), std::sin(angle)), z);
        counts[{row * kBins / kFine, index % kFine * kBins / kFine}][0] +=
            hn::GetLane(densityOf(all3(direction))) * 4 * pi * kDraws / (kFine * kFine);
    }
    test::Random random(3);
    const auto next = [&] { return all(static_cast<float>(random.between(0, 0.9999999))); };
    const auto binOf = [](double share) { return std::clamp(static_cast<int>(share * kBins), 0, kBins - 1); };
    for (int index = 0; index < kDraws; ++index) {
        const std::array numbers{next(), next(), next()};
        const Vec3 direction = firstOf(draw(numbers[0], numbers[1], numbers[2]));
        counts[{binOf(direction.z / 2 + 0.5), binOf(std::atan2(direction.y, direction.x) / (2 * pi) + 0.5)}][1] += 1;
    }
    double chiSquare = 0;
    int freedoms = 0;
    Vec2 pooled(0.5);
    for (const auto& [bin, count] : counts) {
        if (count[0] < 5) {
            pooled += count;
        } else {
            chiSquare += std::pow(count[1] - count[0], 2) / count[0];
            ++freedoms;
        }
    }
    return (chiSquare + std::pow(pooled[1] - pooled[0], 2) / pooled[0] - freedoms) / std::sqrt(2.0 * freedoms);
}

constexpr double kMostScore = 3.5;

TEST_CASE("Scattered directions follow their density") {
    // The share of surface, the roughness, the albedo and the anisotropy. Without albedo, only the facets are drawn
    // from.
    const auto [surface, roughness, albedo, g] = GENERATE(table<float, float, float, float>({{0, 0.5, 1, 0},
                                                                                             {0, 0.5, 1, 0.7},
                                                                                             {0, 0.5, 1, -0.4},
                                                                                             {1, 0.5, 1, 0},
                                                                                             {1, 0.45, 0, 0},
                                                                                             {1, 0.9, 0, 0},
                                                                                             {0.6, 0.6, 0.2, 0.3}}));
    CAPTURE(surface, roughness, albedo, g);
    const Spot spot{all3(glm::vec3(albedo)), all3(glm::normalize(glm::vec3(0.3, -0.8, 0.2))), all(surface),
                    all(roughness), all(1)};
    const Floats3 back = all3(glm::normalize(glm::vec3(0.9, -0.3, -0.3)));
    const Scattering scattering(spot, back, g);
    const auto scoreAgainst = [&](const Scattering& claimed) {
        return chiSquareScore([&](Floats a, Floats b, Floats c) { return scattering.draw(a, b, c); },
                              [&](const Floats3& direction) { return claimed.towards(direction).density; });
    };
    CHECK(scoreAgainst(scattering) < kMostScore);
    Spot tilted = spot;
    tilted.normal = normalised(sum(spot.normal, all3({0, 0, 0.1})));
    CHECK(scoreAgainst(Scattering(tilted, back, g + 0.08F)) > kMostScore);
}

TEST_CASE("Directions to a lamp and to the sky follow their densities") {
    const Lamp lamp{{1, 9, 2}, {0, -0.8, -0.6}, {11, 0, 0}, {0, 6.6, -8.8}, glm::vec3(1)};
    const Floats3 point = all3({-2, 1, 0.5});
    CHECK(chiSquareScore(
              [&](Floats a, Floats b, Floats) { return drawnFrom(lamp, point, onCircle(b, hn::Sqrt(a))).direction; },
              [&](const Floats3& direction) {
                  const Arrival seen = seenOf(lamp, point, direction);
                  return seen.density * seen.radiance.x;
              }) < kMostScore);
    PathPlan plan;
    plan.skyFromPatient = {0.8, 0, 0.6, 0, 1, 0, -0.6, 0, 0.8};
    for (const EnvironmentPreset environmentPreset :
         {EnvironmentPreset::Softbox, EnvironmentPreset::Dusk, EnvironmentPreset::Even}) {
        plan.sky = std::make_shared<const Sky>(environmentPreset);
        CHECK(chiSquareScore([&](Floats a, Floats b, Floats) { return drawnFromSky(plan, a, b).direction; },
                             [&](const Floats3& direction) { return seenOfSky(plan, direction).density; }) <
              kMostScore);
    }
}

TEST_CASE("Depths between collisions fall off exponentially") {
    constexpr int kBins = 40;
    constexpr int kEach = 500;
    std::array<double, kBins> counts{};
    Rng rng = Rng::of(allInts(1), 2);
    for (int roll = 0; roll < kBins * kEach; ++roll)
        counts[std::min(static_cast<int>(kBins * std::exp2(-hn::GetLane(rng.rollDepth()))), kBins - 1)] += 1;
    double chiSquare = 0;
    for (const double count : counts) chiSquare += std::pow(count - kEach, 2) / kEach;
    CHECK((chiSquare - kBins) / std::sqrt(2 * kBins) < kMostScore);
}

TEST_CASE("The first 64 samples put one draw in each of 8 by 8 squares") {
    const std::uint32_t seed = GENERATE(0, 77);
    std::array<std::set<int>, 4> squares;
    for (int sample = 0; sample < 64; ++sample) {
        const std::vector<glm::vec4> draws = samplesOf(seed, sample, 2);
        for (int pair = 0; pair < 4; ++pair) {
            const glm::ivec4 cell(draws[pair / 2] * 8.0F);
            squares[pair].insert(8 * cell[pair % 2 * 2] + cell[pair % 2 * 2 + 1]);
        }
    }
    for (const std::set<int>& taken : squares) CHECK(taken.size() == 64);
}

}  // namespace
}  // namespace trivox::HWY_NAMESPACE
