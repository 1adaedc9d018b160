#include "render/curved_picture.h"

namespace trivox {

std::optional<double> slabValueAt(const Interpolator& interpolator, const PatientPoint& point, const Vec3& normal,
                                  const Slab& slab, const Grid& grid) {
    if (slab.thicknessMm == 0) return interpolator.at(point);
    const int gaps = static_cast<int>(std::min(std::ceil(slab.thicknessMm / grid.smallestSpacingMm()), 20'000.0));
    double combined = 0;
    int count = 0;
    for (int index = 0; index <= gaps; ++index) {
        const auto value = interpolator.at(point + normal * (slab.thicknessMm * (1.0 * index / gaps - 0.5)));
        if (!value) continue;
        if (count++ == 0 || slab.mode == SlabMode::Mean) {
            combined += *value;
        } else {
            combined = slab.mode == SlabMode::Maximum ? std::max(combined, *value) : std::min(combined, *value);
        }
    }
    if (count == 0) return std::nullopt;
    return slab.mode == SlabMode::Mean ? combined / count : combined;
}

Image drawCurved(const SliceRequest& request) {
    Image image(request.size());
    const Interpolator interpolator(*request.volume);
    const SliceLook& look = request.look;
    const Window window{look.window.width * (look.curve ? look.curve->span : 1), look.window.level};
    parallelFor(image.size.height, [&](int y) {
        const Vec3 normal = request.rows[y].axes.normal();
        for (int x = 0; x < image.size.width; ++x) {
            const auto value = slabValueAt(interpolator, request.pointAt(x, y), normal, request.slab,
                                           request.volume->geometry().grid());
            if (!value) continue;
            double grey = window.greyOf(*value);
            if (look.curve) grey = look.curve->greys[std::lround(grey * (GreyCurve::kEntries - 1))];
            image.pixels[image.indexOf(x, y)] = 0xFF000000 | pixelOf(Colour(look.isInverted ? 1 - grey : grey));
        }
    });
    return image;
}

}  // namespace trivox
