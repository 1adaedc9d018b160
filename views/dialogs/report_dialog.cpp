#include "views/dialogs/report_dialog.h"

#include <fmt/core.h>
#include <wx/print.h>
#include <wx/wx.h>

#include "core/files.h"
#include "core/text.h"
#include "render/painter.h"
#include "views/dialogs/file_dialogs.h"
#include "views/widgets/form.h"
#include "workflows/documents/page_setter.h"
#include "workflows/documents/reading_report.h"

namespace trivox::views {
namespace {

class ReportPrintout final : public wxPrintout {
public:
    explicit ReportPrintout(const ReadingReport& report) : wxPrintout("Imaging report"), report_(report) {}

    bool HasPage(int page) override { return page >= 1 && page <= std::ssize(report_.pages); }
    void GetPageInfo(int* least, int* most, int* first, int* last) override {
        *least = *first = 1;
        *most = *last = static_cast<int>(report_.pages.size());
    }
    bool OnPrintPage(int page) override {
        constexpr double kDotsPerPoint = 300 / 72.0;
        const Image picture = report_.pictureOf(page - 1, kDotsPerPoint);
        std::vector<unsigned char> rgb = picture.rgbBytes();
        FitThisSizeToPage({picture.size.width, picture.size.height});
        GetDC()->DrawBitmap(wxImage(picture.size.width, picture.size.height, rgb.data(), true), 0, 0);
        return true;
    }

private:
    const ReadingReport& report_;
};

class ReportDialog final : public wxDialog {
public:
    ReportDialog(wxWindow* parent, Workstation& workstation)
        : wxDialog(parent, wxID_ANY, "Report", wxDefaultPosition,
                   {std::min(820, parent->GetSize().x - 40), parent->GetSize().y - 60},
                   wxDEFAULT_DIALOG_STYLE | wxRESIZE_BORDER),
          workstation_(workstation),
          scene_(workstation.scene()),
          page_(
              new wxWindow(this, wxID_ANY, wxDefaultPosition, wxDefaultSize, wxFULL_REPAINT_ON_RESIZE, "report-page")),
          identity_(new wxCheckBox(this, wxID_ANY, "With the patient's &name and the dates", wxDefaultPosition,
                                   wxDefaultSize, 0, wxDefaultValidator, "report-identity")),
          number_(new wxStaticText(this, wxID_ANY, "", wxDefaultPosition, {100, -1},
                                   wxST_NO_AUTORESIZE | wxALIGN_CENTRE_HORIZONTAL, "report-pages")),
          tasks_(
              postToWindow, [] {}, [this](const std::string& error) { fail(error); }) {
        paintWith(page_, [this](cairo_t* cairo) { paint(cairo); });
        page_->Bind(wxEVT_MOUSEWHEEL, [this](wxMouseEvent& event) { turn(wheel_.take(event)); });
        identity_->Bind(wxEVT_CHECKBOX, [this](wxCommandEvent&) { make(); });
        auto* column = new wxBoxSizer(wxVERTICAL);
        column->Add(page_, 1, wxEXPAND);
        column->Add(rowOf({identity_, nullptr, button("report-previous", "‹", [this] { turn(-1); }), number_,
                           button("report-next", "›", [this] { turn(1); })}),
                    0, wxEXPAND | wxLEFT | wxRIGHT | wxTOP, 10);
        wxButton* pdf = button("report-pdf", " &Save PDF… ", [this] { savePdf(); });
        column->Add(rowOf({pdf, button("report-print", " &Print… ", [this] { print(); }),
                           button("report-dicom-pdf", " As DICOM PDF… ", [this] { leaveFor("dicom-pdf"); }),
                           button("report-structured", " As structured report… ", [this] { leaveFor("dicom-report"); }),
                           nullptr, new wxButton(this, wxID_CANCEL, "Close")},
                          6),
                    0, wxEXPAND | wxALL, 10);
        SetSizer(column);
        pdf->SetDefault();
        CentreOnParent();
        make();
    }

    std::string nextAction;  ///< To run once it has closed.

private:
    wxButton* button(const char* name, const char* text, const std::function<void()>& run) {
        auto* made = new wxButton(this, wxID_ANY, toWx(text), wxDefaultPosition, wxDefaultSize, wxBU_EXACTFIT,
                                  wxDefaultValidator, name);
        made->Bind(wxEVT_BUTTON, [this, run](wxCommandEvent&) {
            try {
                run();
            } catch (const FileError& error) {
                fail(error.what());
            }
        });
        return buttons_.emplace_back(made);
    }

    void make() {
        take(std::nullopt);
        tasks_.start("report", [this, withIdentity = identity_->GetValue()](Job& job) {
            const auto render = [&](const Request& request) {
                return workstation_.renderService().renderAndWait(request, job);
            };
            return [this, made = ReadingReport::of(scene_, withIdentity, render, job)] { take(made); };
        });
    }

    void take(std::optional<ReadingReport> report) {
        report_ = std::move(report);
        for (wxButton* own : buttons_) own->Enable(report_.has_value());
        turn(0);
    }

    void turn(int pages) {
        const int count = report_ ? static_cast<int>(report_->pages.size()) : 0;
        if (report_) shown_ = std::clamp(shown_ + pages, 0, count - 1);
        number_->SetLabel(report_ ? fmt::format("Page {} of {}", shown_ + 1, count) : "");
        page_->Refresh(false);
    }

    void paint(cairo_t* cairo) const {
        cairo_set_source_rgb(cairo, 0.075, 0.08, 0.085);
        cairo_paint(cairo);
        const Vec2 room = clientSizeOf(page_);
        if (!report_) return paintOverlay(cairo, {Label{"Setting the pages…", room / 2.0, Vec2(0.5)}});
        const Vec2 fits = glm::max(room - 16.0, Vec2(16)) / PageSetter::kSize;
        const double scale = std::min(fits.x, fits.y);
        // At twice the screen's pixels, so that the key images are averaged down.
        const Image picture = report_->pictureOf(shown_, 2 * scale);
        const Vec2 size = picture.size.vec() / 2.0;
        const Vec2 corner = glm::round((room - size) / 2.0);
        cairo_translate(cairo, corner.x, corner.y);
        paintImage(cairo, picture, size);
    }

    void savePdf() {
        const auto path = askSavePath(this, workstation_, "Save report", "report.pdf", {{"PDF", {".pdf"}}});
        if (!path || !report_) return;
        for (wxButton* own : buttons_) own->Disable();
        tasks_.start("", [this, path, report = *report_](Job&) {
            writeWholeFile(*path, report.pdf());
            return [this, path] {
                workstation_.setStatus("Saved " + printable(path->string()));
                EndModal(wxID_OK);
            };
        });
    }

    void print() {
        if (!report_) return;
        ReportPrintout printout(*report_);
        if (!wxPrinter().Print(this, &printout) && wxPrinter::GetLastError() == wxPRINTER_ERROR)
            throw FileError("The report", "it could not be printed", "Check the printer, or save it as PDF.");
    }

    void leaveFor(const char* action) {
        nextAction = action;
        EndModal(wxID_OK);
    }

    void fail(const std::string& error) {
        workstation_.notify(Notice::Kind::Error, error);
        EndModal(wxID_CANCEL);
    }

    Workstation& workstation_;
    const Scene scene_;
    wxWindow* page_;
    wxCheckBox* identity_;
    wxStaticText* number_;
    std::vector<wxButton*> buttons_;
    std::optional<ReadingReport> report_;
    int shown_ = 0;
    WheelNotches wheel_;
    BackgroundTasks tasks_;  ///< Last, so that its threads end first.
};

}  // namespace

void showReport(wxWindow* parent, Workstation& workstation) {
    std::string next;
    {
        ReportDialog dialog(parent, workstation);
        dialog.ShowModal();
        next = dialog.nextAction;
    }
    if (!next.empty() && !workstation.run(next))
        workstation.notify(Notice::Kind::Warning, "A structured report needs a measurement or a finding.");
}

}  // namespace trivox::views
