#include "io/dicom/windows.h"

#include <bit>

#include "core/text.h"
#include "io/dicom/charset.h"
#include "io/dicom/graphics.h"
#include "scene/model/screen.h"

namespace trivox::dicom {
namespace {

constexpr std::size_t kMostWindows = 16;

/// Tables often declare more bits than they use, and would come out nearly black.
double whiteOf(const LookupTable& table) {
    const unsigned highest = std::ranges::max(table.outputs);
    const int used = std::max<int>(std::bit_width(highest), 8);
    const bool isNarrow = used < table.bits - 1 || (used < table.bits && highest > 0.95 * std::exp2(used));
    return std::exp2(isNarrow ? used : table.bits) - 1;
}

}  // namespace

std::vector<StoredWindow> windowsOf(const FunctionalGroups& groups, const PixelValues& values, File& file) {
    std::vector<StoredWindow> windows;
    if (file.format.isColour() || !values.valueFromModality) return windows;
    const std::string characterSet = groups.top.text(DCM_SpecificCharacterSet);
    const bool isInputSigned =
        !file.format.hasModalityLut &&
        (file.format.isSigned || values.valueFromModality->storedOf(values.rescale.intercept) < 0);
    for (const Attributes& item :
         groups.holding(DCM_FrameVOILUTSequence, DCM_VOILUTSequence).items(DCM_VOILUTSequence)) {
        if (!item.has(DCM_LUTData) || windows.size() == kMostWindows) continue;
        const auto table = LookupTable::of(item, DCM_LUTDescriptor, item.bytes(DCM_LUTData), isInputSigned);
        if (!table || table->outputs.size() < 2) {
            noteUnapplied(file, "VOI LUT");
            continue;
        }
        const auto steps = static_cast<double>(table->outputs.size() - 1);
        auto curve = std::make_shared<GreyCurve>(1, [&, white = whiteOf(*table)](double x) {
            return table->at(table->firstInput + 0.5 + x * steps) / white;
        });
        windows.push_back({Window::between(table->firstInput, table->firstInput + steps),
                           decodeText(item.text(DCM_LUTExplanation), characterSet), curve});
    }

    const Attributes voi = groups.holding(DCM_FrameVOILUTSequence, DCM_WindowWidth);
    const std::vector<double> widths = voi.numbers(DCM_WindowWidth);
    const std::vector<double> levels = voi.numbers(DCM_WindowCenter);
    const std::string explanations = decodeText(voi.text(DCM_WindowCenterWidthExplanation), characterSet);
    const std::vector<std::string_view> names = split(explanations, '\\');
    const std::string function = voi.text(DCM_VOILUTFunction);
    for (std::size_t index = 0; index < std::min({widths.size(), levels.size(), kMostWindows}); ++index) {
        if (widths[index] < 0) noteUnapplied(file, "window of negative width");
        if (widths[index] <= 0 || widths[index] > 1e15 || std::abs(levels[index]) > 1e15) continue;
        StoredWindow stored{{widths[index], levels[index]},
                            std::string(index < names.size() ? trimmed(names[index]) : "")};
        if (function == "SIGMOID") {
            stored.curve = GreyCurve::sigmoid();
        } else if (function != "LINEAR_EXACT" && widths[index] >= 1) {
            // PS3.3 C.11.2.1.2.1. A width of 1 is a threshold.
            stored.ramp = {std::max(widths[index] - 1, 1e-3), levels[index] - 0.5};
        }
        windows.push_back(stored);
    }
    const auto [slope, intercept] = *values.valueFromModality;
    for (StoredWindow& stored : windows) {
        stored.window = stored.window.remapped(slope, intercept);
        if (stored.ramp) stored.ramp = stored.ramp->remapped(slope, intercept);
    }
    return windows;
}

}  // namespace trivox::dicom
