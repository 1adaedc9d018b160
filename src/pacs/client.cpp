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
