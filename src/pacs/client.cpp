#include "pacs/client.h"

#include <fmt/core.h>

#include "core/files.h"
#include "io/dicom/data_set.h"

namespace trivox::pacs {

std::unique_ptr<Client> clientFor(const Server& server, Job& job) {
    if (const std::string fault = server.fault(); !fault.empty())
        throw FileError(server.name.empty() ? "The server" : server.name, "it is not set up correctly", fault);
    for (const Path& path : {server.authorityFile, server.certificateFile, server.keyFile}) {
        if (!path.empty()) const InputFile mustBeReadable(path);
    }
    dicom::setUpLibrary(server.address);
    return server.isWeb() ? makeWebClient(server, job) : makeDimseClient(server, job);
}

Receipt Receipt::of(unsigned status) {
    if (status == 0) return {};
    if (status == 0xB000) return {"", "status B000: it changed (coerced) attributes, which may be the patient's"};
    if (status == 0xB006) return {"", "status B006: it discarded attributes"};
    if (status == 0xB007) return {"", "status B007: the data do not fit their kind of object"};
    const bool isWarning = status >> 12 == 0xB || status == 0x0001 || status == 0x0107 || status == 0x0116;
    if (isWarning) return {"", fmt::format("status {:04X}", status)};
    return {"the server refused it, with " + statusText(status)};
}

// PS3.4 B.2.3 and C.4, PS3.7 C.
std::string statusText(unsigned status) {
    const char* meaning = "it failed";
    if (status == 0x0122) meaning = "it does not take this kind of object";
    if (status == 0x0124) meaning = "it does not allow this";
    if (status == 0x0111) meaning = "it holds this object already";
    if (status >> 8 == 0xA7) meaning = "it is out of resources, or could not hand the images over";
    if (status >> 8 == 0xA8) meaning = "it does not know where to send the images";
    if (status >> 8 == 0xA9) meaning = "the data do not fit the request";
    if (status >> 12 == 0xC) meaning = "it could not process the request";
    if (status == 0xFE00) meaning = "it cancelled the request";
    return fmt::format("status {:04X}: {}", status, meaning);
}

}  // namespace trivox::pacs
