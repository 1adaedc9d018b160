#include <wx/bmpbuttn.h>
#include <wx/gauge.h>
#include <wx/panel.h>
#include <wx/stattext.h>
#include <wx/timer.h>

#include <fmt/format.h>
#include <ranges>

#include "views/panels/panels.h"
#include "views/shell/workstation.h"
#include "views/widgets/form.h"

namespace trivox::views {
namespace {

void setText(wxStaticText* label, const std::string& text) {
    if (label->GetLabelText() != toWx(text)) label->SetLabelText(toWx(text));
}

/// The protocol, its stages, and the buttons that step through them.
wxWindow* createStageBar(wxWindow* parent, Session& session) {
    auto* bar = new wxPanel(parent);
    const Form form(bar, session);
    wxChoice* stages = form.choice(
        "stage", {}, [](const Scene& scene) { return scene.hanging ? scene.hanging->stage : -1; },
        [&session](int stage) { session.run("stage", {stage + 1.0}); });
    stages->SetMinSize({340, -1});
    stages->SetToolTip("The stages of the hanging protocol");
    bar->SetSizer(rowOf({form.iconButton("previous-stage"), stages, form.iconButton("next-stage")}, 2));
    bar->Hide();
    session.onRefresh([=, &session, shown = std::optional<Hanging>()]() mutable {
        std::optional<Hanging> hanging = session.scene().hanging;
        if (hanging) hanging->study = nullptr;
        if (std::exchange(shown, hanging) == hanging) return;
        std::vector<std::string> names;
        for (const std::string& name : hanging ? hanging->stageNames : std::vector<std::string>{})
            names.push_back(
                fmt::format("{}, {} of {}: {}", hanging->protocol, names.size() + 1, hanging->stageNames.size(), name));
        setItems(stages, names);
        if (hanging) stages->SetSelection(hanging->stage);
        if (bar->Show(names.size() > 1)) parent->Layout();
    });
    return bar;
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
        wxWindow* stages = createStageBar(this, workstation);
        auto* row = new wxBoxSizer(wxHORIZONTAL);
        const auto flags = wxSizerFlags().CentreVertical().Border(wxLEFT | wxRIGHT, 8);
        row->Add(message_, wxSizerFlags(flags).Proportion(1));
        for (wxWindow* control : std::initializer_list<wxWindow*>{gauge_, cancel_, stages, renderer_})
            row->Add(control, flags);
        SetSizer(row);
        SetMinSize({-1, std::max(cancel_->GetBestSize().y, stages->GetBestSize().y) + 2});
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
    Banner(wxWindow* parent, wxWindow* area, Workstation& workstation)
        : wxPanel(parent),
          area_(area),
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
    }

private:
    void follow() {
        const Notice& notice = workstation_.notice();
        const wxRect room = area_->GetRect();
        if (notice == shown_ && room == room_) return;
        shown_ = notice;
        room_ = room;
        SetBackgroundColour(notice.kind == Notice::Kind::Error ? wxColour(112, 34, 34) : wxColour(84, 66, 22));
        text_->SetLabelText(toWx(notice.text));
        text_->SetMinSize(wxDefaultSize);
        // The corners, which say whose image it is, stay clear.
        text_->Wrap(std::max(room.width * 3 / 5, std::min(room.width, 420)) - 50);
        text_->InvalidateBestSize();
        const wxSize size = GetSizer()->CalcMin() + wxSize(4, 0);
        SetSize(room.x + (room.width - size.x) / 2, room.y + 26, size.x, size.y);
        Show(notice.kind != Notice::Kind::None);
        Layout();
        Raise();
        Refresh();
    }

    wxWindow* area_;
    Workstation& workstation_;
    wxStaticText* text_;
    Notice shown_;
    wxRect room_;
};

}  // namespace

wxWindow* createStatusLine(wxWindow* parent, Workstation& workstation) {
    return new StatusLine(parent, workstation);
}

wxWindow* createBanner(wxWindow* parent, wxWindow* area, Workstation& workstation) {
    return new Banner(parent, area, workstation);
}

}  // namespace trivox::views
