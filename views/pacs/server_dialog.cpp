#include <fmt/core.h>
#include <wx/button.h>
#include <wx/checkbox.h>
#include <wx/choice.h>
#include <wx/dialog.h>
#include <wx/filepicker.h>
#include <wx/listbox.h>
#include <wx/panel.h>
#include <wx/sizer.h>
#include <wx/spinctrl.h>
#include <wx/textctrl.h>

#include "core/text.h"
#include "pacs/keyring.h"
#include "pacs/search.h"
#include "session/commands/command_table.h"
#include "views/pacs/outcome_line.h"
#include "views/pacs/saved_servers.h"
#include "views/widgets/form.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

using pacs::Server;

/// The fields of one server. Only those that count for its kind of address are shown.
class ServerForm final : public wxPanel {
public:
    ServerForm(wxWindow* parent, std::function<void()> onChange)
        : wxPanel(parent), onChange_(std::move(onChange)), grid_(new wxFlexGridSizer(2, 0, 12)) {
        const auto isDimse = [](const Server& s) { return !s.isWeb(); };
        const auto hasLogin = [](const Server& s) { return s.isWeb() && s.login != Server::Login::None; };
        const auto isSecure = [](const Server& s) {
            return s.isWeb() ? lowerCase(s.address).starts_with("https") : s.usesTls;
        };
        addText("Name", &Server::name, {});
        addText("Address", &Server::address, {})->SetHint("HOST:PORT/AETITLE or https://HOST/dicom-web");
        addText("Our AE title", &Server::ownTitle, isDimse);
        addChoice("Retrieve by", {"C-GET", "C-MOVE"}, &Server::retrieval, isDimse);
        addWhole("Our port", &Server::receivePort, 65535,
                 [](const Server& s) { return !s.isWeb() && s.retrieval == Server::Retrieval::Move; });
        addSwitch("TLS", &Server::usesTls, isDimse);
        addChoice("Login", {"None", "User name and password", "Bearer token"}, &Server::login, &Server::isWeb);
        addText("User name", &Server::user,
                [](const Server& s) { return s.isWeb() && s.login == Server::Login::Basic; });
        addText("Password or token", &Server::secret, hasLogin, wxTE_PASSWORD)
            ->SetHint("From the keyring, or asked for when it is needed");
        addSwitch("Keep it in the desktop's keyring", &Server::keepsSecret, hasLogin);
        allowance_ = addSwitch("Allow the login to cross the network unencrypted", &Server::allowsUnencrypted,
                               &Server::exposesSecret);
        addFile("Certificate authority", &Server::authorityFile, isSecure, "The system's");
        addFile("Our certificate", &Server::certificateFile, isSecure, "None");
        addFile("Our key", &Server::keyFile, isSecure, "In the certificate's file");
        addWhole("Time-out, seconds", &Server::timeoutS, pacs::kMaxTimeoutS, {});
        grid_->AddGrowableCol(1);
        SetSizer(grid_);
    }

    /// It must stay where it is until the next call. May be null.
    void edit(Server* server) {
        server_ = nullptr;
        for (const Row& row : rows_) row.show(server != nullptr ? *server : Server{});
        server_ = server;
        Enable(server != nullptr);
        showRows();
    }

private:
    using Condition = std::function<bool(const Server&)>;
    struct Row {
        wxWindow* label;
        wxWindow* control;
        Condition isShown;
        std::function<void(const Server&)> show;
    };

    void add(const std::string& label, wxWindow* control, const Condition& isShown,
             const std::function<void(const Server&)>& show, const auto& event,
             const std::function<void(Server&)>& take) {
        auto* text = new wxStaticText(this, wxID_ANY, toWx(label));
        if (!label.empty()) control->SetName(toWx(label));
        grid_->Add(text, 0, wxALIGN_CENTRE_VERTICAL | wxBOTTOM, 6);
        grid_->Add(control, 0, wxEXPAND | wxBOTTOM, 6);
        rows_.push_back({text, control, isShown, show});
        control->Bind(event, [this, take](wxEvent& happened) {
            happened.Skip();
            if (server_ == nullptr) return;
            take(*server_);
            showRows();
            onChange_();
        });
    }

    wxTextCtrl* addText(const std::string& label, std::string Server::*field, const Condition& isShown,
                        long style = 0) {
        auto* text = new wxTextCtrl(this, wxID_ANY, "", wxDefaultPosition, wxDefaultSize, style);
        add(
            label, text, isShown, [=](const Server& s) { text->ChangeValue(toWx(s.*field)); }, wxEVT_TEXT,
            [=, this](Server& s) {
                const std::string typed = fromWx(text->GetValue());
                s.*field = style == wxTE_PASSWORD ? typed : printable(trimmed(typed));
                // Leave was given for another machine.
                if (field == &Server::address && std::exchange(s.allowsUnencrypted, false)) allowance_->SetValue(false);
            });
        return text;
    }

    void addWhole(const std::string& label, int Server::*field, int highest, const Condition& isShown) {
        auto* spin =
            new wxSpinCtrl(this, wxID_ANY, "", wxDefaultPosition, wxDefaultSize, wxSP_ARROW_KEYS, 1, highest, 1);
        add(
            label, spin, isShown, [=](const Server& s) { spin->SetValue(s.*field); }, wxEVT_TEXT,
            [=](Server& s) {
                s.*field = static_cast<int>(
                    std::clamp<double>(parseNumber(fromWx(spin->GetTextValue())).value_or(s.*field), 1, highest));
            });
    }

    wxCheckBox* addSwitch(const std::string& label, bool Server::*field, const Condition& isShown) {
        auto* box = new wxCheckBox(this, wxID_ANY, toWx(label), wxDefaultPosition, wxDefaultSize, 0, wxDefaultValidator,
                                   toWx(label));
        add(
            "", box, isShown, [=](const Server& s) { box->SetValue(s.*field); }, wxEVT_CHECKBOX,
            [=](Server& s) { s.*field = box->GetValue(); });
        return box;
    }

    template <class Enum>
    void addChoice(const std::string& label, const std::vector<std::string>& items, Enum Server::*field,
                   const Condition& isShown) {
        auto* choice = new wxChoice(this, wxID_ANY);
        setItems(choice, items);
        add(
            label, choice, isShown, [=](const Server& s) { choice->SetSelection(static_cast<int>(s.*field)); },
            wxEVT_CHOICE, [=](Server& s) { s.*field = static_cast<Enum>(choice->GetSelection()); });
    }

    void addFile(const std::string& label, Path Server::*field, const Condition& isShown, const char* hint) {
        auto* picker =
            new wxFilePickerCtrl(this, wxID_ANY, "", toWx(label), "PEM|*.pem;*.crt;*.cer;*.key|All files|*",
                                 wxDefaultPosition, wxDefaultSize, wxFLP_OPEN | wxFLP_USE_TEXTCTRL | wxFLP_SMALL);
        picker->GetTextCtrl()->SetHint(hint);
        add(
            label, picker, isShown, [=](const Server& s) { picker->SetPath(toWx((s.*field).string())); },
            wxEVT_FILEPICKER_CHANGED, [=](Server& s) { s.*field = pathFromWx(picker->GetTextCtrl()->GetValue()); });
    }

    void showRows() {
        for (const Row& row : rows_) {
            const bool isShown = !row.isShown || row.isShown(server_ != nullptr ? *server_ : Server{});
            row.label->Show(isShown);
            row.control->Show(isShown);
        }
        Layout();
    }

    std::function<void()> onChange_;
    wxFlexGridSizer* grid_;
    std::vector<Row> rows_;
    wxCheckBox* allowance_ = nullptr;
    Server* server_ = nullptr;
};

class ServerDialog final : public wxDialog {
public:
    ServerDialog(wxWindow* parent, pacs::ServerList& list)
        : wxDialog(parent, wxID_ANY, "Servers"),
          list_(list),
          names_(new wxListBox(this, wxID_ANY, wxDefaultPosition, {170, -1})),
          form_(new ServerForm(this, [this] { names_->SetString(names_->GetSelection(), toWx(current().name)); })),
          outcome_(new OutcomeLine(this, "server-outcome")),
          tasks_(
              postToWindow, [] {}, [this](const std::string& message) { outcome_->say(message, true); }) {
        auto* left = new wxBoxSizer(wxVERTICAL);
        left->Add(names_, 1, wxEXPAND | wxBOTTOM, 6);
        left->Add(rowOf({button("&Add", "server-add", [this] { add(); }),
                         button("&Remove", "server-remove", [this] { remove(); })}));
        auto* right = new wxBoxSizer(wxVERTICAL);
        form_->SetMinSize({520, 360});
        right->Add(form_, 1, wxEXPAND);
        auto* testing = new wxBoxSizer(wxHORIZONTAL);
        testing->Add(button("&Test", "server-test", [this] { test(); }));
        testing->Add(outcome_, 1, wxLEFT, 12);
        right->Add(testing, 0, wxEXPAND);
        auto* row = new wxBoxSizer(wxHORIZONTAL);
        row->Add(left, 0, wxEXPAND | wxRIGHT, 14);
        row->Add(right, 1, wxEXPAND);

        auto* store = new wxSpinCtrl(this, wxID_ANY, "", wxDefaultPosition, wxDefaultSize, wxSP_ARROW_KEYS, 1,
                                     pacs::kMostStoreGb, static_cast<int>(list.storeGb));
        store->Bind(wxEVT_SPINCTRL, [this](wxSpinEvent& event) { list_.storeGb = event.GetValue(); });
        wxButton* save = button("&Save", "server-save", [this] { finish(); });
        save->SetDefault();
        auto* column = new wxBoxSizer(wxVERTICAL);
        column->Add(row, 1, wxEXPAND | wxALL, 14);
        column->Add(rowOf({new wxStaticText(this, wxID_ANY, "Room for retrieved studies, GB"), store, nullptr,
                           new wxButton(this, wxID_CANCEL), save},
                          6),
                    0, wxEXPAND | wxLEFT | wxRIGHT | wxBOTTOM, 14);
        SetSizerAndFit(column);
        CentreOnParent();

        for (const Server& server : list.servers) names_->Append(toWx(server.name));
        names_->Bind(wxEVT_LISTBOX, [this](wxCommandEvent&) { select(names_->GetSelection()); });
        list.servers.empty() ? add() : select(std::max(names_->FindString(toWx(list.chosen), true), 0));
    }

private:
    Server& current() { return list_.servers.at(names_->GetSelection()); }

    wxButton* button(const char* label, const char* name, const std::function<void()>& run) {
        auto* made = new wxButton(this, wxID_ANY, label, wxDefaultPosition, wxDefaultSize, 0, wxDefaultValidator, name);
        made->Bind(wxEVT_BUTTON, [run](wxCommandEvent&) { run(); });
        return made;
    }

    void select(int index) {
        tasks_.cancelAll();
        outcome_->say("");
        names_->SetSelection(index);
        form_->edit(index >= 0 ? &current() : nullptr);
    }

    void add() {
        if (list_.servers.size() == pacs::kMaxServers) return;
        std::string name = "PACS";
        for (int number = 2; list_.named(name) != nullptr; ++number) name = fmt::format("PACS {}", number);
        list_.servers.emplace_back().name = name;
        select(names_->Append(toWx(name)));
        FindWindow("Address")->SetFocus();
    }

    void remove() {
        const int index = names_->GetSelection();
        if (index < 0) return;
        list_.servers.erase(list_.servers.begin() + index);
        names_->Delete(index);
        select(std::min(index, static_cast<int>(list_.servers.size()) - 1));
    }

    void test() {
        if (names_->GetSelection() < 0) return;
        if (current().lacksSecret() && !current().keepsSecret)
            return outcome_->say("Type the password or token first.", true);
        outcome_->say("Calling…");
        tasks_.start("test", [this, server = current()](Job& job) {
            pacs::echo(pacs::withKeptSecret(server, job), job);
            return [this] { outcome_->say("The server answers."); };
        });
    }

    void finish() {
        for (int index = 0; index < std::ssize(list_.servers); ++index) {
            Server& server = list_.servers[index];
            if (!server.isWeb() || server.login == Server::Login::None) {
                server.secret.clear();
                server.keepsSecret = false;
            }
            const bool isNameFit = !server.name.empty() && server.name.find(':') == std::string::npos &&
                                   list_.named(server.name) == &server;
            const std::string fault = isNameFit ? server.fault() : "Give it a name of its own, without a colon.";
            if (fault.empty()) continue;
            select(index);
            return outcome_->say(fault, true);
        }
        if (names_->GetSelection() >= 0) list_.chosen = current().name;
        EndModal(wxID_OK);
    }

    pacs::ServerList& list_;
    wxListBox* names_;
    ServerForm* form_;
    OutcomeLine* outcome_;
    BackgroundTasks tasks_;
};

}  // namespace

void editServers(wxWindow* parent, SavedServers& servers) {
    pacs::ServerList list = servers.list();
    if (ServerDialog(parent, list).ShowModal() == wxID_OK) servers.save(parent, list);
}

}  // namespace trivox::views
