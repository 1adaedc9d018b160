#include <fmt/core.h>

#include "core/text.h"
#include "interaction/edits/async_edits.h"
#include "interaction/text/finding_text.h"
#include "scene/findings/matching.h"
#include "scene/layout/navigation.h"
#include "session/commands/command_table.h"
#include "session/session.h"

namespace trivox {
namespace {

bool hasObservation(const Scene& scene) {
    return selectedObservationOf(scene).has_value();
}

bool hasFinding(const Scene& scene) {
    return hasObservation(scene) && selectedObservationOf(scene)->tag();
}

Finding findingNumbered(const Scene& scene, int number) {
    const std::vector<Finding> all = findingsOf(scene);
    if (number > std::ssize(all))
        throw FileError("The scene", fmt::format("it has no finding {}", number), "List them with trivox-cli report.");
    return all[number - 1];
}

std::string nameArgumentOf(const Values& values) {
    return std::string(firstBytes(printable(trimmed(values.text(0))), FindingTag::kMostNameBytes));
}

void copySentence(Session& session, const Values& /*values*/) {
    session.tasks.start("sentence", [&session, scene = session.scene()](Job&) {
        const Annotation* annotation = scene.annotation(scene.selectedAnnotation);
        const auto selected = selectedObservationOf(scene);
        const std::string sentence =
            annotation != nullptr ? sentenceOf(scene, *annotation) : sentenceOf(scene, *selected);
        return [&session, sentence, isProposed = selected && selected->tag() && !selected->isConfirmed()] {
            session.copyText(sentence);
            if (isProposed)
                session.notify(Notice::Kind::Warning,
                               "The sentence is without the earlier study, until you confirm the match.");
        };
    });
}

/// A mark that only proposed goes with its tag.
void untrack(Scene& scene) {
    const Observation selected = *selectedObservationOf(scene);
    if (selected.annotation != nullptr && selected.annotation->kind == AnnotationKind::Point &&
        !selected.isConfirmed()) {
        std::erase(scene.annotations, Annotation(*selected.annotation));
    } else {
        retag(scene, selected, std::nullopt);
    }
}

}  // namespace

void addFindingCommands(CommandTable& table) {
    table.into("Measure#findings");
    table.addRun("copy-sentence", "Copy as a sentence", "Ctrl+C", {}, copySentence,
                 [](const Scene& s) { return s.annotation(s.selectedAnnotation) != nullptr || hasObservation(s); });
    table.add("track-finding", "Make it a finding, or confirm the match", "Alt+J", trackSelected, {},
              [](const Scene& s) { return hasObservation(s) && !selectedObservationOf(s)->isConfirmed(); });
    table.add("untrack-finding", "Take it out of its finding", "", untrack, {}, hasFinding);
    table.addRun(
        "propose-findings", "Propose the earlier findings in this study", "Alt+Shift+J", {},
        [](Session& session, const Values&) { session.interactor.runAsync(findingsProposalEdit(session.scene())); },
        [](const Scene& s) {
            return std::ranges::any_of(
                findingsOf(s), [&](const Finding& own) { return own.in(*s.mainLayer().displaySet) == nullptr; });
        });

    const Parameter number{"finding", Parameter::Type::Whole, 1, 1e6};
    table.addWith("go-to-finding", "Go to finding", {number}, [](Scene& s, const Values& values) {
        const Finding finding = findingNumbered(s, values.whole(0));
        const Observation* now = finding.in(*s.mainLayer().displaySet);
        goToObservation(s, now != nullptr ? *now : finding.observations.back());
    });
    table.addWith("same-finding-as", "Match the finding", {number}, [](Scene& s, const Values& values) {
        linkSelected(s, FindingTag(findingNumbered(s, values.whole(0)).tag()));
    });
    const auto addChange = [&](const char* id, const char* label, const Parameter& parameter,
                               const std::function<void(FindingTag&, const Values&)>& change) {
        table.addWith(id, label, {parameter}, [=](Scene& s, const Values& values) {
            changeSelectedFinding(s, [&](FindingTag& tag) { change(tag, values); });
        });
    };
    addChange("finding-name", "Name the finding", {"name", Parameter::Type::Text},
              [](FindingTag& tag, const Values& values) {
                  if (!nameArgumentOf(values).empty()) tag.name = nameArgumentOf(values);
              });
    addChange("finding-organ", "Finding's organ", {"organ", Parameter::Type::Text},
              [](FindingTag& tag, const Values& values) { tag.organ = nameArgumentOf(values); });
    addChange("finding-role", "Finding's role", Parameter::oneOf("role", FindingTag::kRoleNames),
              [](FindingTag& tag, const Values& values) { tag.role = values.choice<FindingTag::Role>(0); });
    addChange("finding-is", "Lymph node", Parameter::oneOf("kind", std::array{"lesion", "node"}),
              [](FindingTag& tag, const Values& values) { tag.isNode = values.whole(0) == 1; });
    addChange("finding-status", "Finding's status", Parameter::oneOf("status", FindingTag::kStatusNames),
              [](FindingTag& tag, const Values& values) { tag.status = values.choice<FindingTag::Status>(0); });
    table.addWith("report-text", "The report's text", {{"text", Parameter::Type::Text}},
                  [](Scene& s, const Values& values) {
                      changeNotes(s, s.mainLayer().displaySet,
                                  [&](StudyNotes& notes) { notes.reportText = printableLines(values.text(0)); });
                  });
    table.addWith("patient-height", "Height",
                  {{"height", Parameter::Type::Number, SuvInputs::kLeastCm, SuvInputs::kMostCm, "cm"}},
                  [](Scene& s, const Values& values) {
                      changeNotes(s, s.activeLayer().displaySet,
                                  [&](StudyNotes& notes) { notes.heightCm = values.number(0); });
                  });
}

}  // namespace trivox
