#pragma once

#include "scene/hanging/protocol.h"

// Hanging protocols as JSON. All of these throw FileError.
namespace trivox {

inline constexpr const char* kProtocolEnding = ".protocol.json";

/// `file` is for messages.
Protocol protocolOfText(std::string_view text, const Path& file);
Protocol readProtocol(const Path& path);
std::string textOfProtocol(const Protocol& protocol);
const std::vector<Protocol>& builtInProtocols();

}  // namespace trivox
