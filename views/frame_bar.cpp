#include <wx/bmpbuttn.h>
#include <wx/panel.h>
#include <wx/slider.h>
#include <wx/stattext.h>
#include <wx/timer.h>

#include "interaction/value_text.h"
#include "views/form.h"
#include "views/panels.h"
#include "workflows/open.h"

namespace trivox::views {
namespace {

class FrameBar final : public wxPanel {
public:
    FrameBar(wxWindow* parent, Workstation& workstation)
        : wxPanel(parent),
          workstation_(workstation),
          cine_(workstation.cine),
          slider_(new wxSlider(this, wxID_ANY, 0, 0, 1, wxDefaultPosition, wxDefaultSize, wxSL_HORIZONTAL,
                               wxDefaultValidator, "frame-slider")),
          label_(new wxStaticText(this, wxID_ANY, "", wxDefaultPosition, {230, -1},
                                  wxST_NO_AUTORESIZE | wxST_ELLIPSIZE_END)),
          loader_([&workstation] { workstation.refreshSoon(); },
                  [this](const std::string& message) {
                      cine_.isPlaying = false;
                      cine_.wantedFrame.reset();
                      workstation_.notify(Notice::Kind::Error, message);
                  }) {
        const Form form(this, workstation);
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
            cine_.wantedFrame = slider_->GetValue();
            workstation_.refreshSoon();
        });
        timer_.Bind(wxEVT_TIMER, [this](wxTimerEvent&) {
            // A slow disk slows the film; it never skips a frame.
            if (cine_.isPlaying && !cine_.wantedFrame) workstation_.run("next-frame");
            workstation_.refreshSoon();
        });
        Hide();
        workstation.onRefresh([this] { follow(); });
    }

private:
    void follow() {
        if (workstation_.document.scene().isEmpty()) return;
        const DisplaySetPtr displaySet = workstation_.document.scene().activeLayer().displaySet;
        if (displaySet_.lock() != displaySet) startOn(displaySet);
        if (Show(displaySet->frameCount > 1)) GetParent()->Layout();
        if (displaySet->frameCount == 1) return;
        fetchWanted(displaySet);
        const Layer& layer = workstation_.document.scene().activeLayer();
        slider_->SetValue(cine_.wantedFrame.value_or(layer.frame));
        if (const wxString text = toWx(frameText(layer)); label_->GetLabelText() != text) label_->SetLabelText(text);
        if (std::exchange(showsPause_, cine_.isPlaying) != cine_.isPlaying)
            play_->SetBitmap(iconOf(showsPause_ ? "pause" : "cine", 18));
        if (cine_.isPlaying && !timer_.IsRunning()) timer_.StartOnce(static_cast<int>(1000 / cine_.framesPerSecond));
    }

    void startOn(const DisplaySetPtr& displaySet) {
        displaySet_ = displaySet;
        loader_.cancelAll();

        cine_ = {.framesPerSecond = std::clamp(displaySet->framesPerSecond, 0.1, 120.0)};
        slider_->SetRange(0, std::max(displaySet->frameCount - 1, 1));
    }

    void fetchWanted(const DisplaySetPtr& displaySet) {
        if (!cine_.wantedFrame || loader_.current() != nullptr) return;
        const int frame = *cine_.wantedFrame;
        if (const auto kept = workstation_.volumeStore().find(displaySet, frame)) return show(displaySet, frame, *kept);
        loader_.start("", [this, displaySet, frame, store = workstation_.volumeStore()](Job& job) {
            const LoadedFrame loaded = store.load(displaySet, frame, job);
            loaded.volume->histogram();  // Here rather than on the window's thread.
            return [this, displaySet, frame, loaded] { show(displaySet, frame, loaded); };
        });
    }

    void show(const DisplaySetPtr& displaySet, int frame, const LoadedFrame& loaded) {
        if (cine_.wantedFrame == frame) cine_.wantedFrame.reset();
        if (!loaded.warnings.empty()) workstation_.notify(Notice::Kind::Warning, loaded.warnings[0]);
        workstation_.document.apply("Frame", [&](Scene& scene) {
            for (Layer& layer : scene.layers) {
                if (layer.displaySet == displaySet && !layer.labels.map) showFrame(layer, frame, loaded);
            }
        });
    }

    Workstation& workstation_;
    Cine& cine_;
    wxBitmapButton* play_;
    wxSlider* slider_;
    wxStaticText* label_;
    bool showsPause_ = false;
    std::weak_ptr<const DisplaySet> displaySet_;

    wxTimer timer_;
    BackgroundTasks loader_;
};

}  // namespace

wxWindow* createFrameBar(wxWindow* parent, Workstation& workstation) {
    return new FrameBar(parent, workstation);
}

}  // namespace trivox::views
