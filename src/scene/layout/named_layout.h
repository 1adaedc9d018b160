#pragma once

#include "scene/layout/viewports.h"

namespace trivox {

/// Cells, and what kind of viewport each has, that the user can call up by name.
struct NamedLayout {
    struct Place {
        Rect rect;
        ViewportKind kind = ViewportKind::Stack;

        bool operator==(const Place&) const = default;
    };

    std::string name;
    std::vector<Place> places;
    std::array<Slab, 3> slabs = {};       ///< Of the MPR planes, by their kind.
    std::optional<RenderMode> mode = {};  ///< Of the 3D view.

    static NamedLayout of(const Scene& scene, const std::string& name);
    /// The cells of a screen, whose viewports' ids stand for their kinds.
    static std::vector<Place> placesOf(const Screen& kinds);
    /// Planes and 3D are those of the active viewport. Other places take the viewports of their kind in turn.
    void applyTo(Scene& scene) const;
    bool operator==(const NamedLayout&) const = default;
};

const std::vector<NamedLayout>& builtInLayouts();

}  // namespace trivox
