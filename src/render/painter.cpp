#include "render/painter.h"

#include <pango/pangocairo.h>

#include <algorithm>
#include <array>
#include <memory>
#include <numbers>

#include "core/recent.h"

namespace trivox {
namespace {

using CairoSurface = std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)>;

CairoSurface surfaceOf(const Image& image) {
    // Cairo has no read-only surfaces; only drawInto draws into one.
    auto* bytes = reinterpret_cast<unsigned char*>(const_cast<std::uint32_t*>(image.pixels.data()));
    return {cairo_image_surface_create_for_data(bytes, CAIRO_FORMAT_RGB24, image.size.width, image.size.height,
                                                4 * image.size.width),
            cairo_surface_destroy};
}

void setColour(cairo_t* cairo, const Colour& colour, double opacity = 1) {
    cairo_set_source_rgba(cairo, colour.r, colour.g, colour.b, opacity);
}

void trace(cairo_t* cairo, const std::vector<Vec2>& points) {
    cairo_new_path(cairo);
    for (const Vec2& point : points) cairo_line_to(cairo, point.x, point.y);
}

void strokePath(cairo_t* cairo, const Stroke& stroke) {
    static constexpr std::array<double, 2> kDashes{5, 4};
    cairo_set_dash(cairo, kDashes.data(), stroke.isDashed ? kDashes.size() : 0, 0);
    if (stroke.hasShadow) {
        cairo_set_line_width(cairo, stroke.width + 1.6);
        setColour(cairo, Colour(0), 0.4 * stroke.opacity);
        cairo_stroke_preserve(cairo);
    }
    cairo_set_line_width(cairo, stroke.width);
    setColour(cairo, stroke.colour, stroke.opacity);
    cairo_stroke(cairo);
}

void paint(cairo_t* cairo, const Polyline& line) {
    trace(cairo, line.points);
    strokePath(cairo, line.stroke);
}

void paint(cairo_t* cairo, const Polygon& polygon) {
    trace(cairo, polygon.points);
    cairo_close_path(cairo);
    setColour(cairo, polygon.fill, polygon.fillOpacity);
    cairo_fill_preserve(cairo);
    strokePath(cairo, polygon.stroke);
}

void paint(cairo_t* cairo, const Picture& picture) {
    cairo_save(cairo);
    cairo_translate(cairo, picture.corner.x, picture.corner.y);
    paintImage(cairo, *picture.image, picture.size);
    cairo_restore(cairo);
}

void paint(cairo_t* cairo, const Dot& dot) {
    cairo_new_path(cairo);
    cairo_arc(cairo, dot.centre.x, dot.centre.y, dot.radius, 0, 2 * std::numbers::pi);
    setColour(cairo, dot.colour);
    cairo_fill_preserve(cairo);
    strokePath(cairo, {Colour(0), 0.8, 1.2});
}

/// A label with its halo, in the pixels of the device.
struct LabelPicture {
    static constexpr int kMargin = 4;

    CairoSurface surface;
    Vec2 textSize;
};

using TextLayout = std::unique_ptr<PangoLayout, void (*)(void*)>;

/// At 0 pixels per unit, letters keep their true widths, for paper.
TextLayout layoutOf(const Label& label, double pixelsPerUnit) {
    const std::unique_ptr<PangoContext, void (*)(void*)> context(
        pango_font_map_create_context(pango_cairo_font_map_get_default()), g_object_unref);
    const PangoMatrix matrix{pixelsPerUnit, 0, 0, pixelsPerUnit, 0, 0};
    if (pixelsPerUnit > 0) {
        pango_context_set_matrix(context.get(), &matrix);
    } else {
        cairo_font_options_t* options = cairo_font_options_create();
        cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
        cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
        cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
        pango_cairo_context_set_font_options(context.get(), options);
        cairo_font_options_destroy(options);
        pango_context_set_round_glyph_positions(context.get(), FALSE);
    }
    TextLayout layout(pango_layout_new(context.get()), g_object_unref);
    PangoFontDescription* font = pango_font_description_from_string(label.isBold ? "Sans Bold" : "Sans");
    pango_font_description_set_absolute_size(font, label.height * PANGO_SCALE);
    pango_layout_set_font_description(layout.get(), font);
    pango_font_description_free(font);
    // Right-to-left names would otherwise be pushed to the far end of `maxWidth`.
    pango_layout_set_auto_dir(layout.get(), FALSE);
    pango_layout_set_text(layout.get(), label.text.data(), static_cast<int>(label.text.size()));
    pango_layout_set_width(layout.get(), static_cast<int>(std::max(label.maxWidth, 1.0) * PANGO_SCALE));
    return layout;
}

LabelPicture pictureOf(const Label& label, double pixelsPerUnit) {
    const TextLayout layout = layoutOf(label, pixelsPerUnit);
    pango_layout_set_ellipsize(layout.get(), label.keepsEnd ? PANGO_ELLIPSIZE_MIDDLE : PANGO_ELLIPSIZE_END);
    glm::ivec2 size;
    pango_layout_get_pixel_size(layout.get(), &size.x, &size.y);

    const glm::ivec2 pixels =
        glm::min(glm::ceil(Vec2(size + 2 * LabelPicture::kMargin) * pixelsPerUnit), Vec2(kMaxPictureSide));
    CairoSurface surface(cairo_image_surface_create(CAIRO_FORMAT_ARGB32, pixels.x, pixels.y), cairo_surface_destroy);
    cairo_surface_set_device_scale(surface.get(), pixelsPerUnit, pixelsPerUnit);
    const std::unique_ptr<cairo_t, void (*)(cairo_t*)> cairo(cairo_create(surface.get()), cairo_destroy);
    const auto show = [&](const Vec2& offset) {
        cairo_move_to(cairo.get(), LabelPicture::kMargin + offset.x, LabelPicture::kMargin + offset.y);
        pango_cairo_show_layout(cairo.get(), layout.get());
    };
    const Colour halo(std::max({label.colour.r, label.colour.g, label.colour.b}) < 0.5 ? 1 : 0);
    if (label.hasPlate) {
        setColour(cairo.get(), halo, 0.6);
        cairo_rectangle(cairo.get(), LabelPicture::kMargin - 2, LabelPicture::kMargin, size.x + 4, size.y);
        cairo_fill(cairo.get());
    }
    setColour(cairo.get(), halo, 0.75);
    for (const Vec2& offset : {Vec2(1, 0), Vec2(-1, 0), Vec2(0, 1), Vec2(0, -1)}) show(offset);
    setColour(cairo.get(), label.colour);
    show({0, 0});
    return {std::move(surface), size};
}

/// Most labels are the same from one frame to the next, and setting them anew would take longer than the picture.
void paint(cairo_t* cairo, Label label) {
    Vec2 scale(1, 0);
    cairo_user_to_device_distance(cairo, &scale.x, &scale.y);
    Vec2 deviceScale(1);
    cairo_surface_get_device_scale(cairo_get_group_target(cairo), &deviceScale.x, &deviceScale.y);
    const double pixelsPerUnit = scale.x * deviceScale.x;
    // Each new size is a new font to find and load.
    label.height = std::round(2 * label.height) / 2;
    thread_local Recent<std::tuple<Colour, double, double, double, bool, bool, bool, std::string>, LabelPicture, 200>
        pictures;
    const LabelPicture& picture = pictures.of({label.colour, label.height, label.maxWidth, pixelsPerUnit, label.isBold,
                                               label.hasPlate, label.keepsEnd, label.text},
                                              [&] { return pictureOf(label, pixelsPerUnit); });
    const Vec2 corner =
        glm::round((label.position - label.anchor * picture.textSize - Vec2(LabelPicture::kMargin)) * pixelsPerUnit) /
        pixelsPerUnit;
    cairo_save(cairo);
    if (label.quarterTurns != 0) {
        const Vec2 pivot = glm::round(label.position * pixelsPerUnit) / pixelsPerUnit;
        cairo_translate(cairo, pivot.x, pivot.y);
        cairo_rotate(cairo, label.quarterTurns * std::numbers::pi / 2);
        cairo_translate(cairo, -pivot.x, -pivot.y);
    }
    cairo_set_source_surface(cairo, picture.surface.get(), corner.x, corner.y);
    cairo_paint(cairo);
    cairo_restore(cairo);
}

}  // namespace

void paintImage(cairo_t* cairo, const Image& image, const Vec2& size) {
    const CairoSurface surface = surfaceOf(image);
    cairo_save(cairo);
    cairo_scale(cairo, size.x / image.size.width, size.y / image.size.height);
    cairo_set_source_surface(cairo, surface.get(), 0, 0);
    cairo_pattern_set_filter(cairo_get_source(cairo), CAIRO_FILTER_BILINEAR);
    cairo_pattern_set_extend(cairo_get_source(cairo), CAIRO_EXTEND_PAD);
    cairo_rectangle(cairo, 0, 0, image.size.width, image.size.height);
    cairo_fill(cairo);
    cairo_restore(cairo);
}

void paintOverlay(cairo_t* cairo, const Overlay& overlay) {
    cairo_save(cairo);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    for (const OverlayItem& item : overlay) std::visit([&](const auto& shape) { paint(cairo, shape); }, item);
    cairo_restore(cairo);
}

void printOverlay(cairo_t* cairo, const Overlay& overlay) {
    for (const OverlayItem& item : overlay) {
        const auto* label = std::get_if<Label>(&item);
        if (label == nullptr) {
            paintOverlay(cairo, {item});
            continue;
        }
        const TextLayout layout = layoutOf(*label, 0);
        pango_layout_set_ellipsize(layout.get(), PANGO_ELLIPSIZE_END);
        glm::ivec2 size;
        pango_layout_get_size(layout.get(), &size.x, &size.y);
        const Vec2 corner = label->position - label->anchor * Vec2(size) / double{PANGO_SCALE};
        setColour(cairo, label->colour);
        cairo_move_to(cairo, corner.x, corner.y);
        pango_cairo_show_layout(cairo, layout.get());
    }
}

void drawInto(Image& image, const std::function<void(cairo_t*)>& draw) {
    const CairoSurface surface = surfaceOf(image);
    const std::unique_ptr<cairo_t, void (*)(cairo_t*)> cairo(cairo_create(surface.get()), cairo_destroy);
    draw(cairo.get());
    cairo_surface_flush(surface.get());
}

void burnIn(Image& image, const Overlay& overlay, double scale) {
    drawInto(image, [&](cairo_t* cairo) {
        cairo_scale(cairo, scale, scale);
        paintOverlay(cairo, overlay);
    });
}

std::vector<std::string> wrappedLinesOf(const Label& label) {
    // No letter is wider than this, and a long report has many thousands of short lines.
    if (label.height * static_cast<double>(label.text.size()) < label.maxWidth) return {label.text};
    const TextLayout layout = layoutOf(label, 0);
    pango_layout_set_wrap(layout.get(), PANGO_WRAP_WORD_CHAR);
    std::vector<std::string> lines;
    for (const GSList* item = pango_layout_get_lines_readonly(layout.get()); item != nullptr; item = item->next) {
        const auto* line = static_cast<const PangoLayoutLine*>(item->data);
        lines.push_back(label.text.substr(line->start_index, line->length));
    }
    return lines;
}

}  // namespace trivox
