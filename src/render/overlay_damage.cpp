#include "render/overlay_damage.h"

#include <algorithm>

namespace trivox {
namespace {

/// For shadows, rims and halos.
constexpr double kFringe = 6;

class Damage {
public:
    explicit Damage(const Vec2& size) : size_(size) {}

    void operator()(const Polyline& line) {
        constexpr std::size_t kMostCorners = 8;
        if (line.points.size() > kMostCorners) return addAround(line.points, line.stroke.width);
        // In pieces, since an oblique line's box is mostly empty.
        constexpr int kPieces = 12;
        for (std::size_t corner = 1; corner < line.points.size(); ++corner) {
            const auto at = [&](int piece) {
                return glm::mix(line.points[corner - 1], line.points[corner], 1.0 * piece / kPieces);
            };
            for (int piece = 0; piece < kPieces; ++piece) addAround({at(piece), at(piece + 1)}, line.stroke.width);
        }
    }
    void operator()(const Polygon& polygon) { addAround(polygon.points, polygon.stroke.width); }
    void operator()(const Picture& picture) { addAround({picture.corner, picture.corner + picture.size}, 0); }
    void operator()(const Dot& dot) { addAround({dot.centre}, dot.radius); }
    void operator()(const Label& label) {
        // More than any font needs, which saves setting the text.
        const Vec2 most = label.height * Vec2(1.5 * static_cast<double>(label.text.size()), 3);
        if (label.quarterTurns != 0) return addAround({label.position}, glm::length(most));
        addAround({label.position - label.anchor * most, label.position + (1.0 - label.anchor) * most}, label.height);
    }

    std::vector<PixelRect> areas;

private:
    void addAround(const std::vector<Vec2>& points, double reach) {
        Vec2 low(INFINITY);
        Vec2 high(-INFINITY);
        for (const Vec2& point : points) {
            low = glm::min(low, point - reach - kFringe);
            high = glm::max(high, point + reach + kFringe);
        }
        low = glm::floor(glm::max(low, 0.0));
        high = glm::ceil(glm::min(high, size_));
        if (low.x < high.x && low.y < high.y) areas.push_back({low, high});
    }

    Vec2 size_;
};

}  // namespace

std::vector<PixelRect> damageBetween(const Overlay& before, const Overlay& after, const Vec2& size) {
    Damage damage(size);
    for (std::size_t index = 0; index < std::max(before.size(), after.size()); ++index) {
        if (index < std::min(before.size(), after.size()) && before[index] == after[index]) continue;
        for (const Overlay* overlay : {&before, &after}) {
            if (index < overlay->size()) std::visit(damage, (*overlay)[index]);
        }
    }
    constexpr std::size_t kMostAreas = 400;
    return damage.areas.size() > kMostAreas ? std::vector<PixelRect>{{{0, 0}, glm::ceil(size)}} : damage.areas;
}

}  // namespace trivox
