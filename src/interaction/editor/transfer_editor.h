#pragma once

#include "analysis/gradients.h"
#include "core/recent.h"
#include "interaction/editor/parts.h"
#include "interaction/pointer.h"
#include "scene/model/document.h"

namespace trivox {

/// Edits what the 3D view's mode draws on, over the volume's histograms. It knows no toolkit.
class TransferEditor {
public:
    enum class Shape { Trapezoid, Tent, Box, Triangle, Isosurface };

    explicit TransferEditor(Document& document) : document_(document) {}

    void resize(const Vec2& size) { size_ = size; }
    /// Modes without a transfer function have the first page only.
    EditorPage page() const;
    void turnTo(EditorPage page);
    Plot plot() const;

    Overlay draw() const;
    /// Changes when the drawing does.
    using State = std::tuple<const Volume*, VolumeProperty, Plot, std::optional<Part>, std::optional<Highlight>, bool>;
    State state() const;

    /// The events' `view` and `viewSize` are not used.
    void press(const PointerEvent& event);
    /// Without a drag, the slices mark the voxels that the pointer stands over.
    void move(const PointerEvent& event);
    void release();
    void cancel();
    void leave();
    void zoom(const Vec2& position, int notches);

    /// Shows all that can be edited; if it does so already, the whole histogram.
    void toggleFit();
    /// Refits to another series, preset or mode, and selects a widget that something else has added.
    void follow();

    std::optional<Part> selection() const;
    std::optional<TransferPoint> selectedPoint() const;
    void selectNext(int direction);
    void changeSelected(const std::function<void(TransferPoint&)>& change);
    /// By keys: right raises the value, and up the opacity.
    void nudgeSelected(const Vec2& direction);
    /// To the right of what is selected.
    void addBesideSelected();
    void removeSelected();
    bool canAdd(Shape shape) const;
    /// In the middle of the range in view.
    void add(Shape shape);
    /// `shift` is a fraction of the range in view.
    void shiftAndWiden(double shift, double factor);

    std::optional<Grip> gripAt(const Vec2& position) const;

    bool isLogarithmic = true;

private:
    const Layer& layer() const { return document_.scene().volumeLayer(); }
    const VolumeProperty& presentation() const { return layer().volumeProperty; }
    const GradientSample& gradients() const;
    void edit(const std::string& label, const std::function<void(VolumeProperty&)>& change);
    void beginDrag(const Vec2& position);
    void addAt(const Vec2& position);
    void highlight(const std::optional<Highlight>& voxels);
    std::optional<Highlight> voxelsAt(const Vec2& position) const;
    Window fittingRange() const;
    std::string statistics() const;

    Document& document_;
    Vec2 size_{300, 160};
    EditorPage page_ = EditorPage::Values;
    Window range_;
    double gradientZoom_ = 1;
    std::optional<Part> selected_;
    std::function<void(const Vec2&)> drag_;

    std::weak_ptr<const DisplaySet> followedSeries_;
    std::tuple<std::string, RenderMode, ViewportId> followedProperty_;
    std::size_t followedWidgetCount_ = 0;
    mutable std::weak_ptr<const DisplaySet> sampledSeries_;
    mutable GradientSample gradients_;
    mutable Recent<std::pair<Plot, bool>, Overlay, 1> gradientLayers_;
};

}  // namespace trivox
