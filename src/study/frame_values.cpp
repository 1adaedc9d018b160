#include "study/frame_values.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/text.h"

namespace trivox {

std::vector<std::string> labelsOf(const std::vector<FrameValues>& frames) {
    std::vector<std::string> labels(frames.size());
    const auto add = [&](const auto& textOf) {
        if (std::ranges::all_of(frames, [&](const FrameValues& f) { return textOf(f) == textOf(frames[0]); })) return;
        for (std::size_t index = 0; index < frames.size(); ++index)
            labels[index] = joined({labels[index], textOf(frames[index])}, " ");
    };
    const auto areDistinct = [&] { return std::set(labels.begin(), labels.end()).size() == labels.size(); };
    add([](const FrameValues& frame) { return frame.component; });
    add([](const FrameValues& frame) { return frame.dixonType; });
    for (const FrameAxis& axis : kFrameAxes) {
        if (axis.value == &FrameValues::timeS) {
            add([](const FrameValues& frame) {
                const Vec3 g = frame.gradientDirection.value_or(Vec3(0));
                return g == Vec3(0) ? "" : fmt::format("({:.2f}, {:.2f}, {:.2f})", g.x, g.y, g.z);
            });
            // Whatever else differs was also acquired at different times.
            if (areDistinct()) break;
        }
        add([&](const FrameValues& frame) {
            return frame.*axis.value ? axis.prefix + formatNumber(*(frame.*axis.value), 3) + axis.unit : "";
        });
    }
    return labels;
}

}  // namespace trivox
