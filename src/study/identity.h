#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace trivox {

/// What could identify a patient. It stays out of logs, and out of exports unless asked for.
struct Identity {
    std::string patientName;  ///< As in DICOM, with its ^ and =.
    std::string patientId;
    std::string birthDate;  ///< YYYY-MM-DD, like all dates here.
    std::string sex;
    std::string institution;
    std::string studyDate;
    std::string issuer = {};  ///< Of the ID.
};

enum class PatientMatch { Same, Unknown, Different };

/// The one rule for who is the same patient. They differ when ID, issuer, name, birth date or sex is given for both and
/// disagrees; otherwise they are the same if they have an ID.
PatientMatch matchPatients(const Identity& a, const Identity& b);

/// Without what archives differ in for one patient, such as letter case.
Identity comparable(Identity identity);
/// Fills in what `known` leaves open from another record of that patient. Returns whether there was anything.
bool addWhatIsMissing(Identity& known, const Identity& more);

/// Nothing unless it is a date.
std::optional<std::chrono::sys_days> dayOf(const std::string& date);

}  // namespace trivox
