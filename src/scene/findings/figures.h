#pragma once

#include "analysis/lesion_axes.h"
#include "scene/findings/findings.h"
#include "scene/measurement/measurements.h"

namespace trivox {

/// What an observation measures, in the acquired voxels of its own study.
struct Figures {
    /// In body-weight SUV.
    struct Uptake {
        double maximum = 0, mean = 0, standardDeviation = 0;
        std::optional<double> peak = {};
        std::optional<double> leanShare = {};  ///< Of the body's weight: SUL per SUV.
        // A segment, or the part of a sphere above its threshold.
        std::optional<double> mtvMl = {}, tlg = {};
        RegionPtr region = {};
        const LoadedSeries* series = nullptr;
    };

    /// Nothing while they are being worked out.
    static std::optional<Figures> of(const Scene& scene, const Observation& observation, Wait wait = Wait::Yes);

    /// Of callipers or a segment; a region that samples values has no lesion's size. A lymph node's single length is
    /// its short axis.
    std::optional<double> longMm, shortMm;
    std::optional<LesionAxes> axes;  ///< Of a segment.
    std::optional<double> volumeMl;
    std::optional<double> mean;
    std::string units;  ///< Of the mean.
    std::optional<Uptake> uptake;
    std::string slabText, caveat;

    std::optional<int> image;
    bool isInAcquiredPlane = true;
};

/// By Janmahasatian et al., Clinical Pharmacokinetics 2005. Nothing unless the sex is M or F.
std::optional<double> leanBodyMassKg(double weightKg, double heightCm, const std::string& sex);
/// The typed one, or else the file's.
std::optional<double> heightCmOf(const Scene& scene, const LoadedSeries& pet);

/// How a finding is compared with itself.
struct Change {
    enum class Of { LongAxis, ShortAxis, SulPeak, SuvMax, Volume, Mean };

    Of of = Of::LongAxis;
    double from = 0, to = 0;

    /// Nothing when they have no figure in common.
    static std::optional<Change> between(const Figures& from, const Figures& to, bool isNode);
    double percent() const { return 100 * (to / from - 1); }
};

std::optional<double> figureOf(const Figures& figures, Change::Of of);

/// By the volumes, or else by the cube of the mean of the axes. Nothing unless it has grown.
std::optional<double> doublingDaysOf(const Figures& from, const Figures& to, int days);

/// Over a study's confirmed findings.
struct PetTotals {
    int lesionCount = 0;
    double mtvMl = 0, tlg = 0;  ///< Voxels that two lesions share count once.
    std::optional<Figures::Uptake> liver;

    /// Nothing while they are being worked out.
    static std::optional<PetTotals> of(const Scene& scene, const DisplaySet& study, Wait wait = Wait::Yes);
    /// PERCIST's least SULpeak of a measurable lesion: 1.5 times the liver's mean, and twice its SD.
    std::optional<double> leastSulPeak() const;
};

}  // namespace trivox
