#include "interaction/overlays/lumen_overlay.h"

#include <fmt/core.h>

#include "core/text.h"
#include "interaction/overlays/annotation_overlay.h"
#include "interaction/view_mapping.h"
#include "scene/layout/curved.h"
#include "scene/measurement/vessel_figures.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

constexpr Colour kLumenColour(0.4, 1, 0.55);
constexpr Colour kNarrowestColour(1, 0.45, 0.4);

void changeLumen(Scene& scene, int id, const std::function<void(LumenEdits&)>& change) {
    if (Annotation* curve = scene.annotation(id); curve != nullptr && curve->lumen) change(*curve->lumen);
}

ClipHandles lumenInSection(const Scene& scene, ViewportId view, const Vec2& size, const LumenProfile& profile) {
    const Annotation& curve = curveOf(scene, view);
    const SliceFrame frame = sliceFrameOf(scene, view, size);
    const Curve line(curve.points);
    const double alongMm = crosshairAlongMm(scene, view, line) +
                           scene.viewport(view).slice()->section->step * curvedViewOf(scene, view).sectionGapMm;
    if (alongMm < -1e-6 || alongMm > line.lengthMm() + 1e-6) return {};
    const LumenSection& section = profile.sections[profile.nearestTo(alongMm)];
    ClipHandles result;
    Polyline outline{{}, {kLumenColour, 0.9, 1.2, false, true}};
    for (int corner = 0; corner <= LumenSection::kCorners; ++corner) {
        outline.points.push_back(frame.positionOf(section.cornerAt(corner % LumenSection::kCorners)));
        if (corner % 8 != 4 || scene.viewport(view).slice()->section->step != 0) continue;
        const auto pull = [id = curve.id, edits = *curve.lumen, frame](Scene& s, const Vec2& position) {
            changeLumen(s, id, [&](LumenEdits& lumen) {
                lumen = edits;
                if (lumen.wallPoints.size() < LumenEdits::kMostWallPoints)
                    lumen.wallPoints.push_back(frame.pointAt(position));
            });
        };
        result.handles.push_back(
            {outline.points.back(), kLumenColour, {"Correct the lumen", pull}, Handle::Shape::Square});
    }
    const Vec2 widthsMm = section.widthsMm();
    result.outlines = {outline, Label{.text = fmt::format("{:.1f} × {:.1f} mm  {} mm²", widthsMm[1], widthsMm[0],
                                                          formatNumber(section.areaMm2(), 3)),
                                      .position = {size.x / 2, size.y - 20},
                                      .anchor = {0.5, 1},
                                      .colour = kLumenColour,
                                      .maxWidth = size.x - 8,
                                      .hasPlate = true}};
    return result;
}

/// A strip at the right, level with the picture: the band from least to greatest width, and the line of the diameter.
void drawLumenPlot(const LumenProfile& profile, const CurvedFrame& frame, const Vec2& size, Overlay& overlay) {
    const Vec2 strip(size.x - std::min(0.24 * size.x, 150.0) - 34, size.x - 34);
    double widestMm = 1e-9;
    for (const LumenSection& section : profile.sections) widestMm = std::max(widestMm, section.widthsMm()[1]);
    const double tickMm = roundStepAbove(widestMm / 3);
    const auto xOf = [&](double mm) { return std::lerp(strip[0], strip[1], mm / (1.05 * widestMm)); };
    Polygon band{{}, kLumenColour, {Colour(0), 0}, 0.3};
    std::vector<Vec2> greatest;
    Polyline diameters{{}, {kLumenColour, 1, 1.3}};
    for (const LumenSection& section : profile.sections) {
        const double y = frame.positionOf(section.alongMm).y;
        const Vec2 widthsMm = section.widthsMm();
        band.points.emplace_back(xOf(widthsMm[0]), y);
        greatest.emplace_back(xOf(widthsMm[1]), y);
        diameters.points.emplace_back(xOf(section.diameterMm()), y);
    }
    band.points.insert(band.points.end(), greatest.rbegin(), greatest.rend());
    const Vec2 ys(std::max(diameters.points.front().y, 0.0), std::min(diameters.points.back().y, size.y));
    overlay.emplace_back(Polygon{
        {{strip[0], ys[0]}, {strip[1], ys[0]}, {strip[1], ys[1]}, {strip[0], ys[1]}}, Colour(0), {Colour(0), 0}, 0.6});
    for (int tick = 0; tick * tickMm <= widestMm; ++tick) {
        const double x = std::floor(xOf(tick * tickMm)) + 0.5;
        overlay.emplace_back(Polyline{{{x, ys[0]}, {x, ys[1]}}, {Colour(0.6), 0.45}});
        overlay.emplace_back(Label{
            tick == 0 ? "mm" : formatNumber(tick * tickMm), {x, std::max(ys[0], 56.0)}, {0.5, 0}, Colour(0.8), 10});
    }
    overlay.insert(overlay.end(), {band, diameters});
}

ClipHandles lumenAlongCurve(const Scene& scene, ViewportId view, const Vec2& size, const LumenProfile& profile) {
    const auto frame = std::make_shared<const CurvedFrame>(curvedFrameOf(scene, view, size));
    ClipHandles result;
    std::array<Polyline, 2> edges{};
    for (const LumenSection& section : profile.sections) {
        const double y = frame->positionOf(section.alongMm).y;
        const CurvedFrame::Row row = frame->rowAt(y);
        Vec2 reach(INFINITY, -INFINITY);
        // Where the outline crosses the picture.
        for (int corner = 0; corner < LumenSection::kCorners; ++corner) {
            const Vec3 a = section.cornerAt(corner) - row.centre;
            const Vec3 b = section.cornerAt((corner + 1) % LumenSection::kCorners) - row.centre;
            const Vec2 off(glm::dot(a, row.axes.normal()), glm::dot(b, row.axes.normal()));
            if (off[0] * off[1] > 0 || off[0] == off[1]) continue;
            const double x =
                size.x / 2 + glm::dot(glm::mix(a, b, off[0] / (off[0] - off[1])), row.axes.right) / frame->pixelMm();
            reach = {std::min(reach[0], x), std::max(reach[1], x)};
        }
        for (int side = 0; side < 2 && reach[0] <= reach[1]; ++side) edges[side].points.emplace_back(reach[side], y);
    }
    for (const Polyline& edge : edges) result.outlines.emplace_back(Polyline{edge.points, {kLumenColour, 0.7, 1}});
    drawLumenPlot(profile, *frame, size, result.outlines);

    const Stenosis& stenosis = profile.stenosis;
    const auto mark = [&](std::size_t index, const Colour& colour, const std::string& text, double above) {
        const LumenSection& section = profile.sections[index];
        const Vec2 middle = frame->positionOf(section.alongMm);
        const double clear = section.widthsMm()[1] / 2 / frame->pixelMm() + 8;
        const Vec2 end(std::max(middle.x - clear - 14, 10.0), middle.y);
        result.outlines.emplace_back(Polyline{{end, {middle.x - clear, middle.y}}, {colour, 1, 1.5, false, true}});
        result.outlines.emplace_back(
            Polyline{{{middle.x + clear, middle.y}, {size.x - 34, middle.y}}, {colour, 0.8, 1, true}});
        result.outlines.emplace_back(Label{
            .text = text, .position = end - Vec2(8, 0), .anchor = {1, above}, .colour = colour, .hasPlate = true});
        return end;
    };
    for (std::size_t end = 0; end < 2; ++end) {
        const auto move = [frame, end, id = curveOf(scene, view).id](Scene& s, const Vec2& position) {
            const PatientPoint point =
                frame->curve().at(std::clamp(frame->alongMmAt(position.y), 0.0, frame->curve().lengthMm())).point;
            changeLumen(s, id, [&](LumenEdits& lumen) { lumen.references[end] = point; });
        };
        const std::size_t index = stenosis.references[end];
        const Vec2 position =
            mark(index, kAnnotationColour, fmt::format("Ref. {:.1f} mm", profile.sections[index].diameterMm()),
                 index < stenosis.narrowest ? 1.2 : -0.2);
        result.handles.push_back({position, kAnnotationColour, {"Move the reference", move}});
    }
    mark(stenosis.narrowest, kNarrowestColour,
         fmt::format("{:.1f} mm, {:.0f}%", stenosis.leastMm, stenosis.percentByDiameter()), 0.5);
    return result;
}

}  // namespace

ClipHandles lumenHandlesOf(const Scene& scene, ViewportId view, const Vec2& size) {
    if (!scene.viewport(view).belongsToCurve() || !scene.display.showsAnnotations) return {};
    const LumenProfilePtr profile = lumenProfileOf(scene, curveOf(scene, view), Wait::No);
    if (!profile) return {};
    const bool isCurved = scene.viewport(view).isCurved();
    if (!profile->sections.empty()) return (isCurved ? lumenAlongCurve : lumenInSection)(scene, view, size, *profile);
    if (!isCurved) return {};
    return {{Label{.text = "The centreline lies outside any bright lumen",
                   .position = size / 2.0,
                   .anchor = Vec2(0.5),
                   .colour = kNarrowestColour,
                   .maxWidth = size.x - 8,
                   .hasPlate = true}},
            {}};
}

}  // namespace trivox
