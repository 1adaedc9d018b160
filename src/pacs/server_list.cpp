#include "pacs/server_list.h"

#include "core/files.h"
#include "core/text.h"
#include "io/scenes/fields.h"
#include "pacs/keyring.h"

namespace trivox::pacs {
namespace {

constexpr std::string_view kFormat = "trivox-servers";
constexpr int kVersion = 2;
constexpr std::size_t kMaxFileBytes = 4 << 20;

void describeServer(Fields& fields, Server& server) {
    fields.text("name", server.name);
    fields.text("address", server.address);
    server.address = trimmed(server.address);
    fields.whole("timeout_s", server.timeoutS, 1, kMaxTimeoutS);
    fields.text("own_title", server.ownTitle);
    fields.choice("retrieve", server.retrieval, Server::kRetrievalNames);
    fields.whole("receive_port", server.receivePort, 1, 65535);
    fields.flag("tls", server.usesTls);
    fields.path("ca_file", server.authorityFile);
    fields.path("certificate_file", server.certificateFile);
    fields.path("key_file", server.keyFile);
    fields.choice("login", server.login, Server::kLoginNames);
    fields.text("user", server.user);
    fields.flag("allow_unencrypted", server.allowsUnencrypted);
    fields.flag("keep_secret", server.keepsSecret);
    server.isSecretInFile = fields.holds("secret", server.keepsSecret && server.isSecretInFile);
    if (server.isSecretInFile) fields.rawText("secret", server.secret);
    server.keepsSecret = server.keepsSecret || server.isSecretInFile;
    fields.require(!server.name.empty() && !server.address.empty(), "needs a \"name\" and an \"address\"");
}

void describeList(Fields& fields, ServerList& list) {
    fields.list("servers", list.servers, kMaxServers, describeServer);
    fields.text("chosen", list.chosen);
    fields.number("store_gb", list.storeGb, kLeastStoreGb, kMostStoreGb);
}

}  // namespace

Path ServerList::usualPath() {
    return configurationFolder() / "servers.json";
}

ServerList ServerList::read(const Path& path) {
    ServerList list;
    readFieldsFile(path, kFormat, kVersion, kMaxFileBytes, [&](Fields& fields) { describeList(fields, list); });
    return list;
}

void ServerList::write(const Path& path) const {
    writeFieldsFile(path, kFormat, kVersion, [list = *this](Fields& fields) mutable { describeList(fields, list); });
}

std::vector<std::string> ServerList::save(const Path& path, Job& job) const {
    const ServerList before = read(path);
    ServerList saved = *this;
    std::vector<std::string> refused;
    for (Server& server : saved.servers) {
        const bool wasInFile = std::ranges::any_of(
            before.servers, [&](const Server& old) { return old.isSecretInFile && old.secret == server.secret; });
        server.isSecretInFile = false;
        if (!server.keepsSecret || server.secret.empty() || keepSecret(server, job)) continue;
        server.keepsSecret = server.isSecretInFile = wasInFile;
        if (!wasInFile) refused.push_back(server.name);
    }
    saved.write(path);
    for (const Server& old : before.servers) {
        const auto keepsIt = [&](const Server& own) {
            return own.keepsSecret && own.address == old.address && own.login == old.login &&
                   (own.login != Server::Login::Basic || own.user == old.user);
        };
        if (old.keepsSecret && std::ranges::none_of(saved.servers, keepsIt)) forgetSecret(old, job);
    }
    return refused;
}

const Server* ServerList::named(const std::string& name) const {
    const auto found = std::ranges::find(servers, name, &Server::name);
    return found == servers.end() ? nullptr : &*found;
}

}  // namespace trivox::pacs
