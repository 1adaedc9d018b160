#include <fmt/core.h>
#include <wx/choice.h>

#include "core/text.h"
#include "interaction/edits/registration_edits.h"
#include "interaction/text/study_text.h"
#include "scene/layout/comparison.h"
#include "scene/model/registrations.h"
#include "views/panels/panels.h"
#include "views/widgets/column.h"

namespace trivox::views {
namespace {

std::string movedPairText(const Scene& scene) {
    const auto pair = movedPairOf(scene);
    const auto nameOf = [&](const LoadedSeries& series) {
        return joined({priorText(scene, series).empty() ? "" : "the prior",
                       shownNameOf(*series.displaySet, scene.display.showsIdentity)},
                      " ");
    };
    return pair ? fmt::format("Moves {} onto {}", nameOf(*pair->moving), nameOf(*pair->fixed)) : "";
}

void addFigureRows(const Column& rows) {
    // A deformation's greatest shift takes a pass over its field.
    using Known = std::tuple<const void*, Rigid, std::optional<double>>;
    rows.addParagraph("registration-figures", [known = Known(), text = std::string()](const Scene& scene) mutable {
        const auto pair = movedPairOf(scene);
        const Registration* own = pair ? registrationBetween(scene, *pair->moving, *pair->fixed) : nullptr;
        if (own == nullptr) return std::string();
        if (const Known now{own->field.get(), own->fixedFromMoving, own->agreement};
            std::exchange(known, now) != now || text.empty())
            text = RegistrationFigures::of(*own).text();
        return text;
    });
}

void addNudgeRows(const Column& column, Session& session) {
    const Column rows = column.addFold("Nudge");
    const auto addRow = [&](const char* title, bool turns, const std::array<const char*, 6>& labels) {
        auto* buttons = new wxGridSizer(6, 2, 2);
        for (int index = 0; index < 6; ++index) {
            PatientPoint step{0, 0, 0};
            step = step + Vec3(glm::equal(Index3(0, 1, 2), Index3(index / 2))) * (index % 2 == 0 ? -0.5 : 0.5);
            buttons->Add(
                rows.toggle(
                    fmt::format("{}-{}", turns ? "turn" : "nudge", index), labels[index], {},
                    [=, &session] {
                        session.run("nudge", turns ? Values{PatientPoint{}, step} : Values{step, PatientPoint{}});
                    }),
                0, wxEXPAND);
        }
        rows.add(title, buttons);
    };
    addRow("0.5 mm to", false, {"R", "L", "A", "P", "F", "H"});
    addRow("0.5° about", true, {"−x", "+x", "−y", "+y", "−z", "+z"});
}

}  // namespace

void addRegistrationRows(const Column& column, Session& session) {
    const Column rows = column.addWhen([](const Scene& s) { return movedPairOf(s).has_value(); });
    rows.addHeading("Registration");
    rows.add(rows.readout("registration-pair", movedPairText));
    rows.add(rowOf({rows.button("register", " Rigid "), rows.button("register-deformably", " Deformable "),
                    rows.button("tool-landmark", " By landmark ")}));
    addFigureRows(rows);
    std::vector<std::string> blends{kBlendLabels.begin(), kBlendLabels.end()};
    blends[0] = "Off";
    rows.add("Check by",
             rows.choice(
                 "blend", blends, [](const Scene& s) { return movedPairOf(s) ? static_cast<int>(blendOnShow(s)) : 0; },
                 [&session](int item) { session.run(fmt::format("blend-{}", kBlendNames[item])); }));
    rows.add("Save",
             rowOf({rows.button("save-transform", " Transform… "), rows.button("save-registered", " Volume… ")}));
    addNudgeRows(rows, session);
}

}  // namespace trivox::views
