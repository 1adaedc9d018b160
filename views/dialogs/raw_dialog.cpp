#include <wx/app.h>
#include <wx/button.h>
#include <wx/checkbox.h>
#include <wx/choice.h>
#include <wx/dialog.h>
#include <wx/stattext.h>
#include <wx/textctrl.h>

#include "core/files.h"
#include "core/text.h"
#include "render/painter.h"
#include "views/actions/opening.h"
#include "views/widgets/form.h"
#include "views/widgets/wx_support.h"
#include "workflows/open.h"

namespace trivox::views {
namespace {

constexpr int kPreviewSide = 300;

class RawDialog final : public wxDialog {
public:
    explicit RawDialog(const Path& path)
        : wxDialog(wxTheApp->GetTopWindow(), wxID_ANY, "Open raw data"),
          path_(path),
          fileBytes_(InputFile(path).size()),
          previews_(
              postToWindow, [] {}, [this](const std::string& message) { say(message); }) {
        const RawLayout guess = guessRawLayout(path.filename(), fileBytes_);
        for (int axis = 0; axis < 3; ++axis) size_[axis] = field(std::to_string(guess.size[axis]));
        for (wxTextCtrl*& spacing : spacing_) spacing = field("");
        type_ = new wxChoice(this, wxID_ANY);
        for (const std::string_view name : kSampleTypeNames) type_->Append(toWx(name));
        type_->SetSelection(static_cast<int>(guess.type));
        isBigEndian_ = new wxCheckBox(this, wxID_ANY, "Big-endian");
        isBigEndian_->SetValue(guess.order == std::endian::big);
        offset_ = field(std::to_string(guess.offsetBytes));
        message_ = new wxStaticText(this, wxID_ANY, "", wxDefaultPosition, {320, 90}, wxST_NO_AUTORESIZE);
        preview_ = new wxWindow(this, wxID_ANY, wxDefaultPosition, {kPreviewSide, kPreviewSide});
        paintWith(preview_, [this](cairo_t* cairo) {
            paintImage(cairo, image_.value_or(Image({1, 1})), Vec2(kPreviewSide));
        });
        layOut();
        for (const auto& type : {wxEVT_TEXT, wxEVT_CHOICE, wxEVT_CHECKBOX})
            Bind(type, [this](wxCommandEvent&) { update(); });
        update();
    }

    /// Nothing while a field holds no valid number.
    std::optional<RawLayout> layout() const {
        const auto numberOf = [](const wxTextCtrl* control) {
            return parseNumber(fromWx(control->GetValue())).value_or(-1);
        };
        const Vec3 size(numberOf(size_[0]), numberOf(size_[1]), numberOf(size_[2]));
        const Vec3 spacing(numberOf(spacing_[0]), numberOf(spacing_[1]), numberOf(spacing_[2]));
        const bool hasSpacing =
            !std::ranges::all_of(spacing_, [](const wxTextCtrl* control) { return control->IsEmpty(); });
        const double offset = numberOf(offset_);
        if (size != glm::clamp(glm::floor(size), 1.0, 1.0 * kMaxVoxelsPerAxis) || offset < 0 || offset > 1e15 ||
            (hasSpacing && std::min({spacing.x, spacing.y, spacing.z}) <= 0))
            return std::nullopt;
        return RawLayout{Index3(size), static_cast<SampleType>(type_->GetSelection()),
                         isBigEndian_->GetValue() ? std::endian::big : std::endian::little,
                         static_cast<std::uint64_t>(offset), hasSpacing ? std::optional(spacing) : std::nullopt};
    }

private:
    wxTextCtrl* field(const std::string& text) {
        return new wxTextCtrl(this, wxID_ANY, text, wxDefaultPosition, {70, -1}, wxTE_RIGHT);
    }

    void layOut() {
        auto* grid = new wxFlexGridSizer(2, 8, 10);
        for (const auto& [label, row] : {std::pair{"Voxels", rowOf({size_[0], size_[1], size_[2]})},
                                         {"Spacing, mm", rowOf({spacing_[0], spacing_[1], spacing_[2]})},
                                         {"Type", rowOf({type_, isBigEndian_}, 10)},
                                         {"Header bytes", rowOf({offset_})}}) {
            grid->Add(new wxStaticText(this, wxID_ANY, label), 0, wxALIGN_CENTRE_VERTICAL);
            grid->Add(row);
        }
        auto* column = new wxBoxSizer(wxVERTICAL);
        column->Add(grid);
        column->Add(message_, 1, wxEXPAND | wxTOP, 12);
        column->Add(CreateStdDialogButtonSizer(wxOK | wxCANCEL), 0, wxEXPAND);
        auto* whole = new wxBoxSizer(wxHORIZONTAL);
        whole->Add(preview_, 0, wxALL, 12);
        whole->Add(column, 1, wxEXPAND | wxTOP | wxRIGHT | wxBOTTOM, 12);
        SetSizerAndFit(whole);
        CentreOnParent();
    }

    void say(const std::string& text) { message_->SetLabelText(toWx(text)); }

    void update() {
        const auto chosen = layout();
        const bool fits = chosen && chosen->fileBytes() <= fileBytes_;
        FindWindow(wxID_OK)->Enable(fits);
        previews_.cancelAll();
        image_.reset();
        preview_->Refresh();
        if (!chosen) return say("Give whole numbers of voxels, and either all three spacings or none.");
        const std::string sizes = "The file has " + std::to_string(fileBytes_) + " bytes";
        say(chosen->fileBytes() == fileBytes_
                ? sizes + ", just as these need. The numbers began as a guess, so check the picture."
                : sizes + ", but these need " + std::to_string(chosen->fileBytes()) + ".");
        if (!fits) return;
        RawLayout middle = *chosen;
        middle.offsetBytes +=
            voxelCount({middle.size.x, middle.size.y, middle.size.z / 2}) * bytesPerSample(middle.type);
        middle.size.z = 1;
        previews_.start("preview", [this, middle](Job& job) {
            return [this, image = thumbnailOf(completed(readRaw(path_, middle)), kPreviewSide, VolumeStore(), job)] {
                image_ = image;
                preview_->Refresh();
            };
        });
    }

    Path path_;
    std::uint64_t fileBytes_;
    std::array<wxTextCtrl*, 3> size_{};
    std::array<wxTextCtrl*, 3> spacing_{};
    wxChoice* type_;
    wxCheckBox* isBigEndian_;
    wxTextCtrl* offset_;
    wxStaticText* message_;
    wxWindow* preview_;
    std::optional<Image> image_;
    BackgroundTasks previews_;
};

}  // namespace

void askAboutRawFile(Session& session, const Path& path) {
    RawDialog dialog(path);
    if (dialog.ShowModal() != wxID_OK) return;
    if (const auto layout = dialog.layout()) openCatalogue(session, {{completed(readRaw(path, *layout))}});
}

}  // namespace trivox::views
