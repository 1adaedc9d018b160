#pragma once

#include "scene/layout/viewports.h"

namespace trivox {

// Ways to fill the screen, round the active viewport. Those that lose their cells stay, hidden.

enum class Arrangement { FourViews, OneLarge, Slices, Single, Volumes, Compare, Curved };
inline constexpr std::array<std::string_view, 7> kArrangementNames{"grid",    "one-large", "slices", "single",
                                                                   "volumes", "compare",   "curved"};
inline constexpr std::array kFourViews{ViewportKind::Axial, ViewportKind::Coronal, ViewportKind::Sagittal,
                                       ViewportKind::Volume};

/// The axial, coronal, sagittal and 3D viewports that go with the active one; `kNoViewport` for those that it lacks.
std::array<ViewportId, 4> fourViewsOf(const Scene& scene);
/// The same, after adding those.
std::array<ViewportId, 4> completeFourViews(Scene& scene);

/// Whether the scene has what the arrangement is for.
bool canArrange(const Scene& scene, Arrangement arrangement);
void arrange(Scene& scene, Arrangement arrangement);
/// Wherever its dividers have been dragged to.
bool isArranged(const Scene& scene, Arrangement arrangement);

/// The viewports in sight keep their order. Further cells take hidden ones, and then stay empty.
void arrangeGrid(Scene& scene, int rows, int columns);
/// Makes the next viewport the active one. Where only one plane has a place, the next plane takes that.
void activateNext(Scene& scene);
/// Makes it the active one, and gives it a cell if it has none.
void reveal(Scene& scene, ViewportId view);

}  // namespace trivox
