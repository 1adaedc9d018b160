#pragma once

#include <array>
#include <string>
#include <string_view>

namespace trivox {

/// Makes a measurement or a segment the observation of a finding in its study.
struct FindingTag {
    enum class Role { Other, Target, NonTarget, NewLesion, LiverReference };
    static constexpr std::array<std::string_view, 5> kRoleNames{"other", "target", "non-target", "new",
                                                                "liver-reference"};
    static constexpr std::array kRoleLabels{"Other", "Target", "Non-target", "New lesion", "Liver reference"};

    enum class Status { Present, TooSmall, Absent, Progressed, NotEvaluable };
    static constexpr std::array<std::string_view, 5> kStatusNames{"present", "too-small", "absent", "progressed",
                                                                  "not-evaluable"};
    static constexpr std::array kStatusLabels{"Present", "Too small to measure", "No longer seen",
                                              "Unequivocal progression", "Not evaluable"};

    static constexpr std::size_t kMostNameBytes = 200;

    // All observations of a finding share these.
    std::string uid;
    std::string name;
    Role role = Role::Other;
    bool isNode = false;
    std::string organ = {};

    Status status = Status::Present;
    bool isProposed = false;  ///< It counts for nothing until the user confirms it.
    int earlierCount = 0;     ///< Of the observations before it, so that it is known when one is not open.

    bool operator==(const FindingTag&) const = default;
};

}  // namespace trivox
