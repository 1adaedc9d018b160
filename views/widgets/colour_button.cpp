#include "views/widgets/colour_button.h"

#include <wx/dialog.h>
#include <wx/image.h>
#include <wx/panel.h>
#include <wx/sizer.h>
#include <wx/textctrl.h>

#include "render/painter.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

constexpr int kSquareSide = 200;
constexpr int kHueLeft = kSquareSide + 10;
constexpr int kChooserWidth = kHueLeft + 24;

Colour colourOfHsv(const Vec3& hsv) {
    const wxImage::RGBValue rgb = wxImage::HSVtoRGB({std::min(hsv.x, 0.9999), hsv.y, hsv.z});
    return Colour(rgb.red, rgb.green, rgb.blue) / 255.0;
}

Vec3 hsvOf(const Colour& colour) {
    const wxColour bytes = toWx(colour);
    const wxImage::HSVValue hsv = wxImage::RGBtoHSV({bytes.Red(), bytes.Green(), bytes.Blue()});
    return {hsv.hue, hsv.saturation, hsv.value};
}

class ColourChooser final : public wxDialog {
public:
    ColourChooser(wxWindow* parent, const Colour& colour, std::function<void(const Colour&)> preview)
        : wxDialog(parent, wxID_ANY, "Colour"),
          preview_(std::move(preview)),
          hsv_(hsvOf(colour)),
          field_(new wxPanel(this, wxID_ANY, wxDefaultPosition, {kChooserWidth, kSquareSide}, 0, "colour-field")),
          code_(new wxTextCtrl(this, wxID_ANY, toWx(colour).GetAsString(wxC2S_HTML_SYNTAX), wxDefaultPosition,
                               wxDefaultSize, 0, wxDefaultValidator, "colour-code")) {
        paintWith(field_, [this](cairo_t* cairo) { paint(cairo); });
        field_->Bind(wxEVT_LEFT_DOWN, [this](wxMouseEvent& event) {
            dragsHue_ = event.GetX() > kSquareSide;
            drag(event);
        });
        field_->Bind(wxEVT_MOTION, [this](wxMouseEvent& event) {
            if (event.LeftIsDown()) drag(event);
        });
        code_->Bind(wxEVT_TEXT, [this](wxCommandEvent&) {
            const wxColour typed(code_->GetValue());
            if (!typed.IsOk()) return;
            hsv_ = hsvOf(fromWx(typed));
            field_->Refresh(false);
            preview_(fromWx(typed));
        });
        auto* column = new wxBoxSizer(wxVERTICAL);
        column->Add(field_, 0, wxALL, 10);
        column->Add(code_, 0, wxEXPAND | wxLEFT | wxRIGHT, 10);
        column->Add(CreateStdDialogButtonSizer(wxOK | wxCANCEL), 0, wxEXPAND | wxALL, 10);
        SetSizerAndFit(column);
        code_->SetFocus();
        code_->SelectAll();
    }

private:
    void drag(const wxMouseEvent& event) {
        const Vec2 shares = glm::clamp(Vec2(event.GetX(), event.GetY()) / (1.0 * kSquareSide), 0.0, 1.0);
        hsv_ = dragsHue_ ? Vec3(shares.y, hsv_.y, hsv_.z) : Vec3(hsv_.x, shares.x, 1 - shares.y);
        code_->ChangeValue(toWx(colourOfHsv(hsv_)).GetAsString(wxC2S_HTML_SYNTAX));
        field_->Refresh(false);
        preview_(colourOfHsv(hsv_));
    }

    void paint(cairo_t* cairo) const {
        Image image({kChooserWidth, kSquareSide});
        for (int y = 0; y < kSquareSide; ++y) {
            for (int x = 0; x < kChooserWidth; ++x) {
                const Vec2 shares = Vec2(x, y) / (1.0 * kSquareSide);
                const Vec3 hsv = x < kSquareSide ? Vec3(hsv_.x, shares.x, 1 - shares.y) : Vec3(shares.y, 1, 1);
                image.pixels[image.indexOf(x, y)] =
                    pixelOf(x >= kSquareSide && x < kHueLeft ? fromWx(GetBackgroundColour()) : colourOfHsv(hsv));
            }
        }
        paintImage(cairo, image, image.size.vec());
        paintOverlay(cairo, {Dot{Vec2(hsv_.y, 1 - hsv_.z) * (1.0 * kSquareSide), 5},
                             Dot{{(kHueLeft + kChooserWidth) / 2.0, hsv_.x * kSquareSide}, 5}});
    }

    std::function<void(const Colour&)> preview_;
    Vec3 hsv_;
    bool dragsHue_ = false;
    wxPanel* field_;
    wxTextCtrl* code_;
};

}  // namespace

ColourButton::ColourButton(wxWindow* parent, const std::string& name, Session& session,
                           std::function<void(const Colour&)> set)
    : wxButton(parent, wxID_ANY, "", wxDefaultPosition, wxDefaultSize, wxBU_EXACTFIT | wxBU_NOTEXT, wxDefaultValidator,
               name),
      session_(session),
      set_(std::move(set)) {
    show(Colour(0));
    SetToolTip("Choose the colour");
    Bind(wxEVT_BUTTON, [this](wxCommandEvent&) { choose(); });
}

void ColourButton::show(const Colour& colour) {
    if (std::exchange(colour_, colour) == colour) return;
    wxImage swatch(22, 16);
    const wxColour bytes = toWx(colour);
    swatch.SetRGB(wxRect(swatch.GetSize()), bytes.Red(), bytes.Green(), bytes.Blue());
    SetBitmap(wxBitmap(swatch));
}

void ColourButton::choose() {
    ColourChooser chooser(wxGetTopLevelParent(this), colour_, set_);
    // Over the panel, where it hides no picture.
    const wxRect frame = wxGetTopLevelParent(this)->GetScreenRect();
    chooser.Move(std::min(GetScreenPosition().x, frame.GetRight() - chooser.GetSize().x),
                 std::min(GetScreenRect().GetBottom(), frame.GetBottom() - chooser.GetSize().y));
    session_.document.beginGesture();
    chooser.ShowModal() == wxID_OK ? session_.document.endGesture() : session_.document.cancelGesture();
}

}  // namespace trivox::views
