#pragma once

#include <memory>

#include "views/workstation.h"

class wxFrame;
class wxMenu;

namespace trivox::views {

inline constexpr std::array kMenuOrder{"File",    "PACS",   "Edit", "Tools", "View", "Slices",
                                       "Measure", "Layers", "3D",   "Clip",  "Help"};

// Menus, toolbar and help sheet, all made from the workstation's actions and kept in step with them.

void createMenuBar(wxFrame* frame, Workstation& workstation);
void createToolBar(wxFrame* frame, Workstation& workstation);

/// The actions whose `menu` is one of `groups`, as they are now.
std::unique_ptr<wxMenu> popupMenuOf(Workstation& workstation, const std::vector<std::string>& groups);

void showShortcuts(wxFrame* frame, const Workstation& workstation);

/// "Pan (M)"
std::string tooltipOf(const Action& action);

}  // namespace trivox::views
