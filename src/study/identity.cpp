#include "study/identity.h"

#include <algorithm>

#include "core/text.h"

namespace trivox {
namespace {

bool disagree(std::string_view a, std::string_view b) {
    return !a.empty() && !b.empty() && a != b;
}

/// A name may be spelt in letters, in ideographs and by its sound. Only spellings that both give are compared.
bool namesDisagree(std::string_view a, std::string_view b) {
    const std::vector<std::string_view> own = split(a, '=');
    const std::vector<std::string_view> other = split(b, '=');
    bool hasCommonSpelling = false;
    for (std::size_t index = 0; index < std::min(own.size(), other.size()); ++index) {
        if (disagree(own[index], other[index])) return true;
        hasCommonSpelling = hasCommonSpelling || (!own[index].empty() && !other[index].empty());
    }
    return !hasCommonSpelling && disagree(a, b);
}

}  // namespace

Identity comparable(Identity identity) {
    std::string name;
    for (const std::string_view spelling : split(identity.patientName, '='))
        name += caseFolded(spelling.substr(0, spelling.find_last_not_of("^ ") + 1)) + "=";
    identity.patientName = name.substr(0, name.find_last_not_of('=') + 1);
    for (const auto field : {&Identity::patientId, &Identity::issuer, &Identity::sex})
        identity.*field = caseFolded(trimmed(identity.*field));
    // Scanners write O where nobody entered a sex.
    if (identity.sex == "o") identity.sex.clear();
    return identity;
}

PatientMatch matchPatients(const Identity& a, const Identity& b) {
    const auto fieldsOf = [](const Identity& own) {
        return std::tie(own.patientId, own.issuer, own.patientName, own.birthDate, own.sex);
    };
    if (fieldsOf(a) != fieldsOf(b)) {
        const Identity own = comparable(a);
        const Identity other = comparable(b);
        if (disagree(own.patientId, other.patientId) || disagree(own.issuer, other.issuer) ||
            disagree(own.birthDate, other.birthDate) || disagree(own.sex, other.sex) ||
            namesDisagree(own.patientName, other.patientName))
            return PatientMatch::Different;
    }
    return a.patientId.empty() || b.patientId.empty() ? PatientMatch::Unknown : PatientMatch::Same;
}

bool addWhatIsMissing(Identity& known, const Identity& more) {
    bool hasAdded = false;
    for (const auto field : {&Identity::patientName, &Identity::birthDate, &Identity::sex, &Identity::issuer}) {
        const bool isOpen = (known.*field).empty() || (field == &Identity::sex && known.sex == "O");
        if (!isOpen || (more.*field).empty() || known.*field == more.*field) continue;
        known.*field = more.*field;
        hasAdded = true;
    }
    return hasAdded;
}

std::optional<std::chrono::sys_days> dayOf(const std::string& date) {
    const auto parts = parseNumbers(date, '-');
    if (!parts || parts->size() != 3 || date.size() != 10) return std::nullopt;
    const auto part = [&](int index) { return static_cast<int>(std::min((*parts)[index], 9999.0)); };
    const std::chrono::year_month_day day = std::chrono::year(part(0)) / part(1) / part(2);
    return day.ok() ? std::optional(std::chrono::sys_days(day)) : std::nullopt;
}

}  // namespace trivox
