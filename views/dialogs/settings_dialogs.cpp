#include "views/dialogs/settings_dialogs.h"

#include <wx/button.h>
#include <wx/sizer.h>
#include <wx/stattext.h>
#include <wx/textctrl.h>

#include "core/text.h"
#include "render/gl/gl_renderer.h"
#include "views/dialogs/questions.h"
#include "views/widgets/form.h"
#include "views/widgets/list_view.h"

namespace trivox::views {
namespace {

std::vector<std::string> namesOf(const std::vector<NamedLayout>& layouts) {
    std::vector<std::string> names(layouts.size());
    std::ranges::transform(layouts, names.begin(), &NamedLayout::name);
    return names;
}

void editSettings(wxWindow* parent, Workstation& workstation) {
    Settings edited = workstation.settings();
    const std::vector<std::string> tools{"Window and level", "Pan", "Zoom", "Scroll"};
    std::vector<std::string> layouts = namesOf(edited.allLayouts());
    layouts.insert(layouts.begin(), "The one in use");
    constexpr std::array kModalities{"CT", "MR", "PT", "other"};
    std::array<int, kModalities.size()> chosen{};
    auto middle = static_cast<int>(edited.middleTool);
    auto right = static_cast<int>(edited.rightTool);
    auto backend = static_cast<int>(workstation.backend());

    Questions questions(parent, "Settings");
    questions.addChoice("Middle drag in a slice", tools, middle);
    questions.addChoice("Right drag in a slice", tools, right);
    for (std::size_t index = 0; index < chosen.size(); ++index) {
        chosen[index] =
            static_cast<int>((std::ranges::find(layouts, edited.defaultLayouts[kModalities[index]]) - layouts.begin()) %
                             std::ssize(layouts));
        questions.addChoice(std::string("Layout for ") + std::array{"CT", "MR", "PET", "the rest"}[index], layouts,
                            chosen[index]);
    }
    questions.addChoice("Renderer", {"Automatic", "CPU", "OpenGL"}, backend);
    const std::vector<std::string> cards = graphicsCards();
    int card =
        cards.empty()
            ? 0
            : static_cast<int>((std::ranges::find(cards, edited.graphicsCard) - cards.begin()) % std::ssize(cards));
    if (cards.size() > 1) questions.addChoice("Graphics card", cards, card);
    questions.addSwitch("Start with identity shown", edited.showsIdentity);
    questions.addSwitch("Start in neurological convention", edited.isNeurological);
    questions.addSwitch("Save work automatically", edited.savesAutomatically);
    questions.addSwitch("Keep a study list, and the work with each study", edited.usesStudyList);
    questions.addSwitch("Fetch the priors of a retrieved study", edited.fetchesPriors);
    questions.addSwitch("Open each study with the side panel", edited.keepsPanelOpen);
    questions.addSwitch("Keep slow decodes on the disk", edited.usesCache);
    if (!questions.ask()) return;
    workstation.changeSettings([&](Settings& settings) {
        for (const auto flag :
             {&Settings::showsIdentity, &Settings::isNeurological, &Settings::savesAutomatically, &Settings::usesCache,
              &Settings::usesStudyList, &Settings::fetchesPriors, &Settings::keepsPanelOpen})
            settings.*flag = edited.*flag;
        if (cards.size() > 1) settings.graphicsCard = cards[card];
        settings.middleTool = static_cast<ButtonTool>(middle);
        settings.rightTool = static_cast<ButtonTool>(right);
        settings.defaultLayouts.clear();
        for (std::size_t index = 0; index < chosen.size(); ++index) {
            if (chosen[index] > 0) settings.defaultLayouts[kModalities[index]] = layouts[chosen[index]];
        }
    });
    if (static_cast<Backend>(backend) != workstation.backend() ||
        edited.graphicsCard != workstation.settings().graphicsCard)
        workstation.chooseBackend(static_cast<Backend>(backend));
}

class KeysDialog final : public wxDialog {
public:
    KeysDialog(wxWindow* parent, const Workstation& workstation)
        : wxDialog(parent, wxID_ANY, "Keys", wxDefaultPosition, {620, 520}, wxDEFAULT_DIALOG_STYLE | wxRESIZE_BORDER),
          bindings(workstation.settings().keys),
          actions_(workstation.actions),
          search_(new wxTextCtrl(this, wxID_ANY, "", wxDefaultPosition, wxDefaultSize, 0, wxDefaultValidator,
                                 "key-search")),
          list_(new ListView(this, "key-list", 300, {{"Menu", 110}, {"Action", 0}, {"Key", 120}})),
          note_(new wxStaticText(this, wxID_ANY, "Choose an action, and press its new key.")) {
        search_->SetHint("Search");
        search_->Bind(wxEVT_TEXT, [this](wxCommandEvent&) { list(); });
        list_->onChoose = [this](std::size_t row) { chosen_ = listed_.at(row); };
        Bind(wxEVT_CHAR_HOOK, [this](wxKeyEvent& event) {
            const auto shortcut = shortcutOf(event);
            const bool isInList = FindFocus() == list_ || list_->IsDescendant(FindFocus());
            isInList&& shortcut ? bind(*shortcut) : event.Skip();
        });
        const auto button = [this](const char* label, const std::function<void()>& run) {
            auto* made = new wxButton(this, wxID_ANY, label);
            made->Bind(wxEVT_BUTTON, [run](wxCommandEvent&) { run(); });
            return made;
        };
        auto* column = new wxBoxSizer(wxVERTICAL);
        const auto flags = wxSizerFlags().Expand().Border(wxLEFT | wxRIGHT | wxTOP, 10);
        column->Add(search_, flags);
        column->Add(list_, wxSizerFlags(flags).Proportion(1));
        column->Add(note_, flags);
        column->Add(rowOf({button("No key", [this] { bind(""); }),
                           button("Reset all",
                                  [this] {
                                      bindings.clear();
                                      list();
                                  }),
                           nullptr, new wxButton(this, wxID_CANCEL),
                           new wxButton(this, wxID_OK, "OK", wxDefaultPosition, wxDefaultSize, 0, wxDefaultValidator,
                                        "keys-ok")},
                          6),
                    wxSizerFlags(flags).Border(wxALL, 10));
        SetSizer(column);
        CentreOnParent();
        list();
    }

    KeyBindings bindings;

private:
    void bind(const std::string& shortcut) {
        if (!chosen_) return;
        const auto loser = std::ranges::find(actions_, shortcut, &Action::shortcut);
        const bool isTaken = !shortcut.empty() && loser != actions_.end() && loser->id != actions_[*chosen_].id;
        note_->SetLabelText(toWx(isTaken ? "“" + loser->label + "” has lost that key." : ""));
        rebind(bindings, actions_[*chosen_], shortcut);
        list();
    }

    void list() {
        bindKeys(actions_, bindings);
        std::vector<ListView::Row> rows;
        listed_.clear();
        const std::string wanted = fromWx(search_->GetValue());
        for (std::size_t index = 0; index < actions_.size(); ++index) {
            const Action& action = actions_[index];
            const std::string menu = action.menuPath();
            if (!holdsWords(menu + " " + action.label + " " + action.shortcut, wanted)) continue;
            rows.push_back({{menu, action.label, action.shortcut}});
            listed_.push_back(index);
        }
        const std::size_t row = std::ranges::find(listed_, chosen_) - listed_.begin();
        if (row == listed_.size()) chosen_.reset();
        list_->show(rows, row);
    }

    std::vector<Action> actions_;
    wxTextCtrl* search_;
    ListView* list_;
    wxStaticText* note_;
    std::vector<std::size_t> listed_;
    std::optional<std::size_t> chosen_;
};

void saveLayout(wxWindow* parent, Workstation& workstation) {
    const auto name = askText(parent, "Name of the layout", "");
    if (!name || name->empty()) return;
    if (std::ranges::count(builtInLayouts(), *name, &NamedLayout::name) > 0)
        throw FileError(*name, "a built-in layout has that name", "Choose another.");
    workstation.changeSettings([&](Settings& settings) {
        std::erase_if(settings.layouts, [&](const NamedLayout& layout) { return layout.name == *name; });
        if (settings.layouts.size() == kMaxOwnLayouts)
            throw FileError(*name, "there is no room for another layout", "Forget one first.");
        settings.layouts.push_back(NamedLayout::of(workstation.scene(), *name));
    });
}

void forgetLayout(wxWindow* parent, Workstation& workstation) {
    const std::vector<std::string> names = namesOf(workstation.settings().layouts);
    int chosen = 0;
    Questions questions(parent, "Forget a layout");
    questions.addChoice("Layout", names, chosen);
    if (!questions.ask("Forget")) return;
    workstation.changeSettings([&](Settings& settings) {
        std::erase_if(settings.layouts, [&](const NamedLayout& layout) { return layout.name == names[chosen]; });
    });
}

}  // namespace

std::vector<Action> settingsActions(wxWindow* parent, Workstation& workstation) {
    return {{"settings", "Edit#settings", "Settings…", "Ctrl+,",
             [parent, &workstation] { editSettings(parent, workstation); }},
            {"keys", "Edit#settings", "Keys…", "Ctrl+K",
             [parent, &workstation] {
                 KeysDialog dialog(parent, workstation);
                 if (dialog.ShowModal() == wxID_OK)
                     workstation.changeSettings([&](Settings& settings) { settings.keys = dialog.bindings; });
             }},
            {"save-layout", "View/Named layouts#named", "Save the present one…", "",
             [parent, &workstation] { saveLayout(parent, workstation); }, nullptr, workstation.hasScene()},
            {"forget-layout", "View/Named layouts#named", "Forget one…", "",
             [parent, &workstation] { forgetLayout(parent, workstation); }, nullptr,
             [&workstation] { return !workstation.settings().layouts.empty(); }}};
}

}  // namespace trivox::views
