#include "pacs/retrieval.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/files.h"
#include "core/text.h"
#include "io/scan.h"

namespace trivox::pacs {
namespace {

constexpr std::size_t kMostInstances = 200'000;
constexpr const char* kRetry = "Try again; only what is missing will be fetched.";

/// All objects of a series, or none where the server does not list them all.
Order listingOf(Client& client, const std::string& studyUid, const RemoteSeries& series) {
    Order all{studyUid, series.uid, {}, {}};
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

/// Adds to `fetched` as it goes, so that it is true when this throws.
void fetchSeries(Client& client, const Retrieval& retrieval, Fetched& fetched, Job& job) {
    const Order all = listingOf(client, retrieval.studyUid, fetched.series);
    const bool isListed = !all.instanceUids.empty();
    // Without a count to hold it to, a list may have been cut short in silence.
    const bool isCounted = fetched.series.instanceCount > 0;
    SeriesFolder folder(fetched.folder, all.studyUid, all.seriesUid, retrieval.room, [&] {
        ++fetched.newCount;
        ++fetched.heldCount;
        job.advance();
    });
    Order missing = all;
    std::erase_if(missing.instanceUids, [&](const std::string& uid) { return folder.holds(uid); });
    if (isListed || isCounted) fetched.totalCount = isListed ? all.instanceUids.size() : *fetched.series.instanceCount;
    fetched.heldCount = isListed ? all.instanceUids.size() - missing.instanceUids.size() : folder.count();
    job.advance(fetched.heldCount);

    if (!fetched.totalCount || fetched.heldCount < *fetched.totalCount ||
        (!isCounted && isMarkedIncomplete(fetched.folder))) {
        // One request for the series is far quicker than many for its objects.
        if (fetched.heldCount == 0 || !isCounted) missing.instanceUids.clear();
        folder.expect(missing.instanceUids);
        fetched.remark = client.fetch(missing, folder);
    }
    fetched.isComplete =
        std::ranges::all_of(all.instanceUids, [&](const std::string& uid) { return folder.holds(uid); }) &&
        fetched.heldCount >= fetched.totalCount.value_or(1) && (isCounted || fetched.remark.empty());
    if (fetched.isComplete) folder.markComplete();
}

std::vector<RemoteSeries> chosenSeries(const Server& server, const Retrieval& retrieval, Job& job) {
    std::vector<RemoteSeries> all = findSeries(server, retrieval.studyUid, job);
    if (all.empty()) server.fail("it has no study with this UID", "Search for the study again.");
    for (const std::string& uid : retrieval.seriesUids) {
        if (std::ranges::count(all, uid, &RemoteSeries::uid) == 0)
            server.fail("the study has no series with this UID", "List its series again.");
    }
    if (!retrieval.seriesUids.empty())
        std::erase_if(all, [&](const RemoteSeries& s) { return std::ranges::count(retrieval.seriesUids, s.uid) == 0; });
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
    const std::vector<RemoteSeries> all = chosenSeries(server, retrieval, job);
    std::size_t steps = 0;
    for (const RemoteSeries& series : all) steps += series.instanceCount.value_or(0);
    job.beginStage("Retrieving", steps);

    const auto client = clientFor(server, job);
    std::vector<Fetched> incomplete;
    for (const RemoteSeries& series : all) {
        Fetched fetched{series, retrieval.folder / fileNameOf(series.uid)};
        try {
            fetchSeries(*client, retrieval, fetched, job);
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
