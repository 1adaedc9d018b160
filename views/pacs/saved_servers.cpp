#include "views/pacs/saved_servers.h"

#include <wx/textdlg.h>

#include "views/widgets/wx_support.h"
#include "workflows/recovery.h"

namespace trivox::views {

pacs::ServerList SavedServers::list() const {
    pacs::ServerList list = pacs::ServerList::read(pacs::ServerList::usualPath());
    for (pacs::Server& server : list.servers) {
        const auto typed = secrets_.find({server.address, server.user});
        if (server.secret.empty() && typed != secrets_.end()) server.secret = typed->second;
    }
    return list;
}

void SavedServers::save(const pacs::ServerList& list) {
    secrets_.clear();
    for (const pacs::Server& server : list.servers) secrets_[{server.address, server.user}] = server.secret;
    list.write(pacs::ServerList::usualPath());
}

std::vector<std::string> SavedServers::names() const {
    const pacs::ServerList all = list();
    std::vector<std::string> names(all.servers.size());
    std::ranges::transform(all.servers, names.begin(), &pacs::Server::name);
    return names;
}

std::optional<pacs::Server> SavedServers::use(wxWindow* parent, const std::string& name) {
    pacs::ServerList all = list();
    if (all.named(name) == nullptr)
        throw FileError(name.empty() ? "PACS" : name, "no such server is saved", "Add one under PACS > Servers.");
    pacs::Server server = *all.named(name);
    if (all.chosen != name) {
        all.chosen = name;
        save(all);
    }
    if (!server.lacksSecret()) return server;
    wxPasswordEntryDialog dialog(
        parent, toWx(server.login == pacs::Server::Login::Basic ? "Password of " + server.user : "Token"),
        toWx("Log in to " + name));
    if (dialog.ShowModal() != wxID_OK) return std::nullopt;
    secrets_[{server.address, server.user}] = server.secret = fromWx(dialog.GetValue());
    return server;
}

}  // namespace trivox::views
