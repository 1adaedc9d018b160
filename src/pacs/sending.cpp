#include "pacs/sending.h"

#include <dcmtk/dcmdata/dcmetinf.h>
#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/core.h>

#include <list>

#include "core/files.h"
#include "core/text.h"
#include "io/archive.h"
#include "io/dicom/data_set.h"
#include "io/dicom/header.h"
#include "io/file_finder.h"
#include "pacs/client.h"

namespace trivox::pacs {
namespace {

/// Throws NotAnImage for a file of another kind.
Outgoing describe(const Path& path, std::string_view head) {
    if (!dicom::hasPreamble(head) && !dicom::looksLikeBareDataSet(head))
        throw NotAnImage(path, "not a DICOM file", "Export it as DICOM first.");
    const auto file = dicom::openFile(path);
    const dicom::Attributes data(file->getDataset());
    const dicom::Attributes meta(file->getMetaInfo());
    if (meta.text(DCM_MediaStorageSOPClassUID) == UID_MediaStorageDirectoryStorage)
        throw NotAnImage(path, "a list of DICOM files", "Nothing is missing.");
    Outgoing outgoing{path, data.text(DCM_SOPClassUID), data.text(DCM_SOPInstanceUID), meta.text(DCM_TransferSyntaxUID),
                      dicom::hasPreamble(head) && meta.has(DCM_TransferSyntaxUID)};
    if (outgoing.transferSyntax.empty())
        outgoing.transferSyntax = DcmXfer(file->getDataset()->getOriginalXfer()).getXferID();
    for (const std::string* uid : {&outgoing.sopClass, &outgoing.instanceUid, &outgoing.transferSyntax}) {
        if (uid->empty() || uid->size() > 64)
            throw FileError(path, "its SOP class or instance UID is missing or too long", kCopyAgain);
    }
    return outgoing;
}

struct Parcel {
    std::vector<Outgoing> files;
    std::list<UnpackedArchive> archives;

    void add(const std::vector<Path>& paths, bool opensArchives, std::vector<SkippedFile>& skipped, Job& job) {
        FileFinder finder(skipped, job);
        for (const Path& path : paths) finder.add(path);
        for (const Path& path : finder.files()) {
            job.throwIfCancelled();
            try {
                if (isMarkedIncomplete(path.parent_path()))
                    throw FileError(path, "its series is incomplete", "Retrieve it again.");
                const std::string head = InputFile(path).textAt(0, 256);
                if (opensArchives && looksLikeZip(head)) {
                    add({archives.emplace_back(path, skipped, job).folder()}, false, skipped, job);
                    continue;
                }
                files.push_back(describe(path, head));
            } catch (const FileError& error) {
                skipped.push_back(
                    {error.path(), error.cause(), error.remedy(), dynamic_cast<const NotAnImage*>(&error) == nullptr});
            }
        }
    }
};

}  // namespace

void Sent::throwFaults() const {
    const auto first = std::ranges::find_if(skipped, &SkippedFile::isFault);
    if (first == skipped.end()) return;
    const auto faults = std::ranges::count_if(skipped, &SkippedFile::isFault);
    throw FileError(first->path,
                    fmt::format("{}; {} stored and {} not", first->reason, counted(count, "object"), faults),
                    first->remedy);
}

Sent send(const Server& server, const std::vector<Path>& paths, Job& job) {
    const auto client = clientFor(server, job);
    job.beginStage("Finding files", 0);
    Sent sent;
    Parcel parcel;
    parcel.add(paths, true, sent.skipped, job);
    if (parcel.files.empty()) {
        sent.throwFaults();
        throw FileError(paths.at(0), "there is no DICOM file to send", "Export the volume as DICOM first.");
    }
    job.beginStage("Sending", parcel.files.size());
    std::map<std::string, std::size_t> warned;
    try {
        client->store(parcel.files, [&](const Outgoing& file, const Receipt& receipt) {
            if (receipt.refusal.empty()) ++sent.count;
            if (!receipt.refusal.empty()) sent.skipped.push_back({file.path, receipt.refusal, kAskAdministrator});
            if (!receipt.warning.empty()) ++warned[receipt.warning];
            job.advance();
        });
    } catch (const FileError& error) {
        if (sent.count == 0) throw;
        throw FileError(
            error.path(),
            fmt::format("{}; {} of {} stored", error.cause(), sent.count, counted(parcel.files.size(), "object")),
            error.remedy());
    }
    for (const auto& [warning, count] : warned)
        sent.warnings.push_back(fmt::format("The server stored {} with a warning ({}). Check there what it holds.",
                                            counted(count, "object"), warning));
    for (const UnpackedArchive& archive : parcel.archives) {
        for (SkippedFile& skipped : sent.skipped) skipped.path = archive.asInArchive(skipped.path);
    }
    return sent;
}

}  // namespace trivox::pacs
