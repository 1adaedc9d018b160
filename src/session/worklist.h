#pragma once

#include "pacs/search.h"
#include "session/background_tasks.h"

namespace trivox {

class Session;

/// The session's way through the study list.
class Worklist {
public:
    Worklist(Session& session, const Post& post);

    /// Looks for news in the list's own folder, the watched folders and the store of retrieved studies.
    void update();
    bool isUpdating() const { return updates_.current() != nullptr; }
    /// After any change.
    void follow();

    // These work as tasks.
    void open(const std::string& key);
    /// Lists its series beside those of the open study, and shows it as the prior.
    void compare(const std::string& key);
    /// Marks the open study as read, and opens the next that is due.
    void openNext();
    void markRead(const std::vector<std::string>& keys, bool isRead);
    /// As `forgetPatient`, after closing their study.
    void forgetPatientOf(const std::string& key);

    /// Those of the open study; none unless it is listed.
    std::vector<std::string> openKeys() const;
    bool hasNextReady() const { return ahead_ != nullptr; }

    /// What the user searched for last. The next patient is one of those that it finds.
    pacs::Query query;

private:
    struct Ahead;

    void loadAhead();

    Session& session_;
    int pauseTicks_;  ///< Before loading ahead.
    std::shared_ptr<const Ahead> ahead_;
    std::optional<std::pair<int, int>> loadedAheadAt_;  ///< The generations of the document and the list.
    int storeGeneration_ = 0;
    // Apart, since they neither show progress nor yield to Esc.
    BackgroundTasks updates_;
    BackgroundTasks loadsAhead_;
};

}  // namespace trivox
