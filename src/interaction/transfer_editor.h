#pragma once

#include "interaction/pointer.h"
#include "render/overlay.h"
#include "scene/document.h"

namespace trivox {

/// Edits the 3D view's transfer function over its histogram. It knows no toolkit.
///
/// Opacity runs upwards on a square-root scale, since the faint opacities that make tissue translucent would
/// otherwise all lie on the axis.
class TransferEditor {
public:
    explicit TransferEditor(Document& document) : document_(document) {}

    void resize(const Vec2& size) { size_ = size; }
    Overlay draw() const;
    /// Changes when the drawing does.
    using State = std::tuple<const Volume*, TransferFunction, Window, std::optional<std::size_t>, bool>;
    State state() const;

    /// The events' `view` and `viewSize` are not used.
    void press(const PointerEvent& event);
    void move(const PointerEvent& event);
    void release();
    void cancel();
    void zoom(const Vec2& position, int notches);

    /// Shows the whole curve; if it does so already, the whole histogram.
    void toggleFit();
    /// Refits when the series or the preset is another than at the last call.
    void follow();

    std::optional<std::size_t> selection() const;
    void selectNext(int direction);
    void changeSelected(const std::function<void(TransferPoint&)>& change);
    void removeSelected();
    /// `shift` is a fraction of the range in view.
    void shiftAndWiden(double shift, double factor);

    std::optional<std::size_t> pointAt(const Vec2& position) const;
    Vec2 positionOf(const TransferPoint& point) const;

    bool isLogarithmic = true;

private:
    const TransferFunction& function() const { return document_.scene().volumeLayer().volumeLook.function; }
    void edit(const std::string& label, const std::function<void(TransferFunction&)>& change);
    void beginPointDrag(const Vec2& position);
    Window curveRange() const;

    double plotWidth() const;
    double plotBottom() const;
    double valueAt(double x) const;
    double xOf(double value) const;
    double yOf(double opacity) const;
    void drawHistogram(Overlay& overlay) const;
    void drawAxes(Overlay& overlay) const;
    void drawCurve(Overlay& overlay) const;

    Document& document_;
    Vec2 size_{300, 160};
    Window range_;
    std::optional<std::size_t> selected_;
    std::function<void(const Vec2&)> drag_;
    std::weak_ptr<const Series> followedSeries_;
    std::string followedPreset_;
};

}  // namespace trivox
