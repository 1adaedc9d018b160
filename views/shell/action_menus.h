#pragma once

#include <memory>

#include "session/session.h"

class wxFrame;
class wxMenu;

namespace trivox::views {

inline constexpr std::array kMenuOrder{"File",    "PACS",     "Reading", "Edit", "Tools", "View", "Slices",
                                       "Measure", "Segments", "Layers",  "3D",   "Clip",  "Help"};

// Menus, toolbar and help sheet, all made from the session's actions and kept in step with them.

void createMenuBar(wxFrame* frame, Session& session);
void createToolBar(wxFrame* frame, Session& session);

/// An entry is an action's id, a `menu` of actions for a submenu, or empty for a line. Actions that are not possible
/// now are left out.
std::unique_ptr<wxMenu> popupMenuOf(Session& session, const std::vector<std::string>& entries);

void showShortcuts(wxFrame* frame, const Session& session);

/// "Pan (M)"
std::string tooltipOf(const Action& action);

}  // namespace trivox::views
