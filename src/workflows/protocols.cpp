#include "workflows/protocols.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/files.h"
#include "core/text.h"
#include "io/protocol_file.h"

namespace trivox {

Path Protocols::userFolder() {
    return configurationFolder() / "protocols";
}

Protocols Protocols::in(const Path& folder) {
    Protocols protocols;
    for (const Path& file : filesEndingIn(folder, kProtocolEnding)) {
        try {
            const Protocol own = readProtocol(file);
            if (protocols.named(own.name) != nullptr)
                throw FileError(file, "another protocol has its name", kCorrectIt);
            protocols.all.push_back(own);
            protocols.ownFiles[own.name] = file;
        } catch (const FileError& error) {
            protocols.faults.push_back(std::string("A hanging protocol is left out. ") + error.what());
        }
    }
    for (const Protocol& builtIn : builtInProtocols()) {
        if (protocols.named(builtIn.name) == nullptr) protocols.all.push_back(builtIn);
    }
    return protocols;
}

const Protocol* Protocols::named(std::string_view name) const {
    const auto found =
        std::ranges::find(all, caseFolded(name), [](const Protocol& own) { return caseFolded(own.name); });
    return found == all.end() ? nullptr : &*found;
}

void Protocols::save(const Path& folder, const Protocol& protocol) const {
    const std::string text = textOfProtocol(protocol);
    // What could not be read again must not replace what can.
    protocolOfText(text, protocol.name.empty() ? "The protocol" : protocol.name);
    const Protocol* old = named(protocol.name);
    if (old != nullptr && ownFiles.contains(old->name))
        return writeWholeFile(ownFiles.at(old->name), text, Access::OwnerOnly);
    std::string stem = lowerCase(protocol.name).substr(0, 40);
    std::ranges::replace_if(
        stem, [](unsigned char letter) { return letter > 127 || std::isalnum(letter) == 0; }, '-');
    Path file = madeFolder(folder) / (stem + kProtocolEnding);
    std::error_code ignored;
    for (int number = 2; std::filesystem::exists(file, ignored); ++number)
        file = folder / fmt::format("{}-{}{}", stem, number, kProtocolEnding);
    writeWholeFile(file, text, Access::OwnerOnly);
}

}  // namespace trivox
