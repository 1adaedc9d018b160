#pragma once

#include "scene/measurement/figure_store.h"
#include "scene/model/scene.h"

namespace trivox {

// What annotations measure. Values come from acquired voxels, in SUV where a PET series has one.

enum class Quantity {
    Length,
    ShortAxis,
    Diameter,
    Angle,
    Area,
    Volume,
    Voxels,
    Value,
    Mean,
    StandardDeviation,
    Minimum,
    Maximum,
    Peak,
    ThresholdPercent,
    ThresholdVolume,
    ThresholdMean,
    SecondLength,
    Ratio,
    LeastLumen,
    ReferenceLumen,
    DiameterStenosis,
    AreaStenosis
};
inline constexpr std::array<std::string_view, 22> kQuantityNames{"length",
                                                                 "short_axis",
                                                                 "diameter",
                                                                 "angle",
                                                                 "area",
                                                                 "volume",
                                                                 "voxels",
                                                                 "value",
                                                                 "mean",
                                                                 "sd",
                                                                 "min",
                                                                 "max",
                                                                 "peak",
                                                                 "threshold_percent",
                                                                 "threshold_volume",
                                                                 "threshold_mean",
                                                                 "second_length",
                                                                 "ratio",
                                                                 "min_diameter",
                                                                 "reference_diameter",
                                                                 "stenosis_percent",
                                                                 "area_stenosis_percent"};

/// The figures of one annotation in one series. Lengths are in millimetres, areas in mm² and volumes in ml; without a
/// known pixel size, lengths and areas are in pixels and there are no volumes.
struct Measurements {
    const LoadedSeries* layer = nullptr;
    std::map<Quantity, double> values;
    bool isInPixels = false;
    bool isPartial = false;                               ///< The shape reaches out of the volume.
    Slab slab = {};                                       ///< That the values are of.
    std::shared_ptr<const LoadedSeries> otherFrame = {};  ///< Keeps `layer`, where that is not at the frame on show.

    RegionPtr region = {};   ///< In an emission scan, of a segment or of a sphere's threshold volume.
    bool isPending = false;  ///< Some values, also of what is fused, are still being worked out.

    /// Of an ultrasound image.
    bool isOutsideRegions() const;
    /// Such as "MIP 20 mm"; empty unless the values are of a slab.
    std::string slabText() const;
    /// Why they may not be what they seem; empty when there is no reason.
    std::string caveat() const;
    bool has(Quantity quantity) const { return values.contains(quantity); }
    double operator[](Quantity quantity) const { return values.at(quantity); }
};

/// For its own series, and then for each one fused onto that in which it covers a voxel. It may be unfinished.
std::vector<Measurements> measurementsOf(const Scene& scene, const Annotation& annotation, Wait wait = Wait::Yes);

/// The same for a segment of a series. One on another image than that on show has only a
/// size.
std::vector<Measurements> measurementsOf(const Scene& scene, const LoadedSeries& series, const Segment& segment,
                                         Wait wait = Wait::Yes);

/// The voxels of `volume` that an annotation covers.
Region regionOf(const Annotation& annotation, const Volume& volume, const Rigid& volumeFromAnnotation);

/// A graph. A `y` that is not finite is a gap.
struct Graph {
    std::string title, xLabel, yLabel;
    std::vector<Vec2> points;
    bool isOfFrames = false;  ///< It has a point for each frame or study, in their order.
    bool startsAtZero = false;
};

/// One of several that share a graph's axes.
struct PlotCurve {
    std::string name;
    Colour colour{1};
    std::vector<Vec2> points;
};

/// The nearest acquired values along a length, a path or a curve.
Graph profileOf(const LoadedSeries& layer, const Annotation& annotation);
/// The mean of an annotation's voxels in every frame, which `load` reads; by time or b-value where the files give it.
Graph timeCurveOf(const LoadedSeries& layer, const Annotation& annotation,
                  const std::function<VolumePtr(int frame)>& load);

}  // namespace trivox
