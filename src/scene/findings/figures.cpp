#include "scene/findings/figures.h"

#include <numbers>

#include "analysis/statistics.h"
#include "scene/measurement/image_place.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

std::optional<double> valueIn(const Measurements& measurements, Quantity quantity) {
    return measurements.has(quantity) ? std::optional(measurements[quantity]) : std::nullopt;
}

std::optional<LesionAxes> axesOfSegment(const LoadedSeries& series, const Segment& segment, Wait wait) {
    static FigureStore<std::pair<ObjectKey, ObjectKey>, LesionAxes, 500> store;
    return store.of({{series.volume}, {segment.region}}, wait, [volume = series.volume, segment] {
        // It may be too thin to hold a voxel of the series.
        const RegionPtr region = segment.on(volume->geometry());
        const Geometry& geometry = region->isEmpty() ? *segment.geometry : volume->geometry();
        return LesionAxes::of(region->isEmpty() ? *segment.region : *region, geometry, acquiredAxis(geometry));
    });
}

Figures::Uptake uptakeOf(const Scene& scene, const Observation& observation, const Measurements& pet) {
    using enum Quantity;
    const LoadedSeries& series = seriesOf(scene, pet.layer->displaySet);
    Figures::Uptake uptake{pet[Maximum], pet[Mean], pet[StandardDeviation], valueIn(pet, Peak)};
    const auto& inputs = series.displaySet->suvInputs;
    const auto weightKg = series.typedWeightKg || !inputs ? series.typedWeightKg : inputs->weightKg;
    if (const auto heightCm = heightCmOf(scene, series); heightCm && weightKg) {
        if (const auto leanKg = leanBodyMassKg(*weightKg, *heightCm, series.displaySet->identity.sex))
            uptake.leanShare = *leanKg / *weightKg;
    }
    const bool isSegment = observation.segment != nullptr;
    uptake.mtvMl = valueIn(pet, isSegment ? Volume : ThresholdVolume);
    if (!uptake.mtvMl) return uptake;
    uptake.tlg = *uptake.mtvMl * pet[isSegment ? Mean : ThresholdMean];
    uptake.region = pet.region;
    uptake.series = &series;
    return uptake;
}

}  // namespace

std::optional<Figures> Figures::of(const Scene& scene, const Observation& observation, Wait wait) {
    const Annotation* annotation = observation.annotation;
    const std::vector<Measurements> all = annotation != nullptr
                                              ? measurementsOf(scene, *annotation, wait)
                                              : measurementsOf(scene, *observation.series, *observation.segment, wait);
    if (all[0].isPending) return std::nullopt;
    const Measurements& own = all[0];
    Figures figures;
    PatientPoint place = observation.centre();
    // The edge of an uptake is no lesion's edge.
    const bool hasSize = !own.isInPixels && !isEmission(observation.displaySet());
    if (annotation == nullptr) {
        figures.axes = axesOfSegment(*own.layer, *observation.segment, wait);
        if (!figures.axes) return std::nullopt;
        place = figures.axes->centre();
        if (hasSize)
            std::tie(figures.longMm, figures.shortMm) = std::pair(figures.axes->longMm(), figures.axes->shortMm());
        figures.volumeMl = valueIn(own, Quantity::Volume);
    } else if (!annotation->hasRegion() && hasSize) {
        std::tie(figures.longMm, figures.shortMm) =
            std::pair(valueIn(own, Quantity::Length), valueIn(own, Quantity::ShortAxis));
        if (!figures.shortMm && observation.tag() && observation.tag()->isNode)
            std::swap(figures.longMm, figures.shortMm);
    }
    figures.image = imageNumberAt(*own.layer, place);
    const Geometry& geometry = own.layer->volume->geometry();
    figures.isInAcquiredPlane =
        annotation == nullptr || annotation->kind == AnnotationKind::Sphere ||
        std::ranges::all_of(annotation->points, [&](const PatientPoint& point) {
            const Plane slice{place, geometry.grid().normalOf(acquiredAxis(geometry))};
            return std::abs(slice.distanceMm(point)) < 0.1 * geometry.grid().smallestSpacingMm();
        });
    figures.slabText = own.slabText();
    figures.caveat = own.caveat();
    for (const Measurements& measurements : all) {
        if (!measurements.has(Quantity::Mean)) continue;
        if (suvFactorOf(*measurements.layer)) {
            figures.uptake = uptakeOf(scene, observation, measurements);
            figures.caveat = measurements.caveat();
        } else if (!figures.mean) {
            figures.mean = measurements[Quantity::Mean];
            figures.units = shownUnitsOf(*measurements.layer);
        }
    }
    return figures;
}

std::optional<double> leanBodyMassKg(double weightKg, double heightCm, const std::string& sex) {
    if (sex != "M" && sex != "F") return std::nullopt;
    const double bodyMassIndex = 1e4 * weightKg / (heightCm * heightCm);
    return 9270 * weightKg / (sex == "M" ? 6680 + 216 * bodyMassIndex : 8780 + 244 * bodyMassIndex);
}

std::optional<double> heightCmOf(const Scene& scene, const LoadedSeries& pet) {
    const auto typed = notesOn(scene, pet.displaySet).heightCm;
    return typed || !pet.displaySet->suvInputs ? typed : pet.displaySet->suvInputs->heightCm;
}

std::optional<double> figureOf(const Figures& figures, Change::Of of) {
    const auto& uptake = figures.uptake;
    switch (of) {
        case Change::Of::LongAxis:
            return figures.longMm;
        case Change::Of::ShortAxis:
            return figures.shortMm;
        case Change::Of::SulPeak:
            return uptake && uptake->peak && uptake->leanShare ? std::optional(*uptake->peak * *uptake->leanShare)
                                                               : std::nullopt;
        case Change::Of::SuvMax:
            return uptake ? std::optional(uptake->maximum) : std::nullopt;
        case Change::Of::Volume:
            return figures.volumeMl;
        case Change::Of::Mean:
            break;
    }
    return figures.mean;
}

std::optional<Change> Change::between(const Figures& from, const Figures& to, bool isNode) {
    using enum Of;
    for (const Of of : {isNode ? ShortAxis : LongAxis, SulPeak, SuvMax, Volume, Mean}) {
        const auto before = figureOf(from, of);
        const auto after = figureOf(to, of);
        // A signal without units differs from scan to scan.
        const bool areAlike = of <= ShortAxis || (from.slabText == to.slabText &&
                                                  (of != Mean || (from.units == to.units && !to.units.empty())));
        if (before && after && areAlike && (*before > 0 || of == Mean)) return Change{of, *before, *after};
    }
    return std::nullopt;
}

std::optional<double> doublingDaysOf(const Figures& from, const Figures& to, int days) {
    double growth = 0;
    if (from.volumeMl && to.volumeMl) {
        growth = *to.volumeMl / *from.volumeMl;
    } else if (from.longMm && to.longMm) {
        const bool haveBoth = from.shortMm && to.shortMm;
        growth = std::pow(
            haveBoth ? (*to.longMm + *to.shortMm) / (*from.longMm + *from.shortMm) : *to.longMm / *from.longMm, 3);
    }
    return growth > 1 && std::isfinite(growth) && days > 0 ? std::optional(days / std::log2(growth)) : std::nullopt;
}

std::optional<PetTotals> PetTotals::of(const Scene& scene, const DisplaySet& study, Wait wait) {
    PetTotals totals;
    std::map<const LoadedSeries*, Region> lesions;
    for (const Finding& finding : findingsOf(scene)) {
        const Observation* own = finding.in(study);
        if (own == nullptr || !own->isConfirmed() || own->tag()->status == FindingTag::Status::Absent) continue;
        const auto figures = Figures::of(scene, *own, wait);
        if (!figures) return std::nullopt;
        const auto& uptake = figures->uptake;
        if (finding.tag().role == FindingTag::Role::LiverReference) {
            totals.liver = uptake;
        } else if (uptake && uptake->region) {
            ++totals.lesionCount;
            Region& counted = lesions.try_emplace(uptake->series, uptake->region->size()).first->second;
            totals.mtvMl += *uptake->mtvMl;
            totals.tlg += *uptake->tlg;
            if (counted.size() != uptake->region->size()) continue;
            const Statistics twice = statisticsOf(*uptake->series->volume, counted & *uptake->region);
            totals.mtvMl -= twice.volumeMl;
            totals.tlg -= twice.volumeMl * twice.mean * shownScaleOf(*uptake->series);
            counted = counted | *uptake->region;
        }
    }
    return totals;
}

std::optional<double> PetTotals::leastSulPeak() const {
    if (!liver || !liver->leanShare) return std::nullopt;
    return (1.5 * liver->mean + 2 * liver->standardDeviation) * *liver->leanShare;
}

}  // namespace trivox
