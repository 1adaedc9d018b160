#pragma once

#include <map>
#include <optional>

#include "pacs/server_list.h"

class wxWindow;

namespace trivox::views {

/// The saved servers, with the passwords that were typed for this run only. Everything throws FileError.
class SavedServers {
public:
    /// As the file has it now; another window may have changed it.
    pacs::ServerList list() const;
    void save(wxWindow* parent, const pacs::ServerList& list);
    std::vector<std::string> names() const;
    /// Makes it the chosen one, and asks for its password if that is not known. Nothing when the user cancels.
    std::optional<pacs::Server> use(wxWindow* parent, const std::string& name);

private:
    /// By address and user, so that no password follows a name to another host.
    std::map<std::pair<std::string, std::string>, std::string> secrets_;
    bool hasOfferedOldSecrets_ = false;  ///< To the keyring, which is asked once a run.
};

void editServers(wxWindow* parent, SavedServers& servers);

}  // namespace trivox::views
