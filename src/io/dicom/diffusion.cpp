#include "io/dicom/diffusion.h"

#include "core/text.h"
#include "io/dicom/mosaic.h"

namespace trivox::dicom {
namespace {

/// Fills in what is still unknown.
void offer(Diffusion& diffusion, const std::vector<double>& bValues, const std::vector<double>& direction = {}) {
    if (!diffusion.bValue && !bValues.empty() && bValues[0] >= 0) diffusion.bValue = bValues[0];
    if (!diffusion.direction && direction.size() == 3)
        diffusion.direction = Vec3(direction[0], direction[1], direction[2]);
}

/// The digits that follow `mark`.
std::vector<double> numberAfter(const std::string& text, std::string_view mark) {
    const std::size_t at = text.find(mark);
    if (at == std::string::npos) return {};
    const std::string rest = text.substr(at + mark.size());
    return parseNumbers(rest.substr(0, rest.find_first_not_of("0123456789")), ',').value_or(std::vector<double>{});
}

/// Three attributes in a row.
std::vector<double> vendorVector(const Attributes& data, VendorTag tag, DcmEVR type) {
    std::vector<double> vector;
    for (int axis = 0; axis < 3; ++axis, ++tag.offset) {
        const std::vector<double> values = data.vendorNumbers(tag, type);
        if (values.empty()) return {};
        vector.push_back(values[0]);
    }
    return vector;
}

void offerSiemens(const Attributes& data, Diffusion& diffusion) {
    offer(diffusion, data.vendorNumbers({0x0019, 0x0C, "SIEMENS MR HEADER", "SIEMENS"}, EVR_IS),
          data.vendorNumbers({0x0019, 0x0E, "SIEMENS MR HEADER", "SIEMENS"}, EVR_FD));
    if (diffusion.bValue && (diffusion.direction || diffusion.bValue == 0)) return;
    auto csa = parseCsaHeader(data.bytes(data.vendorTag({0x0029, 0x10, "SIEMENS CSA HEADER", "SIEMENS"})));
    const auto numbersOf = [&](const char* name) {
        std::vector<double> numbers;
        for (const std::string& item : csa[name]) {
            if (const auto number = parseNumber(item)) numbers.push_back(*number);
        }
        return numbers;
    };
    offer(diffusion, numbersOf("B_value"), numbersOf("DiffusionGradientDirection"));
    // It outlives anonymisers: *ep_b800t.
    for (const char* mark : {"ep_b", "re_b"}) offer(diffusion, numberAfter(data.text(DCM_SequenceName), mark));
}

void offerGe(const Attributes& data, Diffusion& diffusion) {
    std::vector<double> bValues = data.vendorNumbers({0x0043, 0x39, "GEMS_PARM_01", "GE"}, EVR_IS);
    // Some releases add 10⁹. Every sequence has the attribute, so 0 counts only in an echo-planar one.
    if (!bValues.empty()) bValues[0] = std::fmod(bValues[0], 100'000);
    if (bValues.empty() || (bValues[0] == 0 && data.has(DCM_ScanningSequence) &&
                            data.text(DCM_ScanningSequence).find("EP") == std::string::npos))
        return;
    offer(diffusion, bValues, vendorVector(data, {0x0019, 0xBB, "GEMS_ACQU_01", "GE"}, EVR_DS));
}

}  // namespace

Diffusion diffusionOf(const FunctionalGroups& groups) {
    const Attributes& top = groups.top;
    Diffusion diffusion;
    offer(diffusion, groups.numbers(DCM_MRDiffusionSequence, DCM_DiffusionBValue),
          groups.holding(DCM_MRDiffusionSequence, DCM_DiffusionGradientDirectionSequence)
              .firstItem(DCM_DiffusionGradientDirectionSequence)
              .numbers(DCM_DiffusionGradientOrientation));
    offer(diffusion, {}, top.numbers(DCM_DiffusionGradientOrientation));
    if (groups.own.exists()) return diffusion;

    offerSiemens(top, diffusion);
    offerGe(top, diffusion);
    offer(diffusion, top.vendorNumbers({0x2001, 0x03, "Philips Imaging DD 001", "Philips"}, EVR_FL),
          vendorVector(top, {0x2005, 0xB0, "Philips MR Imaging DD 001", "Philips"}, EVR_FL));
    offer(diffusion, top.vendorNumbers({0x0065, 0x09, kUihCreator, "UIH"}, EVR_FD),
          top.vendorNumbers({0x0065, 0x37, kUihCreator, "UIH"}, EVR_FD));
    if (const std::string comments = top.text(DCM_ImageComments); comments.starts_with("b=")) {
        // Canon's: b=1500(0.445,0.000,0.895)
        const std::size_t open = std::min(comments.find('('), comments.size() - 1) + 1;
        offer(diffusion, numberAfter(comments, "b="),
              parseNumbers(comments.substr(open, comments.find(')') - open), ',').value_or(std::vector<double>{}));
    }
    const auto number = top.vendorNumbers({0x2005, 0x13, "Philips MR Imaging DD 005", ""}, EVR_IS);
    diffusion.gradientNumber = number.empty() ? 0 : number[0];
    return diffusion;
}

}  // namespace trivox::dicom
