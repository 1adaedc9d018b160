#pragma once

#include "scene/hanging/protocol.h"
#include "scene/hanging/reading.h"

namespace trivox {

/// A protocol that hangs studies like this one as the screen is now. It has the other stages of `model`, unless that
/// is null, with the screen in place of stage `replaced`, or else first. Throws FileError when the screen shows nothing
/// of the study.
Protocol protocolOfScreen(const Scene& scene, const Reading& reading, const std::string& name, const Protocol* model,
                          std::optional<std::size_t> replaced);

}  // namespace trivox
