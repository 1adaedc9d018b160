#include "views/dialogs/protocol_dialog.h"

#include <fmt/format.h>
#include <wx/spinctrl.h>
#include <wx/wx.h>

#include "core/text.h"
#include "interaction/text/study_text.h"
#include "session/hanging.h"
#include "views/dialogs/table_dialog.h"
#include "views/pacs/outcome_line.h"
#include "views/widgets/form.h"
#include "views/widgets/list_view.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

wxString textOfRules(const std::vector<Rule>& rules) {
    std::string text;
    for (const Rule& rule : rules) text += rule.text() + "\n";
    return toWx(text);
}

/// Throws std::invalid_argument.
std::vector<Rule> rulesTypedIn(const wxTextCtrl& field) {
    const std::string text = fromWx(field.GetValue());
    std::vector<Rule> rules;
    for (const std::string_view line : split(text, '\n')) {
        if (!trimmed(line).empty()) rules.push_back(Rule::parse(trimmed(line)));
    }
    return rules;
}

class ProtocolDialog final : public wxDialog {
public:
    ProtocolDialog(wxWindow* parent, Session& session)
        : wxDialog(parent, wxID_ANY, "Hanging protocols", wxDefaultPosition,
                   {std::min(1040, parent->GetSize().x - 40), std::min(680, parent->GetSize().y - 80)},
                   wxDEFAULT_DIALOG_STYLE | wxRESIZE_BORDER),
          session_(session),
          list_(new ListView(this, "protocol-list", 200, {{"Protocol", 0}, {"Kind", 62}})),
          name_(
              new wxTextCtrl(this, wxID_ANY, "", wxDefaultPosition, {260, -1}, 0, wxDefaultValidator, "protocol-name")),
          priority_(new wxSpinCtrl(this, wxID_ANY, "", wxDefaultPosition, wxDefaultSize, wxSP_ARROW_KEYS, 0, 1'000'000,
                                   0, "protocol-priority")),
          when_(new wxTextCtrl(this, wxID_ANY, "", wxDefaultPosition, {-1, 64}, wxTE_MULTILINE, wxDefaultValidator,
                               "protocol-when")),
          selectors_(
              new ListView(this, "protocol-selectors", 130, {{"Selector", 190}, {"In the open study, it picks", 0}})),
          rules_(new wxTextCtrl(this, wxID_ANY, "", wxDefaultPosition, {-1, 110}, wxTE_MULTILINE, wxDefaultValidator,
                                "protocol-rules")),
          outcome_(new OutcomeLine(this, "protocol-outcome")) {
        if (!session.scene().isEmpty()) reading_ = Reading::of(*session.catalogue, hangingOf(session.scene()).study);
        layOut();
        list_->onChoose = [this](std::size_t row) { choose(protocols_->all[row].name); };
        selectors_->onChoose = [this](std::size_t row) {
            selector_ = row;
            rules_->ChangeValue(textOfRules(edited_.selectors[row].rules));
            takeEdits();
        };
        for (wxTextCtrl* field : {name_, when_, rules_})
            field->Bind(wxEVT_TEXT, [this](wxCommandEvent&) { takeEdits(); });
        priority_->Bind(wxEVT_SPINCTRL, [this](wxSpinEvent&) { takeEdits(); });
        choose(session.scene().isEmpty() ? "" : hangingOf(session.scene()).protocol);
    }

private:
    void layOut() {
        const auto label = [this](const char* text) { return new wxStaticText(this, wxID_ANY, toWx(text)); };
        const auto button = [this](const char* text, const char* name, void (ProtocolDialog::*run)()) {
            auto* made =
                new wxButton(this, wxID_ANY, toWx(text), wxDefaultPosition, wxDefaultSize, 0, wxDefaultValidator, name);
            made->Bind(wxEVT_BUTTON, [this, run](wxCommandEvent&) {
                try {
                    (this->*run)();
                } catch (const FileError& error) {
                    outcome_->say(error.what(), true);
                }
            });
            return made;
        };
        priority_->SetToolTip("Of the protocols that fit a study, the highest hangs it");
        auto* right = new wxBoxSizer(wxVERTICAL);
        right->Add(rowOf({label("Name"), name_, nullptr, label("Priority"), priority_}, 8), 0, wxEXPAND);
        right->Add(label("It is for studies with a series of which all this is true"), 0, wxTOP | wxBOTTOM, 6);
        right->Add(when_, 0, wxEXPAND);
        right->Add(selectors_, 1, wxEXPAND | wxTOP, 10);
        right->Add(label("The selector's rules, such as “plane is axial” or “prefer 2 description has tse|fse”"), 0,
                   wxTOP | wxBOTTOM, 6);
        right->Add(rules_, 0, wxEXPAND);
        right->Add(outcome_, 0, wxEXPAND | wxTOP, 8);
        auto* row = new wxBoxSizer(wxHORIZONTAL);
        list_->SetMinSize({270, 200});
        row->Add(list_, 0, wxEXPAND | wxRIGHT, 12);
        row->Add(right, 1, wxEXPAND);
        auto* column = new wxBoxSizer(wxVERTICAL);
        column->Add(row, 1, wxEXPAND | wxALL, 10);
        column->Add(rowOf({button("&Delete", "protocol-delete", &ProtocolDialog::remove),
                           button("&What rules can ask…", "protocol-traits", &ProtocolDialog::showTraits), nullptr,
                           new wxButton(this, wxID_CANCEL, "Close"),
                           button("&Save as mine", "protocol-save", &ProtocolDialog::save),
                           button("&Hang with it", "protocol-hang", &ProtocolDialog::hangWithIt)},
                          6),
                    0, wxEXPAND | wxLEFT | wxRIGHT | wxBOTTOM, 10);
        SetSizer(column);
        SetMinSize({820, 540});
        Layout();
        CentreOnParent();
    }

    void choose(const std::string& name) {
        // The name may be one of the protocols that go.
        const Protocol* named = session_.protocols->named(name);
        protocols_ = session_.protocols;
        edited_ = chosen_ = named != nullptr ? *named : protocols_->all[0];
        std::vector<ListView::Row> rows;
        for (const Protocol& own : protocols_->all) {
            const bool isIdle = !reading_.current.empty() && !fits(own, reading_);
            rows.push_back({{own.name, protocols_->ownFiles.contains(own.name) ? "Yours" : "Built in"},
                            false,
                            isIdle ? std::optional(Colour(0.35)) : std::nullopt});
        }
        list_->show(rows, std::ranges::find(protocols_->all, chosen_) - protocols_->all.begin());
        selector_ = 0;
        name_->ChangeValue(toWx(edited_.name));
        priority_->SetValue(edited_.priority);
        when_->ChangeValue(textOfRules(edited_.when));
        rules_->ChangeValue(textOfRules(edited_.selectors[0].rules));
        FindWindow("protocol-delete")->Enable(protocols_->ownFiles.contains(chosen_.name));
        takeEdits();
    }

    void takeEdits() {
        bool isSound = true;
        try {
            edited_.name = printable(trimmed(fromWx(name_->GetValue())));
            edited_.priority = priority_->GetValue();
            edited_.when = rulesTypedIn(*when_);
            edited_.selectors[selector_].rules = rulesTypedIn(*rules_);
            std::string stages;
            for (const Stage& stage : edited_.stages) stages = joined({stages, stage.name}, "; ");
            const char* verdict =
                reading_.current.empty()
                    ? ""
                    : (fits(edited_, reading_) ? "It fits the open study." : "It does not fit the open study.");
            outcome_->say(joined({verdict, "Its stages are: " + stages +
                                               ". To change one, arrange the screen, and keep that as your protocol."},
                                 " "));
        } catch (const std::invalid_argument& error) {
            outcome_->say(error.what(), true);
            isSound = false;
        }
        std::vector<ListView::Row> rows;
        for (const Selector& own : edited_.selectors) {
            const std::vector<Ranked> ranked = rankedBy(own.rules, reading_.current);
            rows.push_back(
                {{own.name, ranked.empty() ? "Nothing"
                                           : nameOfSeries(*ranked[0].candidate) +
                                                 (ranked.size() > 1 ? fmt::format(", of {}", ranked.size()) : "")}});
        }
        selectors_->show(rows, selector_);
        FindWindow("protocol-save")->Enable(isSound && edited_ != chosen_);
        FindWindow("protocol-hang")->Enable(isSound && !reading_.current.empty());
    }

    std::string nameOfSeries(const Candidate& own) const {
        const DisplaySet& displaySet = *own.displaySet;
        return joined({shownNameOf(displaySet, session_.display().showsIdentity), displaySet.sideAndView(),
                       own.frame > 0 ? displaySet.frames[own.frame].label : ""});
    }

    void showTraits() {
        Table table{
            "What rules can ask",
            "A rule is a trait; one of is, is-not, has, lacks, at-least, at-most, highest and lowest; and a value.",
            {{"Series", 260}, {"Trait", 120}, {"Value", 0}},
            {}};
        for (const TraitInfo& trait : kTraits)
            table.rows.push_back({"Any", std::string(trait.name), trait.values != nullptr ? trait.values : "A number"});
        for (const Candidate& own : reading_.current) {
            for (const auto& [trait, text] : own.texts) {
                if (trait != "description" || session_.display().showsIdentity)
                    table.rows.push_back({nameOfSeries(own), std::string(trait), text});
            }
            for (const auto& [trait, number] : own.numbers)
                table.rows.push_back({nameOfSeries(own), std::string(trait), formatNumber(number)});
        }
        showTable(this, std::move(table));
    }

    void save() {
        session_.saveProtocol(edited_);
        choose(edited_.name);
    }

    void hangWithIt() {
        if (edited_ != chosen_) save();
        EndModal(wxID_OK);
        session_.run("protocol", {chosen_.name});
    }

    void remove() {
        if (wxMessageBox(toWx("Delete your protocol “" + chosen_.name + "”?"), "Delete protocol",
                         wxYES_NO | wxNO_DEFAULT, this) != wxYES)
            return;
        std::error_code error;
        const Path file = protocols_->ownFiles.at(chosen_.name);
        if (std::filesystem::remove(file, error); error)
            throw FileError(file, "it cannot be deleted", "Check its folder's permissions.");
        session_.reloadProtocols();
        choose(chosen_.name);
    }

    Session& session_;
    ListView* list_;
    wxTextCtrl* name_;
    wxSpinCtrl* priority_;
    wxTextCtrl* when_;
    ListView* selectors_;
    wxTextCtrl* rules_;
    OutcomeLine* outcome_;

    Reading reading_;
    std::shared_ptr<const Protocols> protocols_;
    Protocol chosen_, edited_;
    std::size_t selector_ = 0;
};

}  // namespace

void editProtocols(wxWindow* parent, Session& session) {
    // Their files may have been edited.
    session.reloadProtocols();
    ProtocolDialog(parent, session).ShowModal();
}

}  // namespace trivox::views
