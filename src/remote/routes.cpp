#include "remote/routes.h"

#include "core/crypto.h"
#include "core/socket.h"
#include "core/text.h"
#include "remote/limits.h"
#include "scene/model/screen.h"

namespace trivox::remote {

bool Routes::admits(const PageRequest& request) const {
    // Another site can give itself this machine's address, but only under a name of its own.
    const std::string host = lowerCase(request.host);
    const std::string name = host.substr(0, host.find(':'));
    const bool isPortPlain = host.find_first_not_of(":0123456789", name.size()) == std::string::npos;
    if (!isPortPlain || (!isIpv4Address(name) && name != "localhost" && name != linkHost)) return false;
    if (!request.origin.empty() && lowerCase(request.origin) != (usesTls ? "https://" : "http://") + host) return false;
    const std::size_t mark = request.target.find('?');
    const std::string query = mark == std::string::npos ? "" : request.target.substr(mark + 1);
    for (const std::string_view field : split(query, '&')) {
        if (field.starts_with("token=")) return isSameSecret(field.substr(6), token);
    }
    return false;
}

Answer Routes::answer(const PageRequest& request, bool hasRoom) const {
    if (!admits(request)) return {403, {"This link is not valid, or the share has ended. Ask for a new one.\n"}};
    if (!request.isGet) return {405, {"Only GET is served.\n"}};
    const std::string path = request.target.substr(0, request.target.find('?'));
    if (path == "/socket") {
        if (!hasRoom) return {503, {fmt::format("{} clients are connected already.\n", kMaxClients)}};
        // A browser is not told why a socket was refused, so the page asks this way.
        return {request.isUpgrade ? Answer::kUpgrade : 200, {"There is room.\n"}};
    }
    const auto resource = resourceAt(path, token, (usesTls ? "wss://" : "ws://") + lowerCase(request.host));
    return resource ? Answer{200, *resource} : Answer{404, {"There is nothing here.\n"}};
}

}  // namespace trivox::remote
