#include "io/dicom/acquisition.h"

#include <dcmtk/dcmdata/dcdeftag.h>
#include <fmt/core.h>

#include <numeric>

#include "core/text.h"
#include "io/dicom/charset.h"
#include "io/dicom/clock.h"

namespace trivox::dicom {
namespace {

std::string clockTextOf(const std::string& time) {
    const auto seconds = secondsOfDay(time);
    if (!seconds) return "";
    const auto whole = static_cast<int>(*seconds);
    return fmt::format("{:02}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

std::string ageTextOf(const std::string& age) {
    const auto count = age.size() == 4 ? parseNumber(age.substr(0, 3)) : std::nullopt;
    return count && std::string_view("DWMY").find(age[3]) != std::string::npos ? fmt::format("{} {}", *count, age[3])
                                                                               : "";
}

}  // namespace

Acquisition acquisitionOf(const FunctionalGroups& groups) {
    const Attributes& data = groups.top;
    const std::string characterSet = data.text(DCM_SpecificCharacterSet);
    const auto text = [&](const DcmTagKey& tag) { return decodeText(data.text(tag), characterSet); };
    Acquisition scan;
    scan.accession = text(DCM_AccessionNumber);
    scan.age = ageTextOf(data.text(DCM_PatientAge));
    scan.studyTime = clockTextOf(data.text(DCM_StudyTime));
    scan.time = clockTextOf(data.text(data.has(DCM_SeriesTime) ? DCM_SeriesTime : DCM_AcquisitionTime));
    scan.bodyPart = text(DCM_BodyPartExamined);
    if (scan.bodyPart.empty()) {
        const Attributes region =
            groups.holding(DCM_FrameAnatomySequence, DCM_AnatomicRegionSequence).firstItem(DCM_AnatomicRegionSequence);
        scan.bodyPart = decodeText(region.text(DCM_CodeMeaning), characterSet);
    }
    scan.protocolName = text(DCM_ProtocolName);
    scan.imageType = text(DCM_ImageType);
    const std::string agent = lowerCase(data.text(DCM_ContrastBolusAgent));
    scan.hasContrastAgent = agent.empty() ? data.firstItem(DCM_ContrastBolusAgentSequence).has(DCM_CodeValue)
                                          : agent != "none" && agent != "no" && agent != "n";
    scan.isForProcessing = data.text(DCM_PresentationIntentType) == "FOR PROCESSING";
    scan.kvp = groups.number(DCM_CTXRayDetailsSequence, DCM_KVP);
    scan.kernel = printable(groups.text(DCM_CTReconstructionSequence, DCM_ConvolutionKernel));
    if (data.text(DCM_Modality) != "MR") return scan;

    scan.scanningSequence = data.text(DCM_EchoPulseSequence) == "GRADIENT" ? "GR" : text(DCM_ScanningSequence);
    scan.statedContrast = text(DCM_AcquisitionContrast);
    scan.isAngiographic = data.text(DCM_AngioFlag) == "Y" || data.text(DCM_TimeOfFlightContrast) == "YES";
    scan.repetitionMs = groups.number(DCM_MRTimingAndRelatedParametersSequence, DCM_RepetitionTime);
    scan.flipDegrees = groups.number(DCM_MRTimingAndRelatedParametersSequence, DCM_FlipAngle);
    scan.echoMs = groups.number(DCM_MREchoSequence, DCM_EffectiveEchoTime);
    if (!scan.echoMs) scan.echoMs = data.number(DCM_EchoTime);
    scan.inversionMs = groups.number(DCM_MRModifierSequence, DCM_InversionTimes);
    if (!scan.inversionMs) scan.inversionMs = data.number(DCM_InversionTime);
    return scan;
}

std::optional<double> frameRateOf(const Attributes& data) {
    double frameMs = data.number(DCM_FrameTime).value_or(0);
    // Its first entry is 0.
    if (const std::vector<double> gapsMs = data.numbers(DCM_FrameTimeVector); frameMs <= 1 && gapsMs.size() > 1)
        frameMs = std::reduce(gapsMs.begin() + 1, gapsMs.end()) / static_cast<double>(gapsMs.size() - 1);
    if (frameMs > 1) return 1000 / frameMs;
    for (const DcmTagKey& tag : {DCM_CineRate, DCM_RecommendedDisplayFrameRate}) {
        if (data.number(tag) > 0) return data.number(tag);
    }
    return std::nullopt;
}

}  // namespace trivox::dicom
