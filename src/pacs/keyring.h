#pragma once

#include "core/job.h"
#include "pacs/server.h"

// Passwords and tokens in the desktop's keyring. They go by address and user, so that none follows a name to another
// host. The keyring may first ask the user to unlock it. All of these throw Cancelled.
namespace trivox::pacs {

/// Fills in the secret of a server that keeps one, if there is a keyring that has it.
Server withKeptSecret(Server server, Job& job);
/// Returns whether a keyring has taken it.
bool keepSecret(const Server& server, Job& job);
void forgetSecret(const Server& server, Job& job);

}  // namespace trivox::pacs
