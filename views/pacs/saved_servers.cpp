#include "views/pacs/saved_servers.h"

#include <wx/msgdlg.h>
#include <wx/textdlg.h>

#include "views/widgets/wx_support.h"

#include "pacs/keyring.h"
#include "views/dialogs/waiting.h"

namespace trivox::views {

pacs::ServerList SavedServers::list() const {
    pacs::ServerList list = pacs::ServerList::read(pacs::ServerList::usualPath());
    for (pacs::Server& server : list.servers) {
        const auto typed = secrets_.find({server.address, server.user});
        if (server.secret.empty() && typed != secrets_.end()) server.secret = typed->second;
    }
    return list;
}

void SavedServers::save(wxWindow* parent, const pacs::ServerList& list) {
    secrets_.clear();
    for (const pacs::Server& server : list.servers) secrets_[{server.address, server.user}] = server.secret;
    std::vector<std::string> refused;
    // Whoever gives up on the keyring still wants the list saved.
    if (!waitFor(parent, [&](Job& job) { refused = list.save(pacs::ServerList::usualPath(), job); }))
        list.write(pacs::ServerList::usualPath());
    if (!refused.empty())
        wxMessageBox(toWx("No keyring took the password of " + refused[0] + ". It will be asked for once a run."),
                     "Servers", wxOK | wxICON_WARNING, parent);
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
        all.write(pacs::ServerList::usualPath());
    }
    if (std::ranges::any_of(all.servers, &pacs::Server::isSecretInFile) && !std::exchange(hasOfferedOldSecrets_, true))
        save(parent, all);
    waitFor(parent, [&](Job& job) { server = pacs::withKeptSecret(server, job); });
    if (!server.lacksSecret()) return server;
    wxPasswordEntryDialog dialog(
        parent, toWx(server.login == pacs::Server::Login::Basic ? "Password of " + server.user : "Token"),
        toWx("Log in to " + name));
    if (dialog.ShowModal() != wxID_OK) return std::nullopt;
    secrets_[{server.address, server.user}] = server.secret = fromWx(dialog.GetValue());
    if (server.keepsSecret) waitFor(parent, [&](Job& job) { pacs::keepSecret(server, job); });
    return server;
}

}  // namespace trivox::views
