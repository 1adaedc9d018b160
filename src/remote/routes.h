#pragma once

#include "remote/page.h"

namespace trivox::remote {

/// What the server heeds of an HTTP request.
struct PageRequest {
    bool isGet = true;
    bool isUpgrade = false;
    std::string target, host, origin;
};

struct Answer {
    static constexpr int kUpgrade = 101;

    int status = 200;
    Resource resource = {};
};

/// Who may have what.
struct Routes {
    std::string token;
    std::string linkHost;
    bool usesTls = false;

    Answer answer(const PageRequest& request, bool hasRoom) const;

private:
    bool admits(const PageRequest& request) const;
};

}  // namespace trivox::remote
