#pragma once

#include <string>

#include "remote/controls.h"
#include "render/overlay.h"

namespace trivox::remote {

// What clients are told. Nothing here reads a series' names, and overlays come from `sceneForClients`.

/// Without identity, descriptions, measurements and what only the window can handle.
Scene sceneForClients(Scene scene);

/// What the page's controls show.
std::string stateMessageOf(const Scene& scene, const std::vector<Preset>& presets);
std::string errorMessageOf(const std::string& text);

struct FrameHeader {
    std::size_t view = 0;
    double input = 0;  ///< The number of the client's last message that it shows.
    bool isFinal = false;
    Overlay overlay = {};
    std::vector<Quad> quads = {};
    double eyeFraction = 1;   ///< Of the picture's width.
    bool hasOpacity = false;  ///< As grey, in the picture's lower half.
};

/// The header's length in four bytes, lowest first; the header as JSON; and the JPEG, unless only the overlay is new.
std::string frameMessageOf(const FrameHeader& header, std::string_view jpeg);

}  // namespace trivox::remote
