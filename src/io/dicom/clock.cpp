#include "io/dicom/clock.h"

#include <chrono>

#include "core/text.h"

namespace trivox::dicom {
namespace {

std::optional<double> midnightOf(std::string date) {
    std::erase(date, '.');
    const double digits = parseNumber(date).value_or(-1);
    if (date.size() != 8 || digits < 0 || digits > 1e8) return std::nullopt;
    const auto number = static_cast<int>(digits);
    const std::chrono::year_month_day day = std::chrono::year(number / 10000) / (number / 100 % 100) / (number % 100);
    if (!day.ok()) return std::nullopt;
    return kDayS * static_cast<double>(std::chrono::sys_days(day).time_since_epoch().count());
}

/// Of the &ZZXX that ends a text.
std::optional<double> utcOffsetS(const std::string& text) {
    const std::size_t sign = text.find_first_of("+-");
    const auto seconds = sign == std::string::npos ? std::nullopt : secondsOfDay(text.substr(sign + 1));
    if (!seconds || *seconds > kDayS) return std::nullopt;
    return text[sign] == '-' ? -*seconds : *seconds;
}

}  // namespace

std::optional<double> secondsOfDay(std::string time) {
    std::erase(time, ':');
    if (time.size() < 2) return std::nullopt;
    time.resize(std::max<std::size_t>(time.size(), 6), '0');
    const auto hours = parseNumber(time.substr(0, 2));
    const auto minutes = parseNumber(time.substr(2, 2));
    const auto seconds = parseNumber(time.substr(4));
    if (!hours || !minutes || !seconds) return std::nullopt;
    return 3600 * *hours + 60 * *minutes + *seconds;
}

ScannerClock::ScannerClock(const Attributes& data)
    : data_(data), offsetS_(utcOffsetS(data.text(DCM_TimezoneOffsetFromUTC))) {
    // The scanner's own stamps give its zone away too.
    for (const DcmTagKey& tag : {DCM_AcquisitionDateTime, DCM_DecayCorrectionDateTime}) {
        if (!offsetS_) offsetS_ = utcOffsetS(data.text(tag));
    }
    seriesDayAt_ = midnightOf(data.text(data.has(DCM_SeriesDate) ? DCM_SeriesDate : DCM_StudyDate)).value_or(0);
    if (const auto seconds = secondsOfDay(data.text(DCM_SeriesTime))) seriesAt_ = seriesDayAt_ + *seconds;
}

bool ScannerClock::canConvert(const std::string& dateTime) const {
    return offsetS_ || !utcOffsetS(dateTime);
}

std::optional<double> ScannerClock::moment(const std::string& dateTime) const {
    if (dateTime.size() < 10) return std::nullopt;
    const auto day = midnightOf(dateTime.substr(0, 8));
    const auto seconds = secondsOfDay(dateTime.substr(8, dateTime.find_first_of("+-", 8) - 8));
    if (!day || !seconds) return std::nullopt;
    const auto ownOffsetS = utcOffsetS(dateTime);
    return *day + *seconds + (ownOffsetS && offsetS_ ? *offsetS_ - *ownOffsetS : 0);
}

std::optional<double> ScannerClock::moment(const DcmTagKey& date, const DcmTagKey& time) const {
    const auto seconds = secondsOfDay(data_.text(time));
    if (!seconds) return std::nullopt;
    if (const auto day = midnightOf(data_.text(date))) return *day + *seconds;
    const double at = seriesDayAt_ + *seconds;
    return seriesAt_ && at < *seriesAt_ - kDayS / 2 ? at + kDayS : at;
}

std::optional<double> ScannerClock::acquisitionStart(const FunctionalGroups& groups) const {
    if (const auto own = moment(groups.text(DCM_FrameContentSequence, DCM_FrameAcquisitionDateTime))) return own;
    if (const auto classic = moment(DCM_AcquisitionDate, DCM_AcquisitionTime)) return classic;
    return moment(data_.text(DCM_AcquisitionDateTime));
}

}  // namespace trivox::dicom
