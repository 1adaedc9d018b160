#include "views/shell/sharing.h"

#include <fmt/format.h>
#include <wx/button.h>
#include <wx/panel.h>
#include <wx/sizer.h>
#include <wx/stattext.h>

#include "core/files.h"
#include "core/text.h"
#include "remote/streaming_session.h"
#include "views/dialogs/link_dialog.h"
#include "views/dialogs/questions.h"
#include "views/shell/workstation.h"
#include "views/widgets/form.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {

class Sharing {
public:
    Sharing(wxWindow* frame, Workstation& workstation) : frame_(frame), workstation_(workstation) {
        workstation.onRefresh([this] {
            if (workstation_.scene().isEmpty()) end();
            if (share_) share_->exchange(workstation_);
        });
    }

    Workstation& workstation() const { return workstation_; }
    const remote::StreamingSession* share() const { return share_.get(); }

    void showLink() {
        if (!share_) start();
        if (share_) showLinkDialog(frame_, share_->url(), share_->fingerprint());
    }

    void end() {
        if (!share_) return;
        share_->close();
        ending_.emplace_back([share = std::move(share_)]() mutable { share.reset(); });
        workstation_.refreshSoon();
    }

private:
    void start() {
        const std::vector<std::string> addresses = networkAddresses();
        std::vector<std::string> places{"This machine only"};
        for (const std::string& address : addresses) places.push_back("The network of " + address + ", over TLS");
        int place = 0;
        remote::ShareOptions options;
        {
            Questions questions(frame_, "Share view");
            questions.addChoice("With", places, place);
            questions.addWhole("Port, or 0 for any", options.address.port, 0, 65535);
            questions.addNote(
                "Whoever has the link sees the slices and the 3D view of whatever is open, and can change them. Names "
                "are not sent.");
            if (!questions.ask("Share")) return;
        }
        options.usesTls = place > 0;
        if (options.usesTls) options.address.host = addresses[place - 1];
        const Path own = configurationFolder() / "share.pem";
        if (std::error_code ignored; std::filesystem::exists(own, ignored)) options.certificateFile = own;
        share_ = std::make_unique<remote::StreamingSession>(options, workstation_.backend(),
                                                            workstation_.settings().graphicsCard,
                                                            [&tasks = workstation_.tasks] { tasks.post([] {}); });
        share_->exchange(workstation_);
        workstation_.refreshSoon();
    }

    wxWindow* frame_;
    Workstation& workstation_;
    std::unique_ptr<remote::StreamingSession> share_;
    std::vector<std::jthread> ending_;
};

ShareControls::ShareControls(wxWindow* frame, Workstation& workstation)
    : sharing_(std::make_shared<Sharing>(frame, workstation)) {}

std::vector<Action> ShareControls::actions() const {
    Sharing& sharing = *sharing_;
    return {{"share", "File#share", "Share view…", "Ctrl+Shift+V", [&sharing] { sharing.showLink(); }, nullptr,
             sharing.workstation().hasScene()},
            {"end-share", "File#share", "End the share", "", [&sharing] { sharing.end(); }, nullptr,
             [&sharing] { return sharing.share() != nullptr; }}};
}

wxWindow* ShareControls::createBar(wxWindow* parent) const {
    Sharing& sharing = *sharing_;
    auto* bar = new wxPanel(parent);
    bar->SetBackgroundColour({24, 72, 52});
    auto* text = new wxStaticText(bar, wxID_ANY, "", wxDefaultPosition, {100, -1},
                                  wxST_NO_AUTORESIZE | wxST_ELLIPSIZE_END, "sharing");
    const Form form(bar, sharing.workstation());
    auto* row = new wxBoxSizer(wxHORIZONTAL);
    row->Add(text, 1, wxALIGN_CENTRE_VERTICAL | wxALL, 6);
    row->Add(rowOf({form.button("share", " Link… "), form.button("end-share", " End the share ")}), 0, wxALL, 2);
    bar->SetSizer(row);
    bar->Hide();
    sharing.workstation().onRefresh([&sharing, bar, text] {
        if (bar->Show(sharing.share() != nullptr)) bar->GetParent()->Layout();
        if (sharing.share() == nullptr) return;
        const std::vector<std::string> clients = sharing.share()->clients();
        const wxString label =
            toWx(clients.empty() ? "Sharing the views; nobody is connected"
                                 : fmt::format("Sharing the views with {}", fmt::join(clients, ", ")));
        if (text->GetLabelText() != label) text->SetLabelText(label);
    });
    return bar;
}

}  // namespace trivox::views
