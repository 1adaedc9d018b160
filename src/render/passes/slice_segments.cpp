#include "render/passes/slice_segments.h"

#include "render/passes/slice_fusion.h"

namespace trivox {
namespace {

/// A picture's pixels, as a region of one slice. Its outline then comes from a few runs a row.
using PixelRegion = Region;

/// Where pixels follow a row of voxels, its runs need only be stretched.
void addStretchedRuns(std::span<const Region::Run> row, double firstVoxel, double voxelsPerPixel, int width,
                      Region::Runs& runs) {
    const bool isForward = voxelsPerPixel > 0;
    const auto columnAt = [&](int voxel) {
        const double place = (voxel - firstVoxel) / voxelsPerPixel;
        return static_cast<int>(std::clamp<double>(isForward ? std::ceil(place) : std::floor(place) + 1, 0, width));
    };
    for (std::size_t index = 0; index < row.size(); ++index) {
        const Region::Run& run = row[isForward ? index : row.size() - 1 - index];
        Region::add(runs, columnAt(isForward ? run.first : run.end), columnAt(isForward ? run.end : run.first));
    }
}

/// The pixels of a row that show a segment; `first` is the centre of the leftmost in its space.
void addVoxelRuns(const Segment& segment, const VoxelBox& box, const PatientPoint& first, const Vec3& step, int width,
                  Region::Runs& runs) {
    const Geometry& geometry = *segment.geometry;
    if (!geometry.isRegular())
        return Region::addWhere(runs, 0, width, [&](int x) { return segment.contains(first + step * (1.0 * x)); });
    const Vec3 start = geometry.voxelFromPatient(first).vec() + 0.5;
    const Vec3 perPixel = geometry.voxelFromPatient(first + step).vec() + 0.5 - start;
    Vec2 span(0, width);
    for (int axis = 0; axis < 3; ++axis) {
        const Vec2 faces = Vec2(box.low[axis], box.end[axis]) - start[axis];
        if (std::abs(perPixel[axis]) < 1e-12) {
            if (faces[0] > 0 || faces[1] <= 0) return;
            continue;
        }
        const Vec2 places = faces / perPixel[axis];
        span = {std::max(span[0], std::min(places[0], places[1])),
                std::min(span[1], std::max(places[0], places[1]) + 1)};
    }
    if (span[0] >= span[1]) return;
    if (std::abs(perPixel.y) < 1e-12 && std::abs(perPixel.z) < 1e-12)
        return addStretchedRuns(segment.region->row(static_cast<int>(start.y), static_cast<int>(start.z)), start.x,
                                perPixel.x, width, runs);
    Index3 last(-1);
    std::span<const Region::Run> row;
    const Region::Run* run = nullptr;
    Region::addWhere(runs, static_cast<int>(span[0]), static_cast<int>(span[1]), [&](int x) {
        // Truncating is right from -1 up, and quicker than rounding down.
        const Index3 voxel = Index3(start + perPixel * (1.0 * x) + 1.0) - 1;
        if (voxel.y != last.y || voxel.z != last.z) {
            row = voxel.z >= box.low.z && voxel.z < box.end.z ? segment.region->row(voxel.y, voxel.z) : decltype(row)();
            run = row.data();
            last = voxel;
        }
        if (row.empty()) return false;
        while (run != &row.back() && run->end <= voxel.x) ++run;
        while (run != row.data() && run->first > voxel.x) --run;
        return voxel.x >= run->first && voxel.x < run->end;
    });
}

void addContourRuns(const Contours& contours, const PatientPoint& first, const Vec3& step, int width,
                    Region::Runs& runs) {
    const PlaneAxes& axes = contours.axes();
    const Contours::Level* level = contours.levelAt(axes.depthOf(first + step * (width / 2.0)));
    if (level == nullptr) return;
    const std::vector<double> places = level->crossingsOf(axes.placeOf(first), axes.placeOf(PatientPoint::at(step)));
    const auto columnAt = [&](double place) {
        return static_cast<int>(std::clamp<double>(std::ceil(place), 0, width));
    };
    for (std::size_t n = 1; n < places.size(); n += 2) Region::add(runs, columnAt(places[n - 1]), columnAt(places[n]));
}

PixelRegion pixelsOf(const SliceRequest& request, const Segment& segment, const Rigid& motion) {
    const PixelSize size = request.size();
    const VoxelBox box = segment.region->bounds();
    const Vec3 normal = motion.linear * request.frame.axes.normal();
    const bool followsContours = segment.contours && request.rows.empty() &&
                                 glm::length(glm::cross(normal, segment.contours->axes().normal)) < 2e-3;
    return {{size.width, size.height, 1}, [&](int y, int, Region::Runs& runs) {
                const PatientPoint first = motion(request.pointAt(0, y));
                const Vec3 step = motion(request.pointAt(1, y)) - first;
                followsContours ? addContourRuns(*segment.contours, first, step, size.width, runs)
                                : addVoxelRuns(segment, box, first, step, size.width, runs);
            }};
}

void paintPixels(const PixelRegion& pixels, const Colour& colour, double opacity, Image& image) {
    const std::uint32_t over = pixelOf(colour);
    const auto share = static_cast<std::uint32_t>(std::lround(256 * opacity));
    pixels.forEachRun([&](const Region::Run& run, int y, int) {
        for (std::uint32_t& pixel : std::span(&image.pixels[image.indexOf(run.first, y)], run.end - run.first))
            pixel = mixedPixel(pixel, over, share);
    });
}

PixelRegion outlineOf(const PixelRegion& pixels) {
    const Index3 size = pixels.size();
    const int width = std::max(1, std::min(size.x, size.y) / 600);
    // The picture's own edge is none of the segment's.
    const PixelRegion outside = Region::ofBox(size, pixels.bounds().grownBy({width, width, 0})) - pixels;
    return pixels & (outside.dilated({width, 0, 0}) | outside.dilated({0, width, 0}));
}

}  // namespace

void paintSegments(const SliceRequest& request, const ShownSegments& shown, Image& image) {
    const Segmentation& style = *shown.segmentation;
    std::vector<const Segment*> segments;
    for (const int id : shown.ids) {
        const Segment& segment = *style.find(id);
        Vec2 depthsMm(INFINITY, -INFINITY);
        for (const PatientPoint& corner : cornersOf(*segment.geometry, segment.region->bounds())) {
            const double depthMm = request.frame.plane().distanceMm(shown.segmentsFromBase.inverse()(corner));
            depthsMm = {std::min(depthsMm[0], depthMm), std::max(depthsMm[1], depthMm)};
        }
        const bool isCrossed = !request.rows.empty() || !segment.geometry->isRegular() || segment.contours ||
                               (depthsMm[0] <= 1e-6 && depthsMm[1] >= -1e-6);
        if (isCrossed) segments.push_back(&segment);
    }
    // So that a small one is not lost under a large one.
    std::ranges::stable_sort(segments, std::greater(), [](const Segment* own) { return own->region->count(); });
    std::vector<std::array<PixelRegion, 2>> drawn(segments.size(), {PixelRegion(Index3(1)), PixelRegion(Index3(1))});
    parallelFor(static_cast<int>(segments.size()), [&](int index) {
        drawn[index][0] = pixelsOf(request, *segments[index], shown.segmentsFromBase);
        if (style.isOutlined) drawn[index][1] = outlineOf(drawn[index][0]);
    });
    for (std::size_t index = 0; index < segments.size() && style.isFilled; ++index)
        paintPixels(drawn[index][0], segments[index]->colour, style.opacity, image);
    for (std::size_t index = 0; index < segments.size(); ++index)
        paintPixels(drawn[index][1], segments[index]->colour, 1, image);
}

void paintEdge(const Image& grey, const Colour& colour, Image& image) {
    const PixelRegion bright({grey.size.width, grey.size.height, 1}, [&](int y, int, Region::Runs& runs) {
        Region::addWhere(runs, 0, grey.size.width,
                         [row = &grey.pixels[grey.indexOf(0, y)]](int x) { return (row[x] & 128) != 0; });
    });
    paintPixels(outlineOf(bright), colour, 1, image);
}

}  // namespace trivox
