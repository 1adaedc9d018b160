#include "render/passes/mesh_picture.h"

#include <algorithm>
#include <atomic>
#include <bit>

#include "render/plan/lamps.h"

namespace trivox {
namespace {

constexpr int kBatch = 16384;

void forEachInBatches(std::size_t count, const auto& visit) {
    parallelFor(static_cast<int>((count + kBatch - 1) / kBatch), [&](int batch) {
        const std::size_t first = static_cast<std::size_t>(batch) * kBatch;
        for (std::size_t index = first; index < std::min(first + kBatch, count); ++index) visit(index);
    });
}

/// Finds the nearest triangle at each pixel, and shades it afterwards.
///
/// A corner is a picture position and a weight w: the distance ahead, or 1 under an orthographic camera. With these
/// homogeneous coordinates, a triangle that reaches behind the eye needs no clipping.
class Rasteriser {
public:
    /// It draws only what lies behind `before`, which may be null.
    Rasteriser(const VolumeRequest& request, const Frame* before)
        : request_(request),
          before_(before),
          camera_(request.camera),
          viewFromPatient_(glm::transpose(Mat3(camera_.screenRight(), camera_.screenUp(), -camera_.forward()))),
          perPixel_(request.perPixel()),
          middle_(request.size.vec() / 2.0),
          nearest_(request.size.area()),
          frame_{Image(request.size), std::vector<float>(request.size.area(), kNoDepthMm)} {}

    void draw(const Surface& surface) {
        const Mesh& mesh = *surface.mesh;
        corners_.resize(mesh.points.size());
        forEachInBatches(corners_.size(), [&](std::size_t index) {
            const Vec3 seen = viewFromPatient_ * (Vec3(mesh.points[index]) - camera_.eye.vec());
            const double w = camera_.isOrthographic ? 1 : (std::abs(seen.z) < 1e-9 ? 1e-9 : -seen.z);
            corners_[index] = {Vec2(seen.x, -seen.y) / (perPixel_ * w) + middle_, static_cast<float>(w),
                               static_cast<float>(-seen.z)};
        });
        for (auto& entry : nearest_) entry.store(kNothing, std::memory_order_relaxed);
        forEachInBatches(mesh.triangles.size(), [&](std::size_t index) { cover(mesh, index); });
        parallelFor(request_.size.height, [&](int y) {
            for (int x = 0; x < request_.size.width; ++x) shade(surface, x, y);
        });
    }

    Frame take() { return std::move(frame_); }

private:
    static constexpr std::uint64_t kNothing = ~std::uint64_t{0};

    struct Corner {
        glm::vec2 position;
        float w;
        float aheadMm;
    };

    /// The corners' shares in the point seen at a pixel. Those of a shared edge are exact opposites in its two
    /// triangles, so no pixel slips between them.
    Vec3 sharesAt(const Mesh::Triangle& triangle, const Vec2& position) const {
        Vec3 shares(0);
        for (int n = 0; n < 3; ++n) {
            const Corner& a = corners_[triangle[(n + 1) % 3]];
            const Corner& b = corners_[triangle[(n + 2) % 3]];
            const Vec2 u = Vec2(a.position) - position;
            const Vec2 v = Vec2(b.position) - position;
            shares[n] = (u.x * v.y - u.y * v.x) * (double{a.w} * b.w);
        }
        return shares / (shares.x + shares.y + shares.z);
    }

    double aheadMmAt(const Mesh::Triangle& triangle, const Vec3& shares) const {
        return glm::dot(shares,
                        {corners_[triangle[0]].aheadMm, corners_[triangle[1]].aheadMm, corners_[triangle[2]].aheadMm});
    }

    /// The picture positions that the part in front of the eye can reach.
    std::pair<Vec2, Vec2> boundsOf(const Mesh::Triangle& triangle) const {
        Vec2 low(1e30);
        Vec2 high(-1e30);
        for (int n = 0; n < 3; ++n) {
            const Corner& from = corners_[triangle[n]];
            const Corner& to = corners_[triangle[(n + 1) % 3]];
            if (from.w > 0) {
                low = glm::min(low, Vec2(from.position));
                high = glm::max(high, Vec2(from.position));
            }
            if ((from.w > 0) == (to.w > 0)) continue;
            // Where the edge passes the eye, its picture runs off for good.
            const Vec2 far = (from.w > 0 ? 1e9 : -1e9) * Vec2(from.position - to.position);
            low = glm::min(low, far);
            high = glm::max(high, far);
        }
        return {low, high};
    }

    double depthPerAheadAt(const Vec2& position) const {
        return camera_.isOrthographic ? 1 : glm::length(Vec3((position - middle_) * perPixel_, 1));
    }

    bool isClipped(const Mesh& mesh, const Mesh::Triangle& triangle, const Vec3& shares) const {
        const ClipRegion& clip = request_.clip;
        if (clip.halfSpaces.empty() && !clip.wedge) return false;
        const PatientPoint point = PatientPoint::at(
            Mat3(mesh.points[triangle[0]], mesh.points[triangle[1]], mesh.points[triangle[2]]) * shares);
        const auto cuts = [&](const Plane& plane) { return plane.distanceMm(point) < 0; };
        return std::ranges::any_of(clip.halfSpaces, cuts) || (clip.wedge && std::ranges::all_of(*clip.wedge, cuts));
    }

    void cover(const Mesh& mesh, std::size_t index) {
        const Mesh::Triangle& triangle = mesh.triangles[index];
        const auto [low, high] = boundsOf(triangle);
        const glm::ivec2 first(glm::clamp(low + 0.499, Vec2(0), request_.size.vec()));
        const glm::ivec2 end(glm::clamp(high + 0.501, Vec2(0), request_.size.vec()));
        for (int y = first.y; y < end.y; ++y) {
            for (int x = first.x; x < end.x; ++x) {
                const Vec3 shares = sharesAt(triangle, {x + 0.5, y + 0.5});
                if (!(shares.x >= 0 && shares.y >= 0 && shares.z >= 0)) continue;
                const auto aheadMm = static_cast<float>(aheadMmAt(triangle, shares));
                if ((aheadMm <= 0 && !camera_.isOrthographic) || isClipped(mesh, triangle, shares)) continue;
                if (before_ != nullptr &&
                    aheadMm * depthPerAheadAt({x + 0.5, y + 0.5}) - 1e-5 * (std::abs(aheadMm) + 1) <=
                        before_->depthMm[frame_.image.indexOf(x, y)])
                    continue;
                // Bits that sort as the depths do, with the triangle below them.
                const auto bits = std::bit_cast<std::uint32_t>(aheadMm);
                const std::uint64_t key = std::uint64_t{aheadMm < 0 ? ~bits : bits | 1U << 31} << 32 | index;
                auto& entry = nearest_[frame_.image.indexOf(x, y)];
                for (auto held = entry.load(); key < held && !entry.compare_exchange_weak(held, key);) continue;
            }
        }
    }

    void shade(const Surface& surface, int x, int y) {
        const std::size_t pixel = frame_.image.indexOf(x, y);
        const std::uint64_t key = nearest_[pixel];
        if (key == kNothing) return;
        const Mesh& mesh = *surface.mesh;
        const Mesh::Triangle& triangle = mesh.triangles[key & 0xFFFFFFFF];
        const Vec2 position(x + 0.5, y + 0.5);
        const Vec3 shares = sharesAt(triangle, position);
        const auto depthMm = static_cast<float>(aheadMmAt(triangle, shares) * depthPerAheadAt(position));
        if (depthMm >= frame_.depthMm[pixel]) return;

        // A corner on a crease lends no normal, so that machined parts keep their flat faces.
        const Vec3 own = glm::normalize(mesh.areaNormalOf(triangle));
        Vec3 normal(0);
        for (int n = 0; n < 3; ++n) {
            const Vec3 lent = mesh.normals[triangle[n]];
            normal += shares[n] * (glm::dot(lent, own) > 0.85 ? lent : own);
        }
        normal = isFinite(normal) ? viewFromPatient_ * glm::normalize(normal) : Vec3(0, 0, 1);
        frame_.depthMm[pixel] = depthMm;
        frame_.image.pixels[pixel] = static_cast<std::uint32_t>(std::lround(255 * surface.opacity)) << 24 |
                                     pixelOf(lamps_.colourAt(surface.colour, normal.z < 0 ? -normal : normal));
    }

    const VolumeRequest& request_;
    const Frame* before_;
    const Camera& camera_;
    Mat3 viewFromPatient_;
    double perPixel_;
    Vec2 middle_;
    Lamps lamps_{request_.presentation.lighting};
    std::vector<Corner> corners_;
    std::vector<std::atomic<std::uint64_t>> nearest_;
    Frame frame_;
};

}  // namespace

Frame drawSolidMeshes(const VolumeRequest& request) {
    Rasteriser rasteriser(request, nullptr);
    for (const Surface& surface : request.surfaces) {
        if (surface.isSolid()) rasteriser.draw(surface);
    }
    return rasteriser.take();
}

std::vector<Frame> drawTranslucentMeshes(const VolumeRequest& request) {
    constexpr std::size_t kMostSheets = 4;
    std::vector<Frame> sheets;
    while (sheets.size() < kMostSheets && !std::ranges::all_of(request.surfaces, &Surface::isSolid)) {
        Rasteriser rasteriser(request, sheets.empty() ? nullptr : &sheets.back());
        for (const Surface& surface : request.surfaces) {
            if (!surface.isSolid()) rasteriser.draw(surface);
        }
        Frame sheet = rasteriser.take();
        if (std::ranges::min(sheet.depthMm) >= kNoDepthMm) break;
        sheets.push_back(std::move(sheet));
    }
    return sheets;
}

}  // namespace trivox
