#include "views/shell/monitor_windows.h"

#include <fmt/format.h>
#include <wx/display.h>
#include <wx/wx.h>

#include "session/hanging.h"
#include "views/viewport/view_area.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

WindowPlace placeOfRect(const wxRect& rect) {
    return {rect.x, rect.y, rect.width, rect.height};
}

int displayOf(const WindowPlace& place) {
    return wxDisplay::GetFromPoint({place.x + place.width / 2, place.y + place.height / 2});
}

}  // namespace

std::string monitorNameOf(const wxWindow* window) {
    const wxDisplay display(window);
    const wxRect place = display.GetGeometry();
    return fmt::format("{} {}x{}{:+}{:+}", fromWx(display.GetName()), place.width, place.height, place.x, place.y);
}

MonitorWindows::MonitorWindows(wxFrame* main, Workstation& workstation, std::function<void(wxKeyEvent&)> onKey)
    : main_(main), workstation_(workstation), onKey_(std::move(onKey)) {
    const std::vector<WindowPlace>& places = workstation.settings().windows;
    const int display = places.empty() ? wxNOT_FOUND : displayOf(places[0]);
    const wxRect area = (display != wxNOT_FOUND ? wxDisplay(display) : wxDisplay()).GetClientArea();
    main->SetSize(area);
    // A study is planned while the controls are still being made.
    workstation.monitors = {
        {{std::max(area.width - workstation.settings().listWidth - 64, 1), std::max(area.height - 100, 1)}}};
    for (const WindowPlace& place : std::span(places).subspan(places.empty() ? 0 : 1)) {
        const bool isThere = displayOf(place) != wxNOT_FOUND && place.width > 0 && place.height > 0;
        (isThere ? remembered_ : unplugged_).push_back(place);
        if (isThere) workstation.monitors.push_back({{place.width, place.height}});
    }
}

std::vector<Action> MonitorWindows::actions() {
    return {{"add-monitor", "View#monitors", "Open a window on another monitor", "Ctrl+Shift+N", [this] { add(); },
             nullptr, [this] { return shownCount_ + 1 < kMaxMonitors; }},
            {"close-monitor", "View#monitors", "Close the last of those", "", [this] { close(shownCount_ - 1); },
             nullptr, [this] { return shownCount_ > 0; }}};
}

void MonitorWindows::reopen() {
    for (const WindowPlace& place : remembered_) show(place);
}

void MonitorWindows::show(const WindowPlace& place) {
    const std::size_t index = shownCount_++;
    workstation_.monitors.resize(std::max(workstation_.monitors.size(), index + 2), {{place.width, place.height}});
    if (index == frames_.size()) {
        auto* frame = frames_.emplace_back(new wxFrame(main_, wxID_ANY, fmt::format("Trivox {}", index + 2)));
        frame->SetIcons(main_->GetIcons());
        frame->SetMinSize({300, 300});
        frame->SetSizer(new wxBoxSizer(wxVERTICAL));
        frame->GetSizer()->Add(new ViewArea(frame, workstation_, static_cast<int>(index) + 1), 1, wxEXPAND);
        frame->Bind(wxEVT_CHAR_HOOK, onKey_);
        frame->Bind(wxEVT_CLOSE_WINDOW, [this, index](wxCloseEvent& event) {
            if (event.CanVeto()) event.Veto();
            close(index);
        });
    }
    frames_[index]->SetSize(place.x, place.y, place.width, place.height, wxSIZE_ALLOW_MINUS_ONE);
    frames_[index]->ShowWithoutActivating();
    if (place == placeOfRect(wxDisplay(std::max(displayOf(place), 0)).GetClientArea())) frames_[index]->Maximize();
}

void MonitorWindows::add() {
    std::set<int> taken{wxDisplay::GetFromWindow(main_)};
    for (const wxFrame* frame : std::span(frames_).first(shownCount_)) taken.insert(wxDisplay::GetFromWindow(frame));
    int display = 0;
    while (taken.contains(display)) ++display;
    const wxRect own = main_->GetRect();
    // With no monitor to spare, the user can still drag it wherever they like.
    show(display < static_cast<int>(wxDisplay::GetCount())
             ? placeOfRect(wxDisplay(display).GetClientArea())
             : WindowPlace{own.x + own.width / 2, own.y + own.height / 8, own.width / 2, own.height * 3 / 4});
    unplugged_.clear();
    remember();
    hangAgain();
}

void MonitorWindows::close(std::size_t index) {
    if (index >= shownCount_) return;
    // It is always the last that goes, and the others take the places of those that stay.
    for (; index + 1 < shownCount_; ++index) frames_[index]->SetSize(frames_[index + 1]->GetRect());
    frames_[--shownCount_]->Hide();
    workstation_.monitors.resize(shownCount_ + 1);
    remember();
    hangAgain();
}

void MonitorWindows::hangAgain() const {
    workstation_.refreshSoon();
    if (isAsHung(workstation_)) hang(workstation_, *workstation_.scene().hanging);
}

void MonitorWindows::remember() const {
    std::vector<WindowPlace> places{placeOfRect(main_->GetRect())};
    for (const wxFrame* frame : std::span(frames_).first(shownCount_))
        places.push_back(placeOfRect(frame->IsMaximized() ? wxDisplay(frame).GetClientArea() : frame->GetRect()));
    places.insert(places.end(), unplugged_.begin(), unplugged_.end());
    places.resize(std::min<std::size_t>(places.size(), kMaxMonitors));
    if (places != workstation_.settings().windows)
        workstation_.changeSettings([&](Settings& settings) { settings.windows = places; });
}

}  // namespace trivox::views
