#include "views/widgets/list_view.h"

#include "views/widgets/wx_support.h"

namespace trivox::views {

ListView::ListView(wxWindow* parent, const std::string& name, int height,
                   const std::vector<std::pair<std::string, int>>& columns)
    : wxListCtrl(parent, wxID_ANY, wxDefaultPosition, {120, height},
                 wxLC_REPORT | wxLC_VIRTUAL | wxLC_SINGLE_SEL | (columns.back().first.empty() ? wxLC_NO_HEADER : 0),
                 wxDefaultValidator, name) {
    SetBackgroundColour({19, 20, 22});
    for (const auto& [title, width] : columns) AppendColumn(toWx(title), wxLIST_FORMAT_LEFT, std::max(width, 40));
    Bind(wxEVT_SIZE, [this, columns](wxSizeEvent& event) {
        int room = GetSize().x - 18;
        for (const auto& column : columns) room -= column.second;
        for (int column = 0; column < std::ssize(columns); ++column) {
            if (columns[column].second == 0) SetColumnWidth(column, std::max(room, 40));
        }
        event.Skip();
    });
    Bind(wxEVT_LIST_ITEM_SELECTED, [this](wxListEvent& event) {
        if (!isShowing_ && onChoose && event.GetIndex() < std::ssize(rows_)) onChoose(event.GetIndex());
    });
    Bind(wxEVT_LEFT_DOWN, [this](wxMouseEvent& event) {
        int part = 0;
        const long row = HitTest(event.GetPosition(), part);
        if (row >= 0 && onChoose && !HasCheckBoxes() && GetItemState(row, wxLIST_STATE_SELECTED) != 0) onChoose(row);
        event.Skip();
    });
}

void ListView::onTick(const std::function<void(std::size_t)>& toggle) {
    EnableCheckBoxes();
    for (const auto& type : {wxEVT_LIST_ITEM_CHECKED, wxEVT_LIST_ITEM_UNCHECKED})
        Bind(type, [toggle](wxListEvent& event) { toggle(event.GetIndex()); });
}

void ListView::show(std::vector<Row> rows, std::optional<std::size_t> selected) {
    isShowing_ = true;
    if (rows != rows_) {
        rows_ = std::move(rows);
        if (GetItemCount() != std::ssize(rows_)) SetItemCount(std::ssize(rows_));
        Refresh();
    }
    const long before = GetNextItem(-1, wxLIST_NEXT_ALL, wxLIST_STATE_SELECTED);
    const long wanted = selected && *selected < rows_.size() ? static_cast<long>(*selected) : -1;
    if (before != wanted && before >= 0) SetItemState(before, 0, wxLIST_STATE_SELECTED);
    if (before != wanted && wanted >= 0) {
        SetItemState(wanted, wxLIST_STATE_SELECTED | wxLIST_STATE_FOCUSED,
                     wxLIST_STATE_SELECTED | wxLIST_STATE_FOCUSED);
        EnsureVisible(wanted);
    }
    isShowing_ = false;
}

wxString ListView::OnGetItemText(long item, long column) const {
    return item < std::ssize(rows_) ? toWx(rows_[item].cells.at(column)) : wxString();
}

wxItemAttr* ListView::OnGetItemAttr(long item) const {
    if (item >= std::ssize(rows_) || !rows_[item].colour) return nullptr;
    // Dark colours would not read on the dark ground.
    attributes_.SetTextColour(toWx(glm::mix(*rows_[item].colour, Colour(1), 0.3)));
    return &attributes_;
}

}  // namespace trivox::views
