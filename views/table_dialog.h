#pragma once

#include <string>
#include <vector>

class wxWindow;

namespace trivox::views {

struct Table {
    struct Column {
        std::string title;
        int width = 100;
    };

    std::string title;
    std::string summary;
    std::vector<Column> columns;
    std::vector<std::vector<std::string>> rows;
};

/// Shows any number of rows, with a search field and the selected row in full, until it is closed.
void showTable(wxWindow* parent, Table table);

}  // namespace trivox::views
