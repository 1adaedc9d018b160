#include "render/passes/curved_picture.h"

#include "render/plan/slab_projection.h"

namespace trivox {

SlabSampler::SlabSampler(const Volume& volume, const Slab& slab) : interpolator_(volume), slab_(slab) {
    const Grid& grid = volume.geometry().grid();
    slab_.thicknessMm = std::min(slab.thicknessMm, 4 * grid.radiusMm());
    gaps_ = static_cast<int>(std::min(std::ceil(slab_.thicknessMm / grid.smallestSpacingMm()), kMaxSlabSamples));
}

std::optional<double> SlabSampler::at(const PatientPoint& point, const Vec3& normal) const {
    if (gaps_ == 0) return interpolator_.at(point);
    return projectSlab(slab_.mode, gaps_ + 1, [&](int index) {
        return interpolator_.at(point + normal * (slab_.thicknessMm * (1.0 * index / gaps_ - 0.5)));
    });
}

Image drawCurved(const SliceRequest& request) {
    Image image(request.size());
    const SlabSampler sampler(*request.volume, request.slab);
    const SlicePresentation& presentation = request.presentation;
    const Window window{presentation.window.width * (presentation.curve ? presentation.curve->span : 1),
                        presentation.window.level};
    parallelFor(image.size.height, [&](int y) {
        const Vec3 normal = request.rows[y].axes.normal();
        for (int x = 0; x < image.size.width; ++x) {
            const auto value = sampler.at(request.pointAt(x, y), normal);
            if (!value) continue;
            double grey = window.greyOf(*value);
            if (presentation.curve) grey = presentation.curve->greys[std::lround(grey * (GreyCurve::kEntries - 1))];
            image.pixels[image.indexOf(x, y)] = 0xFF000000 | pixelOf(Colour(presentation.isInverted ? 1 - grey : grey));
        }
    });
    return image;
}

}  // namespace trivox
