#pragma once

#include "render/cpu/kernels.h"
#include "render/cpu/paths/lights.h"
#include "render/cpu/paths/tracker.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Traces one path through each pixel of a tile, all of them bounce by bounce.
class TileTracer {
public:
    TileTracer(const PathPlan& plan, std::span<const float> solidDepthsMm, const glm::ivec2& corner, Film& film)
        : plan_(plan),
          solidDepthsMm_(solidDepthsMm),
          corner_(corner),
          film_(film),
          medium_(plan),
          tracker_(plan, medium_, kFirstShadow + kPixels) {}

    HWY_INLINE void trace(int sample, const glm::vec4* draws) {
        draws_ = draws;
        sampleKey_ = sampleKeyOf(plan_.seed, sample);
        lights_.assign(kPixels, glm::vec3(0));
        leaveCamera();
        for (int bounce = 0; paths_.count() + shadows_.count() > 0; ++bounce) {
            tracker_.run();
            settleShadows();
            arrive(bounce);
            scatter(bounce);
            launch(bounce);
        }
        forEachPixel([&](int pixel, FilmPixel& sums) {
            const float luminance = glm::dot(lights_[pixel], kLuminance);
            sums.light += lights_[pixel];
            sums.lightSquares += luminance * luminance;
            sums.paths += 1;
        });
    }

private:
    static constexpr int kPixels = kTileSide * kTileSide;
    static constexpr int kFirstShadow = kPixels;

    struct Path {
        Floats3 pointMm;  ///< From the eye.
        Floats3 direction;
        Floats3 throughput;
        Floats density;  ///< Of the direction. Once the path has stopped, how far it came.
        Floats draw;     ///< Decides where it stops.
        Ints pixel;      ///< Within the tile.
    };

    struct Shadow {
        Floats3 pointMm;
        DirectLight direct;
        Floats draw;
        Ints pixel;
    };

    HWY_INLINE Ints columnOf(Ints pixel) const { return (pixel & allInts(kTileSide - 1)) + allInts(corner_.x); }
    HWY_INLINE Ints rowOf(Ints pixel) const {
        return hn::ShiftRight<std::countr_zero(unsigned{kTileSide})>(pixel) + allInts(corner_.y);
    }
    HWY_INLINE std::size_t filmIndexOf(int pixel) const {
        return static_cast<std::size_t>(corner_.y + pixel / kTileSide) * film_.size.width + corner_.x +
               pixel % kTileSide;
    }
    HWY_INLINE std::array<Floats, 4> drawn(Ints pixel, int set) const {
        return drawnAt(columnOf(pixel), rowOf(pixel), draws_, set);
    }
    /// `use` is different for each use within a path.
    HWY_INLINE Rng rngOf(Ints pixel, int use) const {
        return Rng::of(rowOf(pixel) * allInts(kMaxPictureSide) + columnOf(pixel), hashOf(sampleKey_ + use));
    }
    /// Above 1, for a draw from 0 on.
    HWY_INLINE static Floats marginOf(Floats draw) { return all(1) / hn::Max(draw, all(1e-7F)); }

    template <class Visit>
    HWY_INLINE void forEachPixel(const Visit& visit) {
        for (int y = 0; y < std::min(kTileSide, film_.size.height - corner_.y); ++y) {
            for (int x = 0; x < std::min(kTileSide, film_.size.width - corner_.x); ++x)
                visit(y * kTileSide + x, film_.pixels[filmIndexOf(y * kTileSide + x)]);
        }
    }

    HWY_INLINE void addLight(Mask counts, Ints pixel, Floats3 light) {
        const Floats luminance = luminanceOf(light);
        counts = hn::And(counts, hn::And(luminance > all(0), luminance < all(kFar)));
        if (!any(counts)) return;
        light =
            select(counts, scaled(light, hn::Min(all(PathPlan::kBrightest) / luminance, all(1))), all3(glm::vec3(0)));
        const auto pixels = lanesOf(pixel);
        const std::array channels{lanesOf(light.x), lanesOf(light.y), lanesOf(light.z)};
        for (int lane = 0; lane < kLanes; ++lane)
            lights_[pixels[lane]] += glm::vec3(channels[0][lane], channels[1][lane], channels[2][lane]);
    }

    HWY_NOINLINE HWY_FLATTEN void leaveCamera() {
        const RayPlan& rays = plan_.rays;
        const glm::vec2 middle = rays.size.vec() / 2.0;
        for (int first = 0; first < kPixels; first += kLanes) {
            const Ints pixel = hn::Iota(kInts, first);
            const auto [x, y, lensRadius, lensTurn] = drawn(pixel, 0);
            const Floats3 aside = mulAdd(all3(rays.perColumn), toFloats(columnOf(pixel)) + x - all(middle.x),
                                         scaled(all3(rays.perRow), toFloats(rowOf(pixel)) + y - all(middle.y)));
            const Floats2 onLens = onCircle(lensTurn, hn::Sqrt(lensRadius) * all(plan_.lensRadiusMm));
            const Floats3 lensMm = mulAdd(all3(rays.right), onLens.x, scaled(all3(rays.up), onLens.y));
            // Bent so that all of a pixel's rays meet at the depth of focus.
            const Floats3 bent = mulAdd(lensMm, all(-1 / plan_.focusMm), all3(rays.forward));
            const Mask isThere = hn::RebindMask(
                kFloats, hn::And(columnOf(pixel) < allInts(rays.size.width), rowOf(pixel) < allInts(rays.size.height)));
            paths_.add(isThere, {rays.isOrthographic ? sum(lensMm, aside) : lensMm,
                                 normalised(rays.isOrthographic ? bent : sum(bent, aside)), all3(glm::vec3(1)), all(0),
                                 drawn(pixel, 1)[0], pixel});
        }
        paths_.forEach([&](const Path& path, Mask isThere, int index) TRIVOX_INLINED {
            std::array<float, kLanes> farMm;
            farMm.fill(kFar);
            const auto pixels = lanesOf(path.pixel);
            for (int lane = 0; !solidDepthsMm_.empty() && lane < std::min(kLanes, paths_.count() - index); ++lane)
                farMm[lane] = solidDepthsMm_[filmIndexOf(pixels[lane])];
            tracker_.launch(index, isThere, path.pointMm, path.direction,
                            {all(rays.isOrthographic ? -kFar : 0), hn::LoadU(kFloats, farMm.data())},
                            marginOf(path.draw), rngOf(path.pixel, 0));
        });
    }

    HWY_NOINLINE HWY_FLATTEN void launch(int bounce) {
        paths_.forEach([&](const Path& path, Mask isThere, int index) TRIVOX_INLINED {
            tracker_.launch(index, isThere, path.pointMm, path.direction, {all(0), all(kFar)}, marginOf(path.draw),
                            rngOf(path.pixel, 3 * bounce + 1));
        });
        shadows_.forEach([&](const Shadow& shadow, Mask isThere, int index) TRIVOX_INLINED {
            tracker_.launch(kFirstShadow + index, isThere, shadow.pointMm, shadow.direct.direction,
                            {all(0), shadow.direct.distanceMm},
                            marginOf(shadow.draw) * all(1 / PathPlan::kShadowRoulette),
                            rngOf(shadow.pixel, 3 * bounce + 2));
        });
    }

    HWY_NOINLINE HWY_FLATTEN void settleShadows() {
        shadows_.drain([&](const Shadow& shadow, Mask isThere, int index) TRIVOX_INLINED {
            const Tracker::Outcome outcome = tracker_.outcomeOf(kFirstShadow + index);
            const Floats transmittance =
                hn::Max(outcome.margin / marginOf(shadow.draw), all(1)) * all(PathPlan::kShadowRoulette);
            addLight(hn::AndNot(outcome.hasStopped(), isThere), shadow.pixel,
                     scaled(shadow.direct.light, transmittance));
        });
    }

    /// Takes the light that paths have run into, and keeps those that are to scatter.
    HWY_NOINLINE HWY_FLATTEN void arrive(int bounce) {
        paths_.drain([&](Path path, Mask isThere, int index) TRIVOX_INLINED {
            const Tracker::Outcome outcome = tracker_.outcomeOf(index);
            if (bounce > 0) {
                const Floats clearMm = hn::IfThenElse(outcome.hasStopped(), outcome.depthMm, all(kFar));
                addLight(
                    isThere, path.pixel,
                    product(path.throughput, lightAlong(plan_, path.pointMm, path.direction, path.density, clearMm)));
            }
            path.pointMm = mulAdd(path.direction, outcome.depthMm, path.pointMm);
            path.density = outcome.depthMm;
            if (bounce < plan_.bounces) paths_.add(hn::And(isThere, outcome.hasStopped()), path);
        });
    }

    HWY_NOINLINE HWY_FLATTEN void scatter(int bounce) {
        const int count = paths_.count();
        paths_.drain([&](const Path& path, Mask isThere, int index) TRIVOX_INLINED {
            const Floats3 back = scaled(path.direction, all(-1));
            const auto [spot, emitted, liftMm] = medium_.meetingAt(
                path.pointMm, back, bounce == 0 ? PathPlan::kLeastRoughness : PathPlan::kLeastLaterRoughness);
            if (bounce == 0) addGuides(path, spot, std::min(kLanes, count - index));
            addLight(isThere, path.pixel, product(path.throughput, emitted));
            const Scattering scattering(spot, back, plan_.anisotropy);
            const Floats3 pointMm = mulAdd(spot.normal, liftMm, path.pointMm);

            const auto forLight = drawn(path.pixel, PathPlan::setsFor(bounce));
            DirectLight direct = directLightAt(plan_, pointMm, scattering, forLight[0], forLight[1], forLight[2]);
            direct.light = product(direct.light, path.throughput);
            shadows_.add(hn::And(isThere, luminanceOf(direct.light) > all(0)),
                         {pointMm, direct, forLight[3], path.pixel});

            const auto forPath = drawn(path.pixel, PathPlan::setsFor(bounce) + 1);
            const Floats3 direction = scattering.draw(forPath[0], forPath[1], forPath[2]);
            const Scattering::Share share = scattering.towards(direction);
            const Floats3 throughput =
                scaled(product(path.throughput, share.value), all(1) / hn::Max(share.density, all(1e-20F)));
            const Floats strongest = hn::Max(throughput.x, hn::Max(throughput.y, throughput.z));
            const Floats chance = hn::IfThenElseZero(
                strongest > all(0), bounce == 0 ? all(1) : hn::Min(strongest * all(PathPlan::kSurvival), all(1)));
            paths_.add(
                hn::And(isThere, rngOf(path.pixel, 3 * bounce + 3).roll() <= chance),
                {pointMm, direction, scaled(throughput, all(1) / chance), share.density, forPath[3], path.pixel});
        });
    }

    HWY_INLINE void addGuides(const Path& path, const Spot& spot, int count) {
        const Floats3 normal = scaled(spot.normal, spot.surface);
        const auto pixels = lanesOf(path.pixel);
        const std::array albedos{lanesOf(spot.albedo.x), lanesOf(spot.albedo.y), lanesOf(spot.albedo.z),
                                 lanesOf(luminanceOf(spot.albedo))};
        const std::array normals{lanesOf(normal.x), lanesOf(normal.y), lanesOf(normal.z), lanesOf(spot.surface)};
        const auto depths = lanesOf((path.density - all(plan_.middleMm)) * all(1 / plan_.voxelMm));
        for (int lane = 0; lane < count; ++lane) {
            FilmPixel& sums = film_.pixels[filmIndexOf(pixels[lane])];
            sums.albedo += glm::vec3(albedos[0][lane], albedos[1][lane], albedos[2][lane]);
            sums.hits += 1;
            sums.normal += glm::vec3(normals[0][lane], normals[1][lane], normals[2][lane]);
            sums.depth += depths[lane];
            sums.albedoSquares += albedos[3][lane] * albedos[3][lane];
            sums.normalSquares += normals[3][lane] * normals[3][lane];
            sums.depthSquares += depths[lane] * depths[lane];
        }
    }

    const PathPlan& plan_;
    std::span<const float> solidDepthsMm_;
    glm::ivec2 corner_;
    Film& film_;
    const Medium medium_;
    Tracker tracker_;
    Queue<Path> paths_{kPixels};
    Queue<Shadow> shadows_{kPixels};
    std::vector<glm::vec3> lights_;  ///< Of this sample, by pixel.
    const glm::vec4* draws_ = nullptr;
    std::uint32_t sampleKey_ = 0;
};

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
