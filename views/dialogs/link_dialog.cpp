#include "views/dialogs/link_dialog.h"

#include <qrencode.h>
#include <wx/button.h>
#include <wx/clipbrd.h>
#include <wx/dialog.h>
#include <wx/sizer.h>
#include <wx/statbmp.h>
#include <wx/stattext.h>
#include <wx/textctrl.h>

#include "views/widgets/form.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

wxImage qrCodeOf(const std::string& text) {
    constexpr int kQuietModules = 4;
    constexpr int kModulePixels = 7;
    const std::unique_ptr<QRcode, void (*)(QRcode*)> code(QRcode_encodeString8bit(text.c_str(), 0, QR_ECLEVEL_M),
                                                          QRcode_free);
    if (!code) throw std::bad_alloc();
    const int side = code->width + 2 * kQuietModules;
    wxImage image(side, side);
    image.Clear(255);
    for (int index = 0; index < code->width * code->width; ++index) {
        if ((code->data[index] & 1) != 0)
            image.SetRGB(kQuietModules + index % code->width, kQuietModules + index / code->width, 0, 0, 0);
    }
    return image.Scale(side * kModulePixels, side * kModulePixels, wxIMAGE_QUALITY_NEAREST);
}

}  // namespace

void showLinkDialog(wxWindow* parent, const std::string& url, const std::string& fingerprint) {
    wxDialog dialog(parent, wxID_ANY, "Link to the shared view");
    auto* note =
        new wxStaticText(&dialog, wxID_ANY,
                         toWx(fingerprint.empty() ? "This link works on this machine only. For a tablet or a headset, "
                                                    "end the share and share with a network."
                                                  : "Scan it with a device in the same network. If the browser warns "
                                                    "of the certificate, check that its SHA-256 is " +
                                                        fingerprint + "."));
    note->Wrap(560);
    auto* copy = new wxButton(&dialog, wxID_ANY, "&Copy");

    auto* close = new wxButton(&dialog, wxID_CANCEL, "Close");
    copy->Bind(wxEVT_BUTTON, [&](wxCommandEvent&) {
        if (const wxClipboardLocker clipboard; !!clipboard) wxTheClipboard->SetData(new wxTextDataObject(toWx(url)));
    });

    auto* column = new wxBoxSizer(wxVERTICAL);
    column->Add(new wxStaticBitmap(&dialog, wxID_ANY, wxBitmap(qrCodeOf(url)), wxDefaultPosition, wxDefaultSize, 0,
                                   "share-code"),
                0, wxALIGN_CENTRE | wxALL, 14);
    column->Add(new wxTextCtrl(&dialog, wxID_ANY, toWx(url), wxDefaultPosition, {560, -1}, wxTE_READONLY,
                               wxDefaultValidator, "share-link"),
                0, wxLEFT | wxRIGHT, 14);
    column->Add(note, 0, wxALL, 14);
    column->Add(rowOf({copy, nullptr, close}, 6), 0, wxEXPAND | wxLEFT | wxRIGHT | wxBOTTOM, 14);
    dialog.SetSizerAndFit(column);
    dialog.CentreOnParent();
    close->SetFocus();
    dialog.ShowModal();
}

}  // namespace trivox::views
