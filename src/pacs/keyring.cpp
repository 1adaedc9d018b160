#include "pacs/keyring.h"

#include <libsecret/secret.h>

#include <future>

namespace trivox::pacs {
namespace {

const SecretSchema* loginSchema() {
    static const SecretSchema* const schema =
        secret_schema_new("trivox.PacsLogin", SECRET_SCHEMA_NONE, "address", SECRET_SCHEMA_ATTRIBUTE_STRING, "user",
                          SECRET_SCHEMA_ATTRIBUTE_STRING, nullptr);
    return schema;
}

/// A token has no user.
const char* keyringUserOf(const Server& server) {
    return server.login == Server::Login::Basic ? server.user.c_str() : "";
}

void askKeyring(Job& job, const std::function<void(GCancellable*)>& call) {
    job.beginStage("Waiting for the keyring", 0);
    const std::unique_ptr<GCancellable, void (*)(void*)> cancellable(g_cancellable_new(), g_object_unref);
    const std::future<void> answer = std::async(std::launch::async, call, cancellable.get());
    while (answer.wait_for(std::chrono::milliseconds(50)) == std::future_status::timeout) {
        if (job.isCancelled()) g_cancellable_cancel(cancellable.get());
    }
    job.throwIfCancelled();
}

}  // namespace

Server withKeptSecret(Server server, Job& job) {
    if (!server.keepsSecret || !server.lacksSecret()) return server;
    askKeyring(job, [&](GCancellable* cancellable) {
        const std::unique_ptr<char, void (*)(char*)> secret(
            secret_password_lookup_sync(loginSchema(), cancellable, nullptr, "address", server.address.c_str(), "user",
                                        keyringUserOf(server), nullptr),
            secret_password_free);
        if (secret) server.secret = secret.get();
    });
    return server;
}

bool keepSecret(const Server& server, Job& job) {
    bool isKept = false;
    askKeyring(job, [&](GCancellable* cancellable) {
        isKept =
            secret_password_store_sync(loginSchema(), SECRET_COLLECTION_DEFAULT, ("Trivox: " + server.label()).c_str(),
                                       server.secret.c_str(), cancellable, nullptr, "address", server.address.c_str(),
                                       "user", keyringUserOf(server), nullptr) != 0;
    });
    return isKept;
}

void forgetSecret(const Server& server, Job& job) {
    askKeyring(job, [&](GCancellable* cancellable) {
        secret_password_clear_sync(loginSchema(), cancellable, nullptr, "address", server.address.c_str(), "user",
                                   keyringUserOf(server), nullptr);
    });
}

}  // namespace trivox::pacs
