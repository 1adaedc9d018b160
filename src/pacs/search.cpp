#include "pacs/search.h"

#include <algorithm>
#include <chrono>

#include "core/text.h"
#include "io/dicom/header.h"
#include "pacs/client.h"
#include "pacs/name_patterns.h"
#include "pacs/wildcards.h"

namespace trivox::pacs {
namespace {

/// YYYYMMDD. Nothing for what is neither empty nor a day of the calendar.
std::optional<std::string> digitsOfDate(std::string date) {
    date = trimmed(date);
    if (date.size() == 10 && date[4] == date[7] && std::string_view("-./").find(date[4]) != std::string_view::npos)
        std::erase(date, char{date[4]});
    if (date.empty()) return date;
    if (date.size() != 8 || date.find_first_not_of("0123456789") != std::string::npos) return std::nullopt;
    const int number = std::stoi(date);
    return (std::chrono::year(number / 10000) / (number / 100 % 100) / (number % 100)).ok() ? std::optional(date)
                                                                                            : std::nullopt;
}

std::optional<int> countOf(const std::string& text) {
    const auto number = parseNumber(trimmed(text));
    return number && *number >= 0 && *number < 1e9 ? std::optional(static_cast<int>(*number)) : std::nullopt;
}

RemoteStudy studyOf(Record& record) {
    std::ranges::replace(record[Key::Modalities], '\\', ' ');
    std::string& time = record[Key::StudyTime];
    std::erase(time, ':');
    return {record[Key::StudyUid],
            {record[Key::PatientName], record[Key::PatientId], dicom::dateOf(record[Key::BirthDate]), record[Key::Sex],
             "", dicom::dateOf(record[Key::StudyDate]), record[Key::Issuer]},
            time.size() >= 4 ? printable(time.substr(0, 2) + ":" + time.substr(2, 2)) : "",
            record[Key::Accession],
            record[Key::StudyDescription],
            record[Key::Modalities],
            countOf(record[Key::StudySeriesCount]),
            countOf(record[Key::StudyInstanceCount])};
}

Record keysOf(const Query& query) {
    const std::string from = digitsOfDate(query.fromDate).value_or("");
    const std::string to = digitsOfDate(query.toDate).value_or("");
    std::string modality(trimmed(query.modality));
    for (char& letter : modality) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
    Record keys{{Key::PatientName, patternOfName(query.name)},
                {Key::PatientId, std::string(trimmed(query.patientId))},
                {Key::Accession, std::string(trimmed(query.accession))},
                {Key::StudyDate, from == to ? from : from + "-" + to},
                {Key::Modalities, modality == "PET" ? "PT" : (modality == "MRI" ? "MR" : modality)},
                {Key::StudyUid, std::string(trimmed(query.studyUid))}};
    for (const Key key : {Key::StudyTime, Key::StudyDescription, Key::BirthDate, Key::Sex, Key::Issuer,
                          Key::StudySeriesCount, Key::StudyInstanceCount})
        keys[key];
    return keys;
}

/// Some servers mind the case of letters, so a name is tried in the usual spellings.
Matches findInAnyCase(Client& client, Record keys, std::size_t most) {
    const std::string pattern = keys[Key::PatientName];
    Matches all(Level::Study, most);
    const auto addMatchesOf = [&](const std::string& spelling, std::size_t room, bool sifts) {
        keys[Key::PatientName] = spelling;
        Matches own = client.find(Level::Study, keys, room);
        bool ignoresCase = false;
        for (Record& record : own.records) {
            const std::string& name = record[Key::PatientName];
            ignoresCase = ignoresCase || (matchesPattern(name, spelling) && !matchesPatternAsSpelt(name, spelling));
            if (!sifts || matchesPattern(name, pattern)) all.add(std::move(record));
        }
        all.isCut = all.isCut || own.isCut;
        all.hasIgnoredKeys = all.hasIgnoredKeys || own.hasIgnoredKeys;
        return ignoresCase;
    };
    for (const std::string& spelling : spellingsOf(pattern)) {
        if (addMatchesOf(spelling, most, false) || all.isCut) return all;
    }
    constexpr std::size_t kMostToSift = 5000;
    if (all.records.empty() && withoutCase(pattern) != lowerCase(pattern))
        addMatchesOf(withoutCase(pattern), kMostToSift, true);
    return all;
}

/// Applies the filters that the server has passed over, and says so.
void sift(const Server& server, Record keys, FoundStudies& found, Job& job) {
    constexpr std::size_t kMostToLookInto = 200;
    const auto drop = [&](const std::string& filter, const auto& misfits) {
        if (std::erase_if(found.studies, misfits) > 0)
            found.warnings.push_back("The server ignored the " + filter + " filter, so Trivox applied it.");
    };
    const auto differs = [&](const std::string& value, Key key) {
        return !keys[key].empty() && !value.empty() && !matchesPattern(value, keys[key]);
    };
    drop("accession number", [&](const RemoteStudy& study) { return differs(study.accession, Key::Accession); });
    const std::string& range = keys[Key::StudyDate];
    const std::string from = range.substr(0, range.find('-'));
    const std::string to = range.substr(range.find('-') + 1);
    drop("date", [&](const RemoteStudy& study) {
        const std::string date = digitsOfDate(study.identity.studyDate).value_or("");
        return !date.empty() && (date < from || (!to.empty() && date > to));
    });
    if (keys[Key::Modalities].empty()) return;
    std::size_t unknownCount = 0;
    for (RemoteStudy& study : found.studies) {
        if (!study.modalities.empty() || ++unknownCount > kMostToLookInto) continue;
        for (const RemoteSeries& series : findSeries(server, study.uid, job)) {
            if (std::ranges::count(split(study.modalities, ' '), series.modality) == 0)
                study.modalities = joined({study.modalities, series.modality}, " ");
        }
    }
    drop("modality", [&](const RemoteStudy& study) {
        return std::ranges::all_of(split(study.modalities, ' '),
                                   [&](std::string_view own) { return differs(std::string(own), Key::Modalities); });
    });
    if (std::ranges::count(found.studies, "", &RemoteStudy::modalities) > 0)
        found.warnings.emplace_back(
            "The server may have ignored the modality filter: studies without a modality are listed too.");
}

}  // namespace

std::string Query::fault() const {
    constexpr std::size_t kLongestTerm = 256;
    for (const std::string* term : {&name, &patientId, &accession, &modality, &studyUid}) {
        if (term->size() > kLongestTerm || term->find('\\') != std::string::npos ||
            printable(trimmed(*term)) != trimmed(*term))
            return "A search term may have 256 bytes of plain text, and no backslash.";
    }
    const auto from = digitsOfDate(fromDate);
    const auto to = digitsOfDate(toDate);
    if (!from || !to) return "Write dates as YYYY-MM-DD.";
    return !to->empty() && *from > *to ? "The first date lies after the last." : "";
}

void echo(const Server& server, Job& job) {
    job.beginStage("Calling the server", 0);
    clientFor(server, job)->echo();
}

FoundStudies findStudies(const Server& server, const Query& query, Job& job, std::size_t most) {
    if (const std::string fault = query.fault(); !fault.empty())
        throw FileError("The search", "it cannot be sent", fault);
    job.beginStage("Searching", 0);
    Matches matches = findInAnyCase(*clientFor(server, job), keysOf(query), most);
    FoundStudies found{{}, matches.isCut};
    for (Record& record : matches.records) found.studies.push_back(studyOf(record));
    sift(server, keysOf(query), found, job);
    if (matches.hasIgnoredKeys && found.warnings.empty())
        found.warnings.emplace_back(
            "The server says that it ignored a part of the search, so other studies may be listed too.");
    std::ranges::stable_sort(found.studies, std::greater(),
                             [](const RemoteStudy& s) { return std::tie(s.identity.studyDate, s.time); });
    return found;
}

std::optional<RemoteStudy> findStudy(const Server& server, const std::string& uid, Job& job) {
    Query query;
    query.studyUid = uid;
    const std::vector<RemoteStudy> studies = findStudies(server, query, job).studies;
    const auto found = std::ranges::find(studies, uid, &RemoteStudy::uid);
    return found == studies.end() ? std::nullopt : std::optional(*found);
}

FoundStudies findPriors(const Server& server, const DisplaySet& open, Job& job) {
    Query query;
    query.patientId = open.identity.patientId;
    if (query.patientId.empty()) throw FileError("The open study", "it has no patient ID", "Search by name instead.");
    FoundStudies found = findStudies(server, query, job);
    // Servers match wildcards, and some ignore letter case.
    std::erase_if(found.studies, [&](const RemoteStudy& s) {
        return s.uid == open.studyUid || s.identity.patientId != query.patientId;
    });
    return found;
}

std::vector<RemoteSeries> findSeries(const Server& server, const std::string& studyUid, Job& job) {
    constexpr std::size_t kMostSeries = 10'000;
    Matches matches = clientFor(server, job)
                          ->find(Level::Series,
                                 {{Key::StudyUid, studyUid},
                                  {Key::SeriesUid, ""},
                                  {Key::SeriesNumber, ""},
                                  {Key::Modality, ""},
                                  {Key::SeriesDescription, ""},
                                  {Key::SeriesInstanceCount, ""}},
                                 kMostSeries);
    if (matches.isCut) server.fail("the study has more series than the server or Trivox lists", kAskAdministrator);
    std::vector<RemoteSeries> all;
    for (Record& record : matches.records) {
        if (!record[Key::StudyUid].empty() && record[Key::StudyUid] != studyUid) continue;
        all.push_back({record[Key::SeriesUid], countOf(record[Key::SeriesNumber]),
                       countOf(record[Key::SeriesInstanceCount]), record[Key::Modality],
                       record[Key::SeriesDescription]});
    }
    std::ranges::stable_sort(all, {}, &RemoteSeries::number);
    return all;
}

}  // namespace trivox::pacs
