#pragma once

#include <string>
#include <vector>

class wxWindow;

namespace trivox::views {

struct Table {
    std::string title;
    std::string summary;
    std::vector<std::pair<std::string, int>> columns;  ///< Titles and widths.
    std::vector<std::vector<std::string>> rows;
};

/// Shows any number of rows, with a search field and the selected row in full, until it is closed.
void showTable(wxWindow* parent, Table table);

}  // namespace trivox::views
