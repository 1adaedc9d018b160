#include <wx/bmpbuttn.h>
#include <wx/panel.h>
#include <wx/slider.h>
#include <wx/stattext.h>
#include <wx/timer.h>

#include "interaction/text/value_text.h"
#include "views/panels/panels.h"
#include "views/widgets/form.h"
#include "workflows/open.h"

namespace trivox::views {
namespace {

class FrameBar final : public wxPanel {
public:
    FrameBar(wxWindow* parent, Session& session)
        : wxPanel(parent),
          session_(session),
          cine_(session.cine),
          slider_(new wxSlider(this, wxID_ANY, 0, 0, 1, wxDefaultPosition, wxDefaultSize, wxSL_HORIZONTAL,
                               wxDefaultValidator, "frame-slider")),
          label_(new wxStaticText(this, wxID_ANY, "", wxDefaultPosition, {230, -1},
                                  wxST_NO_AUTORESIZE | wxST_ELLIPSIZE_END)) {
        const Form form(this, session);
        play_ = static_cast<wxBitmapButton*>(form.iconButton("cine"));
        auto* row = new wxBoxSizer(wxHORIZONTAL);
        const auto flags = wxSizerFlags().CentreVertical().Border(wxALL, 2);
        row->Add(play_, flags);
        row->Add(slider_, wxSizerFlags(flags).Proportion(1));
        row->Add(label_, flags);
        row->Add(form.number(
                     "cine-rate", "Frames a second", 0.1, 120,
                     [this](const Scene& scene) { return cine_.framesPerSecond(scene, scene.activeViewport); },
                     [this](double rate) {
                         cine_.setFramesPerSecond(session_.scene(), session_.scene().activeViewport, rate);
                     }),
                 flags);
        row->Add(form.label("per second "), flags);
        SetSizer(row);
        slider_->Bind(wxEVT_SLIDER, [this](wxCommandEvent&) {
            cine_.play(session_.scene(), session_.scene().activeViewport, false);
            session_.run("set-frame", {1.0 * slider_->GetValue()});
        });
        timer_.Bind(wxEVT_TIMER, [this](wxTimerEvent&) {
            cine_.advance(session_.document, Cine::Clock::now());
            session_.refreshSoon();
        });
        Hide();
        session.onRefresh([this] { follow(); });
    }

private:
    void follow() {
        if (session_.scene().isEmpty()) return timer_.Stop();
        const DisplaySetPtr displaySet = session_.scene().activeLayer().displaySet;
        if (std::exchange(displaySet_, displaySet).lock() != displaySet)
            slider_->SetRange(0, std::max(displaySet->frameCount - 1, 1));
        // For any viewport in sight, so that choosing another never resizes them all.
        const Scene& scene = session_.scene();
        const auto hasFrames = [&](ViewportId view) {
            return scene.layerOf(view).displaySet->frameCount > 1 && !scene.viewport(view).isDocument();
        };
        if (Show(std::ranges::any_of(scene.visibleViewports(), hasFrames))) GetParent()->Layout();
        slider_->Enable(displaySet->frameCount > 1);
        const Layer& layer = session_.scene().activeLayer();
        slider_->SetValue(layer.wantedFrame.value_or(layer.frame));
        if (const wxString text = toWx(frameText(layer)); label_->GetLabelText() != text) label_->SetLabelText(text);
        const bool isPlaying = cine_.isPlaying(scene, scene.activeViewport);
        if (std::exchange(showsPause_, isPlaying) != isPlaying)
            play_->SetBitmap(iconOf(isPlaying ? "pause" : "cine", 18));
        const auto next = cine_.nextTurn(scene);
        if (!next || (timer_.IsRunning() && next == timedTurn_)) return;
        timedTurn_ = *next;
        const auto wait = std::chrono::ceil<std::chrono::milliseconds>(*next - Cine::Clock::now());
        timer_.StartOnce(static_cast<int>(std::max<std::int64_t>(wait.count(), 1)));
    }

    Session& session_;
    Cine& cine_;
    wxBitmapButton* play_;
    wxSlider* slider_;
    wxStaticText* label_;
    bool showsPause_ = false;
    std::weak_ptr<const DisplaySet> displaySet_;

    Cine::Clock::time_point timedTurn_;
    wxTimer timer_;
};

}  // namespace

wxWindow* createFrameBar(wxWindow* parent, Session& session) {
    return new FrameBar(parent, session);
}

}  // namespace trivox::views
