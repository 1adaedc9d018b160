#include "render/curved_picture.h"

namespace trivox {

SlabSampler::SlabSampler(const Volume& volume, const Slab& slab) : interpolator_(volume), slab_(slab) {
    const Grid& grid = volume.geometry().grid();
    slab_.thicknessMm = std::min(slab.thicknessMm, 4 * grid.radiusMm());
    gaps_ = static_cast<int>(std::min(std::ceil(slab_.thicknessMm / grid.smallestSpacingMm()), 20'000.0));
}

std::optional<double> SlabSampler::at(const PatientPoint& point, const Vec3& normal) const {
    if (gaps_ == 0) return interpolator_.at(point);
    double combined = 0;
    int count = 0;
    for (int index = 0; index <= gaps_; ++index) {
        const auto value = interpolator_.at(point + normal * (slab_.thicknessMm * (1.0 * index / gaps_ - 0.5)));
        if (!value) continue;
        if (count++ == 0 || slab_.mode == SlabMode::Mean) {
            combined += *value;
        } else {
            combined = slab_.mode == SlabMode::Maximum ? std::max(combined, *value) : std::min(combined, *value);
        }
    }
    if (count == 0) return std::nullopt;
    return slab_.mode == SlabMode::Mean ? combined / count : combined;
}

Image drawCurved(const SliceRequest& request) {
    Image image(request.size());
    const SlabSampler sampler(*request.volume, request.slab);
    const SliceLook& look = request.look;
    const Window window{look.window.width * (look.curve ? look.curve->span : 1), look.window.level};
    parallelFor(image.size.height, [&](int y) {
        const Vec3 normal = request.rows[y].axes.normal();
        for (int x = 0; x < image.size.width; ++x) {
            const auto value = sampler.at(request.pointAt(x, y), normal);
            if (!value) continue;
            double grey = window.greyOf(*value);
            if (look.curve) grey = look.curve->greys[std::lround(grey * (GreyCurve::kEntries - 1))];
            image.pixels[image.indexOf(x, y)] = 0xFF000000 | pixelOf(Colour(look.isInverted ? 1 - grey : grey));
        }
    });
    return image;
}

}  // namespace trivox
