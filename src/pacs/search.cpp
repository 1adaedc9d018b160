#include "pacs/search.h"

#include <algorithm>
#include <chrono>

#include "core/text.h"
#include "io/dicom/header.h"
#include "pacs/client.h"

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

std::string patternOfName(std::string_view name) {
    name = trimmed(name);
    if (name.empty() || name.find_first_of("*?") != std::string_view::npos) return std::string(name);
    std::string pattern;
    for (const char letter : std::string(name) + " ") {
        const bool separates = letter == ' ' || letter == ',';
        if (!separates || !pattern.ends_with('*')) pattern += separates ? '*' : letter;
    }
    return pattern;
}

std::optional<int> countOf(const std::string& text) {
    const auto number = parseNumber(trimmed(text));
    return number && *number >= 0 && *number < 1e9 ? std::optional(static_cast<int>(*number)) : std::nullopt;
}

Study studyOf(Record& record) {
    std::ranges::replace(record[Key::Modalities], '\\', ' ');
    std::string& time = record[Key::StudyTime];
    std::erase(time, ':');
    return {record[Key::StudyUid],
            {record[Key::PatientName], record[Key::PatientId], dicom::dateOf(record[Key::BirthDate]), record[Key::Sex],
             "", dicom::dateOf(record[Key::StudyDate])},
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
    for (const Key key : {Key::StudyTime, Key::StudyDescription, Key::BirthDate, Key::Sex, Key::StudySeriesCount,
                          Key::StudyInstanceCount})
        keys[key];
    return keys;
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
    Matches matches = clientFor(server, job)->find(Level::Study, keysOf(query), most);
    FoundStudies found{{}, matches.isCut};
    for (Record& record : matches.records) found.studies.push_back(studyOf(record));
    std::ranges::stable_sort(found.studies, std::greater(),
                             [](const Study& s) { return std::tie(s.identity.studyDate, s.time); });
    return found;
}

FoundStudies findPriors(const Server& server, const Series& open, Job& job) {
    Query query;
    query.patientId = open.identity.patientId;
    if (query.patientId.empty()) throw FileError("The open study", "it has no patient ID", "Search by name instead.");
    FoundStudies found = findStudies(server, query, job);
    // Servers match wildcards, and some ignore letter case.
    std::erase_if(found.studies,
                  [&](const Study& s) { return s.uid == open.studyUid || s.identity.patientId != query.patientId; });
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
