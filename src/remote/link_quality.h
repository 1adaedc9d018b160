#pragma once

#include <string>

#include "core/image.h"

namespace trivox::remote {

/// How finely one client's moving pictures are encoded, so that each takes about a frame's time to reach its screen.
class LinkQuality {
public:
    /// Takes the time from sending a moving picture until the client had shown it.
    void learn(double tripMs);
    /// A still picture gets all its pixels, and the best quality.
    std::string encode(Image image, bool isStill, bool withOpacity) const;

private:
    std::size_t level_ = 0;
    int quickTrips_ = 0;
};

}  // namespace trivox::remote
