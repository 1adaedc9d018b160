#pragma once

#include <vector>

#include "render/overlay.h"
#include "scene/model/scene.h"
#include "study/catalogue.h"

namespace trivox::views {

/// What the series list shows of a catalogue, from the top down.
struct SeriesRow {
    static constexpr int kThumbnailSide = 64;

    enum class Kind { KeyImages, KeyImage, Patient, Study, Series, Object, Summary };

    Kind kind = Kind::Series;
    DisplaySetPtr displaySet = {};  ///< Of a patient or a study, any of theirs.
    std::string text = {};          ///< A key image's label, an object's problem, or the summary.
    std::size_t number = 0;         ///< Of a key image; in the summary, how many files are unreadable.
    int top = 0;

    static std::vector<SeriesRow> allOf(const Catalogue& catalogue, const std::vector<KeyImage>& keyImages);

    int height() const;
    /// Without the thumbnail, from the row's top left corner.
    Overlay drawing(double width, bool showsIdentity) const;
};

Overlay listTitleOf(const std::string& text, double width);

}  // namespace trivox::views
