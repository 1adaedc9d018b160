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
                     "cine-rate", "Frames a second", 0.1, 120, [this](const Scene&) { return cine_.framesPerSecond; },
                     [this](double rate) { cine_.framesPerSecond = rate; }),
                 flags);
        row->Add(form.label("per second "), flags);
        SetSizer(row);
        slider_->Bind(wxEVT_SLIDER, [this](wxCommandEvent&) {
            cine_.isPlaying = false;
            session_.run("set-frame", {1.0 * slider_->GetValue()});
        });
        timer_.Bind(wxEVT_TIMER, [this](wxTimerEvent&) {
            // A slow disk slows the film; it never skips a frame.
            if (cine_.isPlaying && !session_.scene().activeLayer().wantedFrame) session_.run("next-frame");
            session_.refreshSoon();
        });
        Hide();
        session.onRefresh([this] { follow(); });
    }

private:
    void follow() {
        if (session_.scene().isEmpty()) return timer_.Stop();
        const DisplaySetPtr displaySet = session_.scene().activeLayer().displaySet;
        if (displaySet_.lock() != displaySet) startOn(displaySet);
        // For any viewport in sight, so that choosing another never resizes them all.
        const Scene& scene = session_.scene();
        const auto hasFrames = [&](ViewportId view) { return scene.layerOf(view).displaySet->frameCount > 1; };
        if (Show(std::ranges::any_of(scene.visibleViewports(), hasFrames))) GetParent()->Layout();
        slider_->Enable(displaySet->frameCount > 1);
        const Layer& layer = session_.scene().activeLayer();
        slider_->SetValue(layer.wantedFrame.value_or(layer.frame));
        if (const wxString text = toWx(frameText(layer)); label_->GetLabelText() != text) label_->SetLabelText(text);
        if (std::exchange(showsPause_, cine_.isPlaying) != cine_.isPlaying)
            play_->SetBitmap(iconOf(showsPause_ ? "pause" : "cine", 18));
        if (cine_.isPlaying && !timer_.IsRunning()) timer_.StartOnce(static_cast<int>(1000 / cine_.framesPerSecond));
    }

    void startOn(const DisplaySetPtr& displaySet) {
        displaySet_ = displaySet;

        cine_ = {.framesPerSecond = std::clamp(displaySet->framesPerSecond, 0.1, 120.0)};
        slider_->SetRange(0, std::max(displaySet->frameCount - 1, 1));
    }

    Session& session_;
    Cine& cine_;
    wxBitmapButton* play_;
    wxSlider* slider_;
    wxStaticText* label_;
    bool showsPause_ = false;
    std::weak_ptr<const DisplaySet> displaySet_;

    wxTimer timer_;
};

}  // namespace

wxWindow* createFrameBar(wxWindow* parent, Session& session) {
    return new FrameBar(parent, session);
}

}  // namespace trivox::views
