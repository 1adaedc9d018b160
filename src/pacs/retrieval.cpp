#include "pacs/retrieval.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/files.h"
#include "core/text.h"
#include "io/scan.h"
#include "pacs/held_objects.h"

namespace trivox::pacs {
namespace {

constexpr std::size_t kMostInstances = 200'000;
constexpr const char* kRetry = "Try again; only what is missing will be fetched.";

/// All objects of a series, or none where the server does not list them all.
Order listingOf(Client& client, const std::string& studyUid, const RemoteSeries& series) {
    Order all{studyUid, series.uid, {}, {}, series.modality};
    try {
        Matches matches = client.find(
            Level::Instance,
            {{Key::StudyUid, studyUid}, {Key::SeriesUid, series.uid}, {Key::InstanceUid, ""}, {Key::SopClass, ""}},
            kMostInstances);
        if (matches.isCut || std::ssize(matches.records) < series.instanceCount.value_or(0)) return all;
        for (Record& record : matches.records) {
            all.instanceUids.push_back(record[Key::InstanceUid]);
            all.sopClasses.insert(record[Key::SopClass]);
        }
    } catch (const QueryRefused&) {
        return all;
    }
    if (all.sopClasses.contains("")) all.sopClasses.clear();
    return all;
}

void removeHeld(const HeldObject& object) {
    std::error_code error;
    std::filesystem::remove(object.file, error);
    if (error)
        throw FileError(object.file, "the server has withdrawn it, but it cannot be removed", "Remove it yourself.");
}

/// Adds to `fetched` as it goes, so that it is true when this throws.
void fetchSeries(Client& client, const Retrieval& retrieval, const std::optional<RemoteStudy>& study, Fetched& fetched,
                 Job& job) {
    const Order all = listingOf(client, retrieval.studyUid, fetched.series);
    const std::set<std::string> listed(all.instanceUids.begin(), all.instanceUids.end());
    // Without a count to hold it to, a list may have been cut short in silence.
    const bool isCounted = fetched.series.instanceCount > 0;
    SeriesFolder folder(fetched.folder, all.studyUid, all.seriesUid, retrieval.room, [&](bool isNew) {
        fetched.newCount += isNew ? 1 : 0;
        ++fetched.heldCount;
        job.advance();
    });
    const std::vector<HeldObject> held = heldObjectsIn(fetched.folder, all.studyUid, job);
    const auto isStale = [&](const HeldObject& object) { return study && object.contradicts(*study); };
    const auto isListed = [&](const HeldObject& object) { return listed.contains(object.instanceUid); };
    // Where the list proves nothing, only a whole transfer shows what the server has.
    const bool needsAll =
        listed.empty() || (!isCounted && (isMarkedIncomplete(fetched.folder) || !std::ranges::all_of(held, isListed)));
    for (const HeldObject& object : held) {
        if (!needsAll && isListed(object) && !isStale(object)) folder.trust(object.instanceUid);
    }
    Order missing = all;
    std::erase_if(missing.instanceUids, [&](const std::string& uid) { return folder.holds(uid); });
    if (!listed.empty() || isCounted)
        fetched.totalCount = !listed.empty() ? listed.size() : *fetched.series.instanceCount;
    job.advance(fetched.heldCount = folder.count());

    if (needsAll || !missing.instanceUids.empty()) {
        // One request for the series is far quicker than many for its objects.
        if (fetched.heldCount == 0 || !isCounted) missing.instanceUids.clear();
        folder.expect(missing.instanceUids);
        fetched.remark = client.fetch(missing, folder);
    }
    fetched.isComplete = std::ranges::all_of(listed, [&](const std::string& uid) { return folder.holds(uid); }) &&
                         fetched.heldCount >= fetched.totalCount.value_or(1) && (isCounted || fetched.remark.empty());
    for (const HeldObject& object : held) {
        fetched.correctedCount += folder.holds(object.instanceUid) && isStale(object) ? 1 : 0;
        const bool isWithdrawn = needsAll ? fetched.isComplete && !folder.holds(object.instanceUid) : !isListed(object);
        if (!isWithdrawn) continue;
        removeHeld(object);
        ++fetched.withdrawnCount;
    }
    if (fetched.isComplete) folder.markComplete();
}

/// The first object of each series of the study that the folder holds.
std::vector<HeldObject> heldSeriesIn(const Retrieval& retrieval, Job& job) {
    std::vector<HeldObject> firsts;
    for (const Path& folder : filesEndingIn(retrieval.folder, "")) {
        if (folder.filename().native().size() == fileNameOf("").size())
            std::ranges::move(heldObjectsIn(folder, retrieval.studyUid, job, 1), std::back_inserter(firsts));
    }
    return firsts;
}

void tell(const Retrieval& retrieval, const std::string& text) {
    if (retrieval.onCorrection) retrieval.onCorrection(text);
}

void removeSeries(const Retrieval& retrieval, const HeldObject& first, Job& job) {
    SeriesFolder folder(first.file.parent_path(), retrieval.studyUid, first.seriesUid, {}, {});
    folder.expect({});
    const std::vector<HeldObject> held = heldObjectsIn(first.file.parent_path(), retrieval.studyUid, job);
    std::ranges::for_each(held, removeHeld);
    folder.markComplete();
    tell(retrieval, fmt::format("The server has withdrawn a series of {}, so it was removed here too.",
                                counted(held.size(), "object")));
}

void tellOfCorrections(const Retrieval& retrieval, const std::optional<RemoteStudy>& study, const Fetched& fetched,
                       Job& job) {
    const std::string name = fetched.series.number ? fmt::format("series {}", *fetched.series.number) : "a series";
    if (fetched.withdrawnCount > 0)
        tell(retrieval, fmt::format("The server has withdrawn {} of {}, now removed here too.",
                                    counted(fetched.withdrawnCount, "object"), name));
    if (fetched.correctedCount == 0) return;
    const std::vector<HeldObject> now = heldObjectsIn(fetched.folder, retrieval.studyUid, job, 1);
    if (study && !now.empty() && now[0].contradicts(*study)) {
        if (matchPatients(now[0].identity, study->identity) == PatientMatch::Different)
            tell(retrieval, fmt::format("The server lists {} under another patient than its files name. {}", name,
                                        kAskAdministrator));
        return;
    }
    tell(retrieval, fmt::format("The server has corrected the patient or study of {}; {} replaced.", name,
                                counted(fetched.correctedCount, "object")));
}

/// With those that were not asked for, but are here under names that no longer hold.
std::vector<RemoteSeries> chosenSeries(const Server& server, const Retrieval& retrieval, std::vector<RemoteSeries> all,
                                       const std::set<std::string>& stale) {
    for (const std::string& uid : retrieval.seriesUids) {
        if (std::ranges::count(all, uid, &RemoteSeries::uid) == 0)
            server.fail("the study has no series with this UID", "List its series again.");
    }
    if (!retrieval.seriesUids.empty())
        std::erase_if(all, [&](const RemoteSeries& s) {
            return std::ranges::count(retrieval.seriesUids, s.uid) == 0 && !stale.contains(s.uid);
        });
    const auto first = std::ranges::max_element(all, {}, [&](const RemoteSeries& s) {
        const bool isImage =
            std::string_view("SR PR KO DOC SEG REG RTSTRUCT RTPLAN").find(s.modality) == std::string_view::npos;
        return std::tuple(s.uid == retrieval.firstSeriesUid, isImage, s.instanceCount.value_or(0));
    });
    std::rotate(all.begin(), first, first + 1);
    return all;
}

std::string shortfallOf(const Fetched& fetched) {
    return fmt::format("{} is incomplete, with {}{}",
                       fetched.series.number ? fmt::format("series {}", *fetched.series.number) : "a series",
                       fetched.totalCount ? fmt::format("{} of ", fetched.heldCount) : "",
                       counted(fetched.totalCount.value_or(fetched.heldCount), "image"));
}

}  // namespace

void retrieve(const Server& server, const Retrieval& retrieval, Job& job) {
    job.beginStage("Listing the series", 0);
    const std::vector<RemoteSeries> offered = findSeries(server, retrieval.studyUid, job);
    if (offered.empty()) server.fail("it has no study with this UID", "Search for the study again.");
    const std::vector<HeldObject> heldSeries = heldSeriesIn(retrieval, job);
    const std::optional<RemoteStudy> study =
        heldSeries.empty() ? std::nullopt : findStudy(server, retrieval.studyUid, job);
    std::set<std::string> stale;
    for (const HeldObject& first : heldSeries) {
        const bool isListWhole = !study || study->seriesCount.value_or(0) <= std::ssize(offered);
        if (isListWhole && std::ranges::count(offered, first.seriesUid, &RemoteSeries::uid) == 0)
            removeSeries(retrieval, first, job);
        if (study && first.contradicts(*study)) stale.insert(first.seriesUid);
    }
    const std::vector<RemoteSeries> all = chosenSeries(server, retrieval, offered, stale);
    std::size_t steps = 0;
    for (const RemoteSeries& series : all) steps += series.instanceCount.value_or(0);
    job.beginStage("Retrieving", steps);

    const auto client = clientFor(server, job);
    std::vector<Fetched> incomplete;
    for (const RemoteSeries& series : all) {
        Fetched fetched{series, retrieval.folder / fileNameOf(series.uid)};
        try {
            fetchSeries(*client, retrieval, study, fetched, job);
            tellOfCorrections(retrieval, study, fetched, job);
        } catch (const Cancelled&) {
            if (retrieval.onSeries) retrieval.onSeries(fetched);
            throw;
        } catch (const FileError& error) {
            if (retrieval.onSeries) retrieval.onSeries(fetched);
            if (fetched.heldCount == 0) throw;
            throw FileError(error.path(), error.cause() + "; " + shortfallOf(fetched),
                            error.remedy() + " What has arrived is kept.");
        }
        if (retrieval.onSeries) retrieval.onSeries(fetched);
        if (!fetched.isComplete) incomplete.push_back(fetched);
    }
    if (incomplete.empty()) return;
    std::string cause = shortfallOf(incomplete[0]);
    if (!incomplete[0].remark.empty()) cause += " (" + incomplete[0].remark + ")";
    if (incomplete.size() > 1)
        cause += fmt::format(", and so {} {} more", incomplete.size() == 2 ? "is" : "are", incomplete.size() - 1);
    server.fail(cause, kRetry);
}

Holding holdingOf(const Path& studyFolder, const RemoteSeries& series) {
    const Path folder = studyFolder / fileNameOf(series.uid);
    const auto count = std::ssize(filesEndingIn(folder, ".dcm"));
    if (count == 0) return Holding::Nothing;
    return isMarkedIncomplete(folder) || count < series.instanceCount.value_or(0) ? Holding::Part : Holding::All;
}

}  // namespace trivox::pacs
