#pragma once

#include <wx/listctrl.h>
#include <functional>
#include <optional>

#include "core/image.h"

namespace trivox::views {

/// A table of any length, whose rows may have a tick and a colour.
class ListView final : public wxListCtrl {
public:
    struct Row {
        std::vector<std::string> cells;
        bool isTicked = false;
        std::optional<Colour> colour = {};
        bool operator==(const Row&) const = default;
    };

    /// Titles and widths. The column of width 0 takes the room that is left.
    ListView(wxWindow* parent, const std::string& name, int height,
             const std::vector<std::pair<std::string, int>>& columns);

    /// Calls neither of the two below.
    void show(std::vector<Row> rows, std::optional<std::size_t> selected);
    const std::vector<Row>& rows() const { return rows_; }

    /// For a click, also on the selected row, and for the arrow keys.
    std::function<void(std::size_t row)> onChoose;
    /// Gives the rows their ticks.
    void onTick(const std::function<void(std::size_t row)>& toggle);

private:
    wxString OnGetItemText(long item, long column) const override;
    bool OnGetItemIsChecked(long item) const override { return rows_.at(item).isTicked; }
    wxItemAttr* OnGetItemAttr(long item) const override;

    std::vector<Row> rows_;
    bool isShowing_ = false;
    mutable wxItemAttr attributes_;
};

}  // namespace trivox::views
