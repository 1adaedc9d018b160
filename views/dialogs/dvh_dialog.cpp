#include "views/dialogs/dvh_dialog.h"

#include <wx/wx.h>

#include "core/files.h"
#include "core/text.h"
#include "io/measurement_table.h"
#include "views/dialogs/file_dialogs.h"
#include "views/widgets/form.h"
#include "views/widgets/graph_canvas.h"
#include "views/widgets/list_view.h"

namespace trivox::views {
namespace {

/// `scale` leads from the dose's units to those on show.
std::vector<PlotCurve> curvesOf(const std::vector<SegmentDvh>& dvhs, double scale) {
    std::vector<PlotCurve> curves;
    for (const SegmentDvh& own : dvhs) {
        if (own.dvh.volumeMl == 0) continue;
        PlotCurve& curve = curves.emplace_back(PlotCurve{own.name, own.colour, {}});
        for (int step = 0; step <= 301; ++step) {
            const double dose = own.dvh.maximum * step / 300;
            curve.points.emplace_back(dose * scale, 100 * own.dvh.volumeMlAt(dose) / own.dvh.volumeMl);
        }
    }
    return curves;
}

ListView::Row rowOfDvh(const SegmentDvh& own, double scale) {
    const Dvh& dvh = own.dvh;
    ListView::Row row{{own.name, formatNumber(dvh.volumeMl + dvh.uncoveredMl, 4),
                       dvh.uncoveredMl > 0 ? formatNumber(dvh.uncoveredMl, 3) : ""},
                      false,
                      own.colour};
    for (const double dose : {dvh.minimum, dvh.doseTo(99), dvh.doseTo(95), dvh.mean, dvh.doseTo(50), dvh.doseTo(5),
                              dvh.doseTo(1), dvh.maximum})
        row.cells.push_back(dvh.volumeMl > 0 ? formatNumber(dose * scale, 4) : "");
    return row;
}

}  // namespace

void showDvhs(wxWindow* parent, Session& session, const std::vector<SegmentDvh>& dvhs, const Layer& dose) {
    const std::optional<double> reference = dose.fusion.isodoses.referenceGy;
    const double scale = reference ? 100 / *reference : 1;
    const std::string& ownUnits = dose.displaySet->units;
    const std::string units = reference ? joined({"% of", formatNumber(*reference), ownUnits}, " ")
                                        : (ownUnits.empty() ? "relative dose" : ownUnits);
    wxDialog dialog(parent, wxID_ANY, "Dose-volume histograms", wxDefaultPosition,
                    {std::min(940, parent->GetSize().x - 40), std::min(680, parent->GetSize().y - 80)},
                    wxDEFAULT_DIALOG_STYLE | wxRESIZE_BORDER);
    auto* plot = new GraphCanvas(&dialog, "dvh-plot");
    plot->show({"Volume with at least a dose", units, "%", {}}, curvesOf(dvhs, scale));
    std::vector<std::pair<std::string, int>> columns{{"Segment", 0}, {"ml", 76}, {"No dose, ml", 96}};
    for (const char* title : {"Min", "D99%", "D95%", "Mean", "D50%", "D5%", "D1%", "Max"})
        columns.emplace_back(title, 68);
    auto* table = new ListView(&dialog, "dvh-table", 190, columns);
    std::vector<ListView::Row> rows(dvhs.size());
    std::ranges::transform(dvhs, rows.begin(), [&](const SegmentDvh& own) { return rowOfDvh(own, scale); });
    table->show(rows, std::nullopt);
    auto* save = new wxButton(&dialog, wxID_ANY, toWx("&Export CSV…"), wxDefaultPosition, wxDefaultSize, 0,
                              wxDefaultValidator, "dvh-export");
    save->Bind(wxEVT_BUTTON, [&](wxCommandEvent&) {
        session.attempt([&] {
            if (const auto path = askSavePath(&dialog, session, "Export histograms", "dvh.csv", {{"CSV", {".csv"}}}))
                writeWholeFile(*path, dvhsAsCsv(dvhs, ownUnits));
        });
    });
    auto* column = new wxBoxSizer(wxVERTICAL);
    column->Add(plot, 1, wxEXPAND | wxALL, 10);
    column->Add(table, 0, wxEXPAND | wxLEFT | wxRIGHT, 10);
    column->Add(
        rowOf({new wxStaticText(&dialog, wxID_ANY,
                                toWx("Doses in " + units + ", over the part of each segment that the dose covers.")),
               nullptr, save, new wxButton(&dialog, wxID_CANCEL, "Close")},
              6),
        0, wxEXPAND | wxALL, 10);
    dialog.SetSizer(column);
    dialog.CentreOnParent();
    dialog.ShowModal();
}

}  // namespace trivox::views
