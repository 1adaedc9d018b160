#pragma once

#include <memory>

#include "session/session.h"

class wxFrame;
class wxMenu;

namespace trivox::views {

inline constexpr std::array kMenuOrder{"File",    "PACS",   "Edit", "Tools", "View", "Slices",
                                       "Measure", "Layers", "3D",   "Clip",  "Help"};

// Menus, toolbar and help sheet, all made from the session's actions and kept in step with them.

void createMenuBar(wxFrame* frame, Session& session);
void createToolBar(wxFrame* frame, Session& session);

/// The actions whose `menu` is one of `groups`, as they are now.
std::unique_ptr<wxMenu> popupMenuOf(Session& session, const std::vector<std::string>& groups);

void showShortcuts(wxFrame* frame, const Session& session);

/// "Pan (M)"
std::string tooltipOf(const Action& action);

}  // namespace trivox::views
