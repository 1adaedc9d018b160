#include <wx/bmpbuttn.h>
#include <wx/gauge.h>
#include <wx/panel.h>
#include <wx/stattext.h>
#include <wx/timer.h>

#include <ranges>

#include "views/panels/panels.h"
#include "views/shell/workstation.h"
#include "views/widgets/form.h"

namespace trivox::views {
namespace {

void setText(wxStaticText* label, const std::string& text) {
    if (label->GetLabelText() != toWx(text)) label->SetLabelText(toWx(text));
}

class StatusLine final : public wxPanel {
public:
    StatusLine(wxWindow* parent, Workstation& workstation)
        : wxPanel(parent),
          workstation_(workstation),
          message_(new wxStaticText(this, wxID_ANY, " ", wxDefaultPosition, {100, -1},
                                    wxST_NO_AUTORESIZE | wxST_ELLIPSIZE_END, "status")),
          gauge_(new wxGauge(this, wxID_ANY, 100, wxDefaultPosition, {180, -1})),
          cancel_(new wxButton(this, wxID_ANY, " Cancel ", wxDefaultPosition, wxDefaultSize, wxBU_EXACTFIT,
                               wxDefaultValidator, "cancel")),
          renderer_(new wxStaticText(this, wxID_ANY, "", wxDefaultPosition, wxDefaultSize, 0, "renderer")) {
        renderer_->SetForegroundColour({150, 154, 160});
        auto* row = new wxBoxSizer(wxHORIZONTAL);
        const auto flags = wxSizerFlags().CentreVertical().Border(wxLEFT | wxRIGHT, 8);
        row->Add(message_, wxSizerFlags(flags).Proportion(1));
        for (wxWindow* control : std::initializer_list<wxWindow*>{gauge_, cancel_, renderer_}) row->Add(control, flags);
        SetSizer(row);
        SetMinSize({-1, cancel_->GetBestSize().y + 2});
        cancel_->Bind(wxEVT_BUTTON, [this](wxCommandEvent&) {
            workstation_.tasks.current() != nullptr ? workstation_.tasks.cancelAll()
                                                    : workstation_.renderService().stopConverging();
        });
        timer_.Bind(wxEVT_TIMER, [this](wxTimerEvent&) { follow(); });
        workstation.onRefresh([this] { follow(); });
    }

private:
    void follow() {
        const Job* job = workstation_.tasks.current();
        setText(message_, job != nullptr ? std::string(job->stage()) + "…" : workstation_.status());
        const bool isConverging = job == nullptr && !workstation_.convergences.empty();
        const std::string renderer = (isConverging ? "Converging on " : "") + workstation_.rendererName();
        const bool isRendererNew = renderer_->GetLabelText() != toWx(renderer);
        setText(renderer_, renderer);
        cancel_->Show(job != nullptr || isConverging);
        const bool isGaugeNew = gauge_->Show(job != nullptr || isConverging);
        if (isGaugeNew || isRendererNew) Layout();
        // Once it has pulsed, GTK animates it at every tick, even hidden.
        if (isGaugeNew && job == nullptr) gauge_->SetValue(0);
        if (isConverging)
            gauge_->SetValue(static_cast<int>(100 * std::ranges::min(workstation_.convergences | std::views::values)));
        // The timer runs only while there is work, so that an idle window never wakes.
        if (job == nullptr) return;
        job->fraction() < 0 ? gauge_->Pulse()
                            : gauge_->SetValue(std::min(100, static_cast<int>(100 * job->fraction())));
        if (!timer_.IsRunning()) timer_.StartOnce(80);
    }

    Workstation& workstation_;
    wxStaticText* message_;
    wxGauge* gauge_;
    wxButton* cancel_;
    wxStaticText* renderer_;
    wxTimer timer_;
};

class Banner final : public wxPanel {
public:
    Banner(wxWindow* parent, Workstation& workstation)
        : wxPanel(parent),
          workstation_(workstation),
          text_(new wxStaticText(this, wxID_ANY, "", wxDefaultPosition, wxDefaultSize, 0, "notice")) {
        auto* close =
            new wxBitmapButton(this, wxID_ANY, iconOf("close", 16), wxDefaultPosition, wxDefaultSize, wxBORDER_NONE);
        close->SetToolTip("Close (Esc)");
        close->Bind(wxEVT_BUTTON, [this](wxCommandEvent&) { workstation_.notify(Notice::Kind::None, ""); });
        auto* row = new wxBoxSizer(wxHORIZONTAL);
        row->Add(text_, 1, wxALIGN_CENTRE_VERTICAL | wxALL, 6);
        row->Add(close, 0, wxALL, 2);
        SetSizer(row);
        Hide();
        workstation.onRefresh([this] { follow(); });
        parent->Bind(wxEVT_SIZE, [this](wxSizeEvent& event) {
            workstation_.refreshSoon();
            event.Skip();
        });
    }

private:
    void follow() {
        const Notice& notice = workstation_.notice();
        const int width = GetParent()->GetClientSize().x - 60;
        if (notice == shown_ && width == wrappedWidth_) return;
        shown_ = notice;
        wrappedWidth_ = width;
        SetBackgroundColour(notice.kind == Notice::Kind::Error ? wxColour(112, 34, 34) : wxColour(84, 66, 22));
        text_->SetLabelText(toWx(notice.text));
        text_->Wrap(width);
        text_->SetMinSize({10, text_->GetBestSize().y});
        Show(notice.kind != Notice::Kind::None);
        GetParent()->Layout();
        Refresh();
    }

    Workstation& workstation_;
    wxStaticText* text_;
    Notice shown_;
    int wrappedWidth_ = 0;
};

}  // namespace

wxWindow* createStatusLine(wxWindow* parent, Workstation& workstation) {
    return new StatusLine(parent, workstation);
}

wxWindow* createBanner(wxWindow* parent, Workstation& workstation) {
    return new Banner(parent, workstation);
}

}  // namespace trivox::views
