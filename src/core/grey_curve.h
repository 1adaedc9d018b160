#pragma once

#include <cmath>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/window.h"

namespace trivox {

/// A response other than a window's straight ramp. It is stretched over the window, and so follows it.
struct GreyCurve {
    static constexpr int kEntries = 4096;

    double span;  ///< In window widths, round the level.
    std::vector<float> greys;

    /// `greyOf` takes 0 at the low end of the span, and 1 at the high end.
    template <class Function>
    GreyCurve(double widths, const Function& greyOf) : span(widths), greys(kEntries) {
        for (int entry = 0; entry < kEntries; ++entry)
            greys[entry] = static_cast<float>(greyOf(entry / (kEntries - 1.0)));
    }

    /// PS3.3 C.11.2.1.3.1.
    static std::shared_ptr<const GreyCurve> sigmoid() {
        static const auto curve =
            std::make_shared<const GreyCurve>(4, [](double x) { return 1 / (1 + std::exp(-16 * (x - 0.5))); });
        return curve;
    }
};

/// A window that came with the file.
struct StoredWindow {
    Window window;
    std::string name = {};
    std::shared_ptr<const GreyCurve> curve = nullptr;
    /// From black to white, where DICOM's LINEAR function makes that one unit narrower than the stated window.
    std::optional<Window> ramp = {};
};

}  // namespace trivox
