#include "io/dicom/objects/state_greys.h"

#include <dcmtk/dcmdata/dcdeftag.h>

#include "io/dicom/windows.h"

namespace trivox::dicom {
namespace {

std::optional<LookupTable> tableIn(const Attributes& data, const DcmTagKey& sequence, bool isInputSigned) {
    const Attributes item = data.firstItem(sequence);
    return LookupTable::of(item, DCM_LUTDescriptor, item.bytes(DCM_LUTData), isInputSigned);
}

double greyThrough(const StoredWindow& voi, double input) {
    if (!voi.curve) return voi.ramp.value_or(voi.window).greyOf(input);
    const double share = Window{voi.window.width * voi.curve->span, voi.window.level}.greyOf(input);
    return voi.curve->greys[std::lround(share * (GreyCurve::kEntries - 1))];
}

/// The state's own step from stored numbers, as seen from the values that Trivox holds.
struct ModalityStep {
    Rescale line;  ///< To the output, or to the input of the table.
    std::optional<LookupTable> table;
    Window outputs;

    double outputOf(double value) const { return table ? table->at(line.valueOf(value) + 0.5) : line.valueOf(value); }
    Window valuesOf(const Window& window) const {
        return {window.width / std::abs(line.slope), line.storedOf(window.level)};
    }
};

ModalityStep modalityStepOf(const Attributes& state, const PixelFormat& format, const Rescale& valueFromStored) {
    const double lowest = format.isSigned ? -std::exp2(format.bitsStored - 1) : 0;
    const double slope = state.number(DCM_RescaleSlope).value_or(1);
    Rescale own{std::abs(slope) > 1e-30 ? slope : 1, state.number(DCM_RescaleIntercept).value_or(0)};
    ModalityStep step{{}, tableIn(state, DCM_ModalityLUTSequence, format.isSigned), {}};
    if (step.table) own = {};
    const auto [low, high] = std::minmax({own.valueOf(lowest), own.valueOf(lowest + std::exp2(format.bitsStored) - 1)});
    step.outputs = step.table ? Window::between(0, std::exp2(step.table->bits) - 1) : Window::between(low, high);
    // The image's own table is in its values already, and a state must repeat that one.
    if (format.hasModalityLut) return {{}, std::nullopt, step.outputs};
    step.line = {own.slope / valueFromStored.slope, own.valueOf(valueFromStored.storedOf(0))};
    return step;
}

}  // namespace

std::string readGreys(const Attributes& state, const Attributes& voi, const File& file, const PixelValues& values,
                      PresentedImage& image) {
    if (file.format.isColour()) return "";
    const bool hasOwnTable = state.has(DCM_ModalityLUTSequence);
    const ModalityStep modality = modalityStepOf(state, file.format, values.rescale);
    const bool isMappedByTable = values.ranges && (values.ranges->size() > 1 || !values.ranges->front().table.empty());
    if (isMappedByTable || (file.format.hasModalityLut && !hasOwnTable) ||
        (hasOwnTable && !file.format.hasModalityLut && !modality.table))
        return "the state's grey levels";

    File asInput;
    asInput.format.isSigned = modality.outputs.low() < 0;
    const std::vector<StoredWindow> stated = windowsOf({Attributes(), Attributes(), voi}, {}, asInput);
    const StoredWindow window = stated.empty() ? StoredWindow{modality.outputs} : stated[0];
    const auto presentation = tableIn(state, DCM_PresentationLUTSequence, false);
    image.isInverted = !presentation && state.text(DCM_PresentationLUTShape) == "INVERSE";

    if (!modality.table && !presentation && (modality.line.slope > 0 || !window.curve)) {
        image.voi = {modality.valuesOf(window.window), window.name, window.curve};
        if (window.ramp) image.voi->ramp = modality.valuesOf(*window.ramp);
        image.isInverted = image.isInverted != (modality.line.slope < 0);
    } else {
        const Window inputs =
            modality.table
                ? Window::between(modality.table->firstInput, modality.table->firstInput - 1.0 +
                                                                  static_cast<double>(modality.table->outputs.size()))
                : (window.curve ? Window{window.window.width * window.curve->span, window.window.level}
                                : window.ramp.value_or(window.window));
        const Window span = modality.valuesOf(inputs);
        const auto greyOf = [&](double share) {
            const double grey = greyThrough(window, modality.outputOf(span.low() + share * span.width));
            if (!presentation) return grey;
            return presentation->outputs[std::lround(std::min(grey, 1.0) *
                                                     static_cast<double>(presentation->outputs.size() - 1))] /
                   (std::exp2(presentation->bits) - 1);
        };
        image.voi = {span, window.name, std::make_shared<const GreyCurve>(1, greyOf)};
    }
    if (const auto& curve = image.voi->curve) {
        double travel = 0;
        for (std::size_t entry = 1; entry < curve->greys.size(); ++entry)
            travel += std::abs(curve->greys[entry] - curve->greys[entry - 1]);
        image.isScrambled = travel > 4;
    }
    if (state.has(DCM_PresentationLUTSequence) && !presentation) return "the state's presentation LUT";
    return asInput.displaySet.unapplied.empty() ? "" : "the state's " + asInput.displaySet.unapplied[0];
}

}  // namespace trivox::dicom
