#include "io/dicom/shutter.h"

#include "core/image.h"
#include "core/polygon.h"
#include "core/text.h"
#include "io/dicom/images.h"
#include "io/presets/colour_spaces.h"

namespace trivox::dicom {

Shutter::Shutter(const FunctionalGroups& groups, const PixelFormat& format)
    : size_(format.columns, format.rows), last_(size_) {
    const Attributes data = groups.holding(DCM_FrameDisplayShutterSequence, DCM_ShutterShape);
    const std::string shapes = data.text(DCM_ShutterShape);
    isStated_ = !shapes.empty() && shapes != "NONE";
    if (!isStated_) return;
    const auto numberOf = [&](const DcmTagKey& tag) {
        isComplete_ = isComplete_ && data.number(tag);
        return data.number(tag).value_or(0);
    };
    const auto pointsOf = [&](const DcmTagKey& tag, std::size_t least) {
        const std::vector<double> numbers = data.numbers(tag);
        std::vector<Vec2> points;
        for (std::size_t at = 0; at + 1 < numbers.size(); at += 2) points.emplace_back(numbers[at + 1], numbers[at]);
        isComplete_ = isComplete_ && points.size() >= least && points.size() <= 10'000;
        points.resize(std::max(points.size(), least));
        return points;
    };
    for (const std::string_view listed : split(shapes, '\\')) {
        const std::string_view shape = trimmed(listed);
        if (shape == "RECTANGULAR") {
            first_ =
                glm::max(first_, Vec2(numberOf(DCM_ShutterLeftVerticalEdge), numberOf(DCM_ShutterUpperHorizontalEdge)));
            last_ =
                glm::min(last_, Vec2(numberOf(DCM_ShutterRightVerticalEdge), numberOf(DCM_ShutterLowerHorizontalEdge)));
            isComplete_ = isComplete_ && first_.x < last_.x && first_.y < last_.y;
        } else if (shape == "CIRCULAR") {
            centre_ = pointsOf(DCM_CenterOfCircularShutter, 1)[0];
            radius_ = numberOf(DCM_RadiusOfCircularShutter);
            isComplete_ = isComplete_ && radius_ > 0;
        } else if (shape == "POLYGONAL") {
            corners_ = pointsOf(DCM_VerticesOfThePolygonalShutter, 3);
        } else if (shape == "BITMAP") {
            bitmapGroup_ = data.integer(DCM_ShutterOverlayGroup);
            isComplete_ = isComplete_ && data.has({static_cast<Uint16>(*bitmapGroup_), 0x3000});
        } else {
            isComplete_ = false;
        }
    }
    // The radius counts columns.
    for (const DcmTagKey& tag : {DCM_PixelAspectRatio, DCM_ImagerPixelSpacing, DCM_PixelSpacing}) {
        if (const auto spacing = spacingOf(groups.top.numbers(tag))) rowsPerColumn_ = spacing->x / spacing->y;
    }
    const std::vector<double> lab = data.numbers(DCM_ShutterPresentationColorCIELabValue);
    pixel_ = pixelOf(lab.size() == 3 ? colourOfDicomLab({lab[0], lab[1], lab[2]})
                                     : Colour(data.integer(DCM_ShutterPresentationValue) / 65535.0));
}

std::vector<Vec2> Shutter::openRunsOf(int row) const {
    if (row < first_.y || row > last_.y) return {};
    Vec2 span(first_.x, last_.x);
    if (centre_) {
        const double squared = radius_ * radius_ - std::pow((row - centre_->y) / rowsPerColumn_, 2);
        if (squared < 0) return {};
        span = {std::max(span[0], centre_->x - std::sqrt(squared)), std::min(span[1], centre_->x + std::sqrt(squared))};
    }
    std::vector<Vec2> runs{span};
    if (!corners_.empty()) {
        runs.clear();
        // Just above and just below, so that pixels on an edge show.
        for (const double y : {row - 1e-6, row + 1e-6}) {
            const std::vector<double> xs = crossingsAt(corners_, y);
            for (std::size_t at = 1; at < xs.size(); at += 2)
                runs.emplace_back(std::max(span[0], xs[at - 1] - 1e-3), std::min(span[1], xs[at] + 1e-3));
        }
    }
    for (Vec2& run : runs) run = {std::ceil(run[0]), std::floor(run[1])};
    std::erase_if(runs, [](const Vec2& run) { return run[0] > run[1]; });
    return runs;
}

bool Shutter::isValid() const {
    for (int row = 1; row <= size_.y && isStated_ && isComplete_; ++row) {
        if (!openRunsOf(row).empty()) return true;
    }
    return false;
}

void Shutter::drawInto(std::vector<bool>& hidden) const {
    std::vector<bool> outside(voxelCount({size_, 1}), true);
    for (int row = 1; row <= size_.y; ++row) {
        const auto start = outside.begin() + static_cast<std::ptrdiff_t>(row - 1) * size_.x;
        for (const Vec2& run : openRunsOf(row))
            std::fill(start + static_cast<int>(run[0]) - 1, start + static_cast<int>(run[1]), false);
    }
    for (std::size_t index = 0; index < hidden.size(); ++index) outside[index] = outside[index] || hidden[index];
    hidden = std::move(outside);
}

}  // namespace trivox::dicom
