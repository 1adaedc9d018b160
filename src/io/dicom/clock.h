#pragma once

#include <optional>
#include <string>

#include "io/dicom/functional_groups.h"

namespace trivox::dicom {

inline constexpr double kDayS = 86400;

/// HHMMSS.FFFFFF, of which the end may be missing; old files have colons.
std::optional<double> secondsOfDay(std::string time);

/// Reads a file's dates and times as moments: seconds since 1970 on the scanner's own clock.
class ScannerClock {
public:
    explicit ScannerClock(const Attributes& data);

    /// A DT value. One with a time zone is converted, if the file gives the scanner's (PS3.3 C.12.1.1.8).
    std::optional<double> moment(const std::string& dateTime) const;
    bool canConvert(const std::string& dateTime) const;
    /// Without a date of its own it takes the series', or the day after.
    std::optional<double> moment(const DcmTagKey& date, const DcmTagKey& time) const;
    std::optional<double> seriesStart() const { return seriesAt_; }
    std::optional<double> acquisitionStart(const FunctionalGroups& groups) const;

private:
    Attributes data_;
    std::optional<double> offsetS_;
    double seriesDayAt_ = 0;
    std::optional<double> seriesAt_;
};

}  // namespace trivox::dicom
