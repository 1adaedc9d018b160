#include <fmt/format.h>
#include <wx/choice.h>
#include <wx/textctrl.h>

#include "core/text.h"
#include "interaction/text/finding_text.h"
#include "scene/model/series.h"
#include "views/panels/panels.h"
#include "views/widgets/column.h"
#include "views/widgets/graph_canvas.h"
#include "views/widgets/list_view.h"

namespace trivox::views {
namespace {

/// That of the selected measurement or segment; null when it has none.
const FindingTag* selectedTagOf(const Scene& scene) {
    const auto selected = selectedObservationOf(scene);
    return selected && selected->tag() ? &*selected->tag() : nullptr;
}

/// For controls that follow the scene while they are hidden, too.
template <class Read>
auto ofSelectedFinding(Read read) {
    return [=](const Scene& scene) {
        using Result = std::decay_t<decltype(read(scene, Observation{}))>;
        return selectedTagOf(scene) != nullptr ? read(scene, *selectedObservationOf(scene)) : Result{};
    };
}

template <class Member>
auto ofSelectedTag(Member member) {
    return ofSelectedFinding([=](const Scene&, const Observation& own) { return (*own.tag()).*member; });
}

ListView::Row findingRowOf(const Scene& scene, const Finding& finding) {
    const DisplaySet& study = *scene.mainLayer().displaySet;
    const Observation* now = finding.in(study);
    const Observation& shown = now != nullptr ? *now : finding.observations.back();
    const auto figures = Figures::of(scene, shown, Wait::No);
    const std::string size = figures ? briefTextOf(*figures, shown.tag()->status) : "…";
    const char* role = std::array{"", "T", "NT", "New", "Ref"}[static_cast<std::size_t>(finding.tag().role)];
    if (areOfDifferentPatients(shown.displaySet(), study)) return {{role, titleOf(*shown.tag()), "OTHER PATIENT", ""}};
    if (now == nullptr) return {{role, titleOf(*shown.tag()), "PRIOR " + size, "to do"}};
    return {{role, titleOf(*now->tag()), size, now->isConfirmed() ? shortChangeTextOf(scene, *now) : "confirm"}};
}

void addFindingList(const Column& column, Session& session) {
    auto* list =
        new ListView(column.window(), "findings", 150, {{"", 36}, {"Finding", 0}, {"Now", 104}, {"Change", 70}});
    list->onChoose = [&session](std::size_t row) { session.run("go-to-finding", {row + 1.0}); };
    column.follow(list, [list](const Scene& scene) {
        if (!list->IsShownOnScreen()) return;
        const auto selected = selectedObservationOf(scene);
        std::vector<ListView::Row> rows;
        std::optional<std::size_t> chosen;
        for (const Finding& finding : findingsOf(scene)) {
            if (selected && std::ranges::count(finding.observations, *selected) > 0) chosen = rows.size();
            rows.push_back(findingRowOf(scene, finding));
        }
        list->show(rows, chosen);
    });
    column.add(list);
}

void addMatchRows(const Column& column, Session& session) {
    column.addWhen([](const Scene& s) { return !selectedObservationOf(s); })
        .addParagraph("findings-hint", [](const Scene&) {
            return "Measure or segment a lesion, or select one, to follow it as a finding.";
        });

    const Column proposed =
        column.addWhen([](const Scene& s) { return selectedTagOf(s) != nullptr && selectedTagOf(s)->isProposed; });
    proposed.addParagraph("finding-question", ofSelectedFinding([](const Scene& s, const Observation& own) {
                              const Finding finding = findingOf(s, own);
                              const Observation* earlier = finding.before(s, own.displaySet());
                              return fmt::format("Is this “{}”{}?", own.name(),
                                                 earlier != nullptr ? " of the earlier study" : "");
                          }));
    proposed.add(
        rowOf({proposed.toggle("confirm-finding", " Yes, confirm ", {}, [&session] { session.run("track-finding"); }),
               proposed.toggle("reject-finding", " No ", {}, [&session] { session.run("untrack-finding"); })}));

    const Column loose =
        column.addWhen([](const Scene& s) { return selectedObservationOf(s) && selectedTagOf(s) == nullptr; });
    wxChoice* same = loose.choice(
        "same-finding-as", {}, [](const Scene&) { return wxNOT_FOUND; },
        [&session](int item) {
            if (item > 0) session.run("same-finding-as", {1.0 * item});
        });
    same->SetMinSize({130, -1});
    loose.follow(same, [same](const Scene& scene) {
        if (!same->IsShownOnScreen()) return;
        std::vector<std::string> names{"Same as…"};
        for (const Finding& finding : findingsOf(scene)) names.push_back(finding.tag().name);
        setItems(same, names);
        same->SetSelection(0);
        same->Enable(names.size() > 1);
    });
    loose.add(rowOf({loose.button("track-finding", " Make it a finding "), nullptr, same}));
}

void addChangeRows(const Column& rows) {
    rows.addParagraph(
        "finding-change", ofSelectedFinding([](const Scene& s, const Observation& own) {
            const auto figures = Figures::of(s, own, Wait::No);
            return joined({figures ? briefTextOf(*figures, own.tag()->status) : "…", changeTextOf(s, own)}, "\n");
        }),
        1.3F);
    rows.addParagraph("finding-figures", ofSelectedFinding([](const Scene& s, const Observation& own) {
                          const Figures figures = Figures::of(s, own, Wait::No).value_or(Figures{});
                          std::vector<std::string> phrases = phrasesOf(figures);
                          std::erase_if(phrases, [&](const std::string& phrase) {
                              return briefTextOf(figures, own.tag()->status).find(phrase) != std::string::npos;
                          });
                          return joined({fmt::format("{}", fmt::join(phrases, ", ")), doublingTextOf(s, own),
                                         placeTextOf(own, figures), figures.caveat},
                                        "\n");
                      }));
    const auto history =
        ofSelectedFinding([](const Scene& s, const Observation& own) { return historyOf(s, findingOf(s, own)); });
    const Column plotted = rows.addWhen([=](const Scene& s) { return !history(s).points.empty(); });
    auto* plot = new GraphCanvas(plotted.window(), "finding-history");
    plotted.follow(plot, [=](const Scene& s) { plot->show(history(s)); });
    plotted.add(plot);
}

void addTagRows(const Column& rows, Session& session) {
    const auto text = [&](const char* id, std::string FindingTag::*member) {
        return rows.text(id, ofSelectedTag(member),
                         [&session, id](const std::string& typed) { session.run(id, {typed}); });
    };
    const auto choice = [&](const char* id, const auto& labels, auto member) {
        return rows.choice(
            id, {labels.begin(), labels.end()},
            [=](const Scene& s) { return static_cast<int>(ofSelectedTag(member)(s)); },
            [&session, id](int item) { session.run(id, {1.0 * item}); });
    };
    rows.add("Name", text("finding-name", &FindingTag::name));
    rows.add("Organ", text("finding-organ", &FindingTag::organ));
    rows.add("Role",
             rowOf({choice("finding-role", FindingTag::kRoleLabels, &FindingTag::role), nullptr,
                    rows.checkBox("finding-is", "Node", ofSelectedTag(&FindingTag::isNode),
                                  [&session](bool isNode) { session.run("finding-is", {isNode ? 1.0 : 0.0}); })}));
    rows.add("In this study", choice("finding-status", FindingTag::kStatusLabels, &FindingTag::status));
    rows.add(rowOf(
        {rows.button("copy-sentence", " Copy sentence "), nullptr, rows.button("untrack-finding", " No finding ")}));
}

void addSummary(const Column& column, const char* title, const char* name,
                const Form::Getter<std::vector<std::string>>& linesOf) {
    const auto text = std::make_shared<std::string>();
    const Column rows = column.addWhen([=, page = column.window()](const Scene& s) {
        if (page->IsShownOnScreen()) *text = fmt::format("{}", fmt::join(linesOf(s), "\n"));
        return !text->empty();
    });
    rows.addHeading(title);
    rows.addParagraph(name, [text](const Scene&) { return *text; });
}

void addReportText(const Column& column, Session& session) {
    column.addHeading("Report");
    auto* field = new wxTextCtrl(column.window(), wxID_ANY, "", wxDefaultPosition, {120, 110}, wxTE_MULTILINE,
                                 wxDefaultValidator, "report-text");
    // At every key, so that none is lost, or given to the patient who opens next.
    field->Bind(wxEVT_TEXT, [field, &session](wxCommandEvent&) {
        session.attempt([&] {
            session.document.amend("The report's text", [&](Scene& s) {
                changeNotes(s, s.mainLayer().displaySet,
                            [&](StudyNotes& notes) { notes.reportText = printableLines(fromWx(field->GetValue())); });
            });
        });
        session.refreshSoon();
    });
    session.onRefresh([field, &session] {
        const Scene& scene = session.scene();
        const wxString text = scene.isEmpty() ? "" : toWx(notesOn(scene, scene.mainLayer().displaySet).reportText);
        if (field->GetValue() != text) field->ChangeValue(text);
        field->Enable(!scene.isEmpty());
    });
    column.add(field, 1);
    column.add(rowOf({nullptr, column.button("report", " Make the report… ")}));
    column.window()->GetSizer()->AddSpacer(5);
}

}  // namespace

wxWindow* createFindingsPanel(wxWindow* parent, Session& session) {
    const Column column = Column::page(parent, session);
    addFindingList(column, session);
    const Column due =
        column.addWhen([&session](const Scene&) { return session.action("propose-findings").isEnabled(); });
    due.add(rowOf({due.button("propose-findings", " Find the earlier ones in this study ")}));
    addMatchRows(column, session);
    const Column rows = column.addWhen([](const Scene& s) { return selectedTagOf(s) != nullptr; });
    addChangeRows(rows);
    addTagRows(rows, session);
    addSummary(column, "RECIST 1.1", "recist", [](const Scene& s) {
        const auto response = Response::of(s, Wait::No);
        return response ? responseLinesOf(*response) : std::vector<std::string>{"…"};
    });
    addSummary(column, "PET", "pet-totals", [](const Scene& s) {
        return totalsLinesOf(PetTotals::of(s, *s.mainLayer().displaySet, Wait::No).value_or(PetTotals{}));
    });
    addReportText(column, session);
    return column.window();
}

}  // namespace trivox::views
