#include "io/dicom/frame_keys.h"

#include <zlib.h>

#include <algorithm>
#include <map>
#include <numeric>

#include "core/text.h"
#include "io/dicom/diffusion.h"
#include "scene/model/screen.h"

namespace trivox::dicom {
namespace {

constexpr std::array kComponentNames{"magnitude", "real", "imaginary", "phase or map"};
constexpr std::array kDixonNames{"water", "fat", "in phase", "opposed phase"};

/// Equal texts give equal numbers.
double numberFor(const std::string& text) {
    return text.empty()
               ? 0
               : 1.0 + static_cast<double>(crc32_z(0, reinterpret_cast<const Bytef*>(text.data()), text.size()));
}

/// The first of the values of an image type that has a meaning in `terms`.
std::optional<double> termIn(const std::string& imageType, const std::map<std::string_view, double>& terms) {
    for (const std::string_view value : split(imageType, '\\')) {
        if (const auto found = terms.find(trimmed(value)); found != terms.end()) return found->second;
    }
    return std::nullopt;
}

std::string frameTypeOf(const FunctionalGroups& groups) {
    for (const DcmTagKey& macro : {DCM_MRImageFrameTypeSequence, DCM_CTImageFrameTypeSequence, DCM_PETFrameTypeSequence,
                                   DCM_ParametricMapFrameTypeSequence, DCM_XRay3DFrameTypeSequence}) {
        if (std::string type = groups.text(macro, DCM_FrameType); !type.empty()) return type;
    }
    return groups.top.text(DCM_ImageType);
}

void addMrContrast(const FunctionalGroups& groups, const std::string& type, FrameKeys& keys) {
    static const std::map<std::string_view, double> components{{"R", 1},         {"REAL", 1}, {"I", 2},
                                                               {"IMAGINARY", 2}, {"P", 3},    {"PHASE", 3}};
    static const std::map<std::string_view, double> dixonTypes{
        {"WATER", 0}, {"W", 0},         {"FAT", 1},          {"F", 1},  {"IN_PHASE", 2},
        {"IP", 2},    {"OPP_PHASE", 3}, {"OUT_OF_PHASE", 3}, {"OP", 3}, {"OUT_PHASE", 3}};
    const Attributes& top = groups.top;
    const std::string stated = groups.text(DCM_MRImageFrameTypeSequence, DCM_ComplexImageComponent);
    auto component = termIn(stated + "\\" + type, components);
    if (!component && !stated.empty() && type.find("MAP") != std::string::npos) component = 3;
    // GE counts magnitude, phase, real, imaginary.
    if (const auto ge = top.vendorNumbers({0x0043, 0x2F, "GEMS_PARM_01", "GE"}, EVR_SS); !component && !ge.empty())
        component = ge[0] == 1 ? 3 : (ge[0] == 2 || ge[0] == 3 ? ge[0] - 1 : 0);
    keys.set(Key::Component, component.value_or(0));
    keys.set(Key::Dixon, termIn(type, dixonTypes));

    const auto either = [&](const DcmTagKey& macro, const DcmTagKey& enhanced, const DcmTagKey& classic) {
        const auto value = groups.holding(macro, enhanced).number(enhanced);
        return value ? value : top.number(classic);
    };
    const auto positive = [](const std::optional<double>& value) { return value > 0 ? value : std::nullopt; };
    keys.set(Key::EchoMs, either(DCM_MREchoSequence, DCM_EffectiveEchoTime, DCM_EchoTime));
    keys.set(Key::InversionMs, positive(either(DCM_MRModifierSequence, DCM_InversionTimes, DCM_InversionTime)));
    keys.set(Key::EchoNumber, top.number(DCM_EchoNumbers));
    keys.set(Key::FlipAngle, groups.number(DCM_MRTimingAndRelatedParametersSequence, DCM_FlipAngle));

    const Diffusion diffusion = diffusionOf(groups);
    keys.set(Key::BValue, diffusion.bValue);
    keys.gradientDirection = diffusion.direction;
    const Vec3 hundredths = glm::round(diffusion.direction.value_or(Vec3(0)) * 100.0);
    keys.set(Key::Direction, glm::dot(hundredths, Vec3(1e6, 1e3, 1)) + diffusion.gradientNumber * 1e9);
}

/// Reconstructions of one acquisition. Those named after a phase or an energy go by that number.
double reconstructionOf(const FunctionalGroups& groups) {
    const std::string description = groups.top.text(DCM_SeriesDescription);
    double numbers = 0;
    bool isInNumber = false;
    for (const char letter : description) {
        const bool isDigit = letter >= '0' && letter <= '9';
        if (isDigit) numbers = (isInNumber ? 10 * numbers : 0) + (letter - '0');
        isInNumber = isDigit;
    }
    return std::fmod(numbers, 1e5) * 1e10 +
           numberFor(description + groups.text(DCM_CTReconstructionSequence, DCM_ConvolutionKernel));
}

}  // namespace

FrameKeyReader::FrameKeyReader(const Attributes& data)
    : clock_(data), isMr_(data.text(DCM_Modality) == "MR" || data.has(DCM_EchoTime)) {
    const std::vector<Attributes> dimensions = data.items(DCM_DimensionIndexSequence);
    for (std::size_t index = 0; index < dimensions.size(); ++index) {
        const auto pointsTo = [&](const DcmTagKey& tag) {
            return dimensions[index].pointer(DCM_DimensionIndexPointer) == tag;
        };
        if (std::ranges::none_of(
                std::array{DCM_StackID, DCM_InStackPositionNumber, DCM_ImagePositionPatient, DCM_PlanePositionSequence,
                           DCM_ImageOrientationPatient, DCM_PlaneOrientationSequence, DCM_ImagePositionVolume,
                           DCM_PlanePositionVolumeSequence, DCM_SliceLocation},
                pointsTo))
            dimensions_.push_back(index);
    }
    for (const DcmTagKey& tag : {DCM_EnergyWindowVector, DCM_DetectorVector, DCM_PhaseVector, DCM_RotationVector,
                                 DCM_RRIntervalVector, DCM_TimeSlotVector, DCM_TimeSliceVector}) {
        if (data.has(tag)) nuclearVectors_.push_back(data.numbers(tag));
    }
    clipTimesMs_ = data.numbers(DCM_FrameTimeVector);
    std::partial_sum(clipTimesMs_.begin(), clipTimesMs_.end(), clipTimesMs_.begin());
}

void FrameKeyReader::addDimensions(const FunctionalGroups& groups, int frame, FrameKeys& keys) const {
    std::vector<double> indices;
    const std::vector<double> stated = groups.numbers(DCM_FrameContentSequence, DCM_DimensionIndexValues);
    for (const std::size_t dimension : dimensions_) {
        if (dimension < stated.size()) indices.push_back(stated[dimension]);
    }
    for (const std::vector<double>& vector : nuclearVectors_) {
        if (frame < std::ssize(vector)) indices.push_back(vector[frame]);
    }
    // Any beyond the third share its key.
    for (std::size_t index = 0; index < indices.size(); ++index) {
        const auto key = static_cast<Key>(std::min<std::size_t>(index, 2));
        keys.set(key, keys.known(key).value_or(0) * 1000 + indices[index]);
    }
}

void FrameKeyReader::addTimes(const FunctionalGroups& groups, int frame, FrameKeys& keys) const {
    const Attributes& top = groups.top;
    const auto firstOf = [](std::initializer_list<std::optional<double>> values) {
        const auto* found = std::ranges::find_if(values, [](const auto& value) { return value.has_value(); });
        return found == values.end() ? std::nullopt : *found;
    };
    const auto seconds = [](const std::optional<double>& ms) { return ms ? std::optional(*ms / 1000) : std::nullopt; };
    keys.set(Key::TimePoint, firstOf({groups.number(DCM_FrameContentSequence, DCM_TemporalPositionIndex),
                                      top.number(DCM_TemporalPositionIdentifier)}));
    keys.set(Key::PhasePercent,
             firstOf({groups.number(DCM_CardiacSynchronizationSequence, DCM_NominalPercentageOfCardiacPhase),
                      groups.number(DCM_RespiratorySynchronizationSequence, DCM_NominalPercentageOfRespiratoryPhase)}));
    keys.set(Key::TriggerMs,
             firstOf({groups.number(DCM_CardiacSynchronizationSequence, DCM_NominalCardiacTriggerDelayTime),
                      top.number(DCM_TriggerTime)}));
    std::optional<double> clipMs = top.number(DCM_FrameTime);
    if (clipMs) *clipMs *= frame;
    if (frame < std::ssize(clipTimesMs_)) clipMs = clipTimesMs_[frame];
    keys.set(Key::ReferenceS, firstOf({groups.number(DCM_TemporalPositionSequence, DCM_TemporalPositionTimeOffset),
                                       seconds(top.number(DCM_FrameReferenceTime)), seconds(clipMs)}));
    keys.set(Key::AcquiredAt, clock_.acquisitionStart(groups));
    keys.set(Key::ContentAt, firstOf({clock_.moment(groups.text(DCM_FrameContentSequence, DCM_FrameReferenceDateTime)),
                                      clock_.moment(DCM_ContentDate, DCM_ContentTime)}));
    keys.durationS = seconds(firstOf({groups.number(DCM_FrameContentSequence, DCM_FrameAcquisitionDuration),
                                      top.number(DCM_ActualFrameDuration)}))
                         .value_or(0);
}

FrameKeys FrameKeyReader::keysOf(const FunctionalGroups& groups, int frame, const std::string& units) const {
    FrameKeys keys;
    const std::string type = frameTypeOf(groups);
    addDimensions(groups, frame, keys);
    keys.set(Key::Derived, type.starts_with("DERIVED") ? 1 : 0);
    if (isMr_) addMrContrast(groups, type, keys);
    addTimes(groups, frame, keys);
    keys.set(Key::Units, numberFor(units));
    keys.set(Key::Variant, numberFor(type + groups.text(DCM_ImageDataTypeSequence, DCM_DataType)));
    keys.set(Key::Reconstruction, reconstructionOf(groups));
    const std::string stack = groups.text(DCM_FrameContentSequence, DCM_StackID);
    keys.set(Key::StackId, parseNumber(stack).value_or(numberFor(stack)));
    const auto acquisition = groups.number(DCM_FrameContentSequence, DCM_FrameAcquisitionNumber);
    keys.set(Key::Acquisition, acquisition ? acquisition : groups.top.number(DCM_AcquisitionNumber));
    keys.set(Key::Instance, groups.top.number(DCM_InstanceNumber));
    keys.set(Key::FrameInFile, frame);
    return keys;
}

std::vector<FrameValues> frameValuesOf(const std::vector<FrameKeys>& frames) {
    std::vector<FrameValues> all;
    for (const FrameKeys& keys : frames) {
        const auto nameOf = [&](Key key, const auto& names) {
            return keys.known(key) ? names.at(static_cast<std::size_t>(keys[key])) : "";
        };
        all.push_back({std::nullopt, keys.known(Key::BValue), keys.known(Key::EchoMs), keys.known(Key::InversionMs),
                       keys.known(Key::PhasePercent), keys.gradientDirection, nameOf(Key::Component, kComponentNames),
                       nameOf(Key::Dixon, kDixonNames)});
    }
    // By the first clock that runs between the frames. Delays stand as they are, and moments count from the earliest.
    for (const Key key : {Key::TriggerMs, Key::ReferenceS, Key::AcquiredAt, Key::ContentAt}) {
        const auto [first, last] = std::ranges::minmax(frames, {}, [&](const FrameKeys& keys) { return keys[key]; });
        if (!first.known(key) || first[key] == last[key]) continue;
        for (std::size_t frame = 0; frame < frames.size(); ++frame) {
            const double value = frames[frame][key] - (key > Key::ReferenceS ? first[key] : 0);
            all[frame].timeS = std::round(value * (key == Key::TriggerMs ? 1e3 : 1e6)) / 1e6;
        }
        break;
    }
    return all;
}

}  // namespace trivox::dicom
