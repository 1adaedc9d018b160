#pragma once

#include "pacs/study_store.h"
#include "render/overlay.h"
#include "session/session.h"
#include "views/widgets/wx_support.h"

class wxWindow;

namespace trivox::views {

/// The retrieved studies, as the series browser lists them.
class StoredStudies {
public:
    static constexpr int kRowHeight = 54;

    StoredStudies(Session& session, std::function<void()> onChange)
        : session_(session), tasks_(postToWindow, std::move(onChange), [](const std::string&) {}) {}

    /// Lists them anew, in the background, if the store has changed.
    void follow();
    const std::vector<pacs::StoredStudy>& all() const { return studies_; }
    Overlay rowOf(std::size_t index, double width) const;
    void open(std::size_t index) const;
    void showMenu(wxWindow* parent, std::size_t index) const;

private:
    Session& session_;
    int generation_ = -1;
    std::vector<pacs::StoredStudy> studies_;
    BackgroundTasks tasks_;
};

}  // namespace trivox::views
