#include "pacs/server_list.h"

#include "core/files.h"
#include "core/text.h"
#include "io/scenes/fields.h"

namespace trivox::pacs {
namespace {

constexpr std::string_view kFormat = "trivox-servers";
constexpr int kVersion = 1;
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
    server.keepsSecret = fields.holds("secret", server.keepsSecret);
    if (server.keepsSecret) fields.rawText("secret", server.secret);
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

const Server* ServerList::named(const std::string& name) const {
    const auto found = std::ranges::find(servers, name, &Server::name);
    return found == servers.end() ? nullptr : &*found;
}

}  // namespace trivox::pacs
