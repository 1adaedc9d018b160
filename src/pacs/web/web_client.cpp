#include <fmt/core.h>

#include "core/text.h"
#include "io/json_document.h"
#include "pacs/client.h"
#include "pacs/name_patterns.h"
#include "pacs/web/http.h"
#include "pacs/web/multipart.h"
#include "pacs/web/upload.h"
#include "pacs/wildcards.h"

namespace trivox::pacs {
namespace {

constexpr const char* kAcceptJson = "Accept: application/dicom+json";

constexpr const char* kNoStudy = "/studies?0020000D=2.25.0";

std::string nameOf(Key key) {
    return fmt::format("{:08X}", static_cast<std::uint32_t>(key));
}

/// An attribute's values in DICOM's JSON (PS3.18 F.2); none where it is anything else.
Json valuesOf(const Json& object, const std::string& tag) {
    const auto attribute = object.find(tag);
    if (attribute == object.end() || !attribute->contains("Value") || !(*attribute)["Value"].is_array())
        return Json::array();
    return (*attribute)["Value"];
}

std::string textOf(const Json& object, const std::string& tag) {
    std::string text;
    for (const Json& value : valuesOf(object, tag)) {
        if (!text.empty()) text += '\\';
        if (value.is_string()) text += value.get<std::string>();
        if (value.is_number()) text += value.dump();
        if (!value.is_object()) continue;
        for (const char* group : {"Alphabetic", "Ideographic", "Phonetic"})
            text += (value.contains(group) && value[group].is_string() ? value[group].get<std::string>() : "") + "=";
        text.resize(text.find_last_not_of('=') + 1);
    }
    return printable(trimmed(text));
}

/// A UID as one step of a path. Escaping leaves dots, which could lead upwards.
std::string stepOf(const std::string& uid) {
    return uid.find_first_not_of('.') == std::string::npos ? "-" : urlEscaped(uid);
}

std::string seriesPathOf(const std::string& studyUid, const std::string& seriesUid) {
    return "/studies/" + stepOf(studyUid) + "/series/" + stepOf(seriesUid);
}

std::string searchPathOf(Level level, Record query) {
    std::string path = "/studies?";
    if (level == Level::Series) path = "/studies/" + stepOf(query[Key::StudyUid]) + "/series?";
    if (level == Level::Instance) path = seriesPathOf(query[Key::StudyUid], query[Key::SeriesUid]) + "/instances?";
    std::string wanted;
    for (const auto& [key, value] : query) {
        if (value.empty()) wanted += (wanted.empty() ? "" : ",") + nameOf(key);
        if (!value.empty() && level == Level::Study) path += nameOf(key) + "=" + urlEscaped(value) + "&";
    }
    return path + "includefield=" + wanted;
}

class WebClient final : public Client {
public:
    WebClient(const Server& server, Job& job) : server_(server), http_(server, job) {}

    /// DICOMweb has no echo. A search for a study that cannot exist proves address and login, and brings no patient.
    void echo() override { page(kNoStudy, false); }

    Matches find(Level level, const Record& query, std::size_t most) override {
        Matches matches = findByWildcards(level, query, most);
        Record plain = query;
        if (level != Level::Study || !plain.contains(Key::PatientName)) return matches;
        // Some servers know no wildcards, and match a name by the starts of its words, or else exactly.
        for (const char separator : {' ', '^'}) {
            plain[Key::PatientName] = wordsOf(query.at(Key::PatientName), separator);
            if (!matches.records.empty() || plain[Key::PatientName].empty()) break;
            try {
                matches = findAll(level, plain, most, separator == ' ' ? "&fuzzymatching=true" : "");
            } catch (const QueryRefused&) {
                continue;
            }
        }
        return matches;
    }

    std::string fetch(const Order& order, Inbox& inbox) override {
        const std::string path = seriesPathOf(order.studyUid, order.seriesUid);
        std::string remark = order.instanceUids.empty() ? download(path, inbox) : "";
        for (const std::string& uid : order.instanceUids) {
            const std::string own = download(path + "/instances/" + stepOf(uid), inbox);
            if (remark.empty()) remark = own;
        }
        return remark;
    }

    void store(const std::vector<Outgoing>& files, const SendReport& report) override {
        constexpr std::size_t kMostFiles = 32;
        constexpr std::uint64_t kEnoughBytes = 16 << 20;
        for (std::span rest(files); !rest.empty();) {
            std::size_t count = 0;
            for (std::uint64_t bytes = 0; count < std::min(rest.size(), kMostFiles) && bytes < kEnoughBytes; ++count)
                bytes += InputFile(rest[count].path).size();
            upload(rest.first(count), report);
            rest = rest.subspan(count);
        }
    }

private:
    /// Debian 12's Orthanc does not, and would find no patient with a ^, a space or an umlaut in the search.
    bool undoesEscapes() { return http_.perform({std::string(kNoStudy) + "&limit=%31", {kAcceptJson}}).isSuccess(); }

    Matches findByWildcards(Level level, const Record& query, std::size_t most) {
        Matches matches = findAll(level, query, most);
        Record widened = query;
        for (auto& [key, value] : widened) value = widenedForUrl(value);
        if (level != Level::Study || !matches.records.empty() || widened == query || undoesEscapes()) return matches;

        constexpr std::size_t kMostToSift = 20'000;
        Matches candidates = findAll(level, widened, kMostToSift);
        for (Record& record : candidates.records) {
            if (std::ranges::all_of(query, [&](const auto& term) {
                    return widened[term.first] == term.second || matchesPattern(record[term.first], term.second);
                }))
                matches.add(std::move(record));
        }
        matches.isCut = matches.isCut || candidates.isCut;
        return matches;
    }

    Matches findAll(Level level, const Record& query, std::size_t most, std::string_view options = "") {
        const std::size_t pageSize = std::min<std::size_t>(level == Level::Instance ? 2000 : 200, most + 1);
        const std::string path = searchPathOf(level, query);
        Matches matches(level, most);
        bool hasMore = false;
        // A short page need not be the last, since servers have limits of their own.
        for (std::size_t offset = 0; !matches.isCut;) {
            const auto [answers, warnings] =
                page(fmt::format("{}{}&limit={}&offset={}", path, options, pageSize, offset),
                     level != Level::Study || !options.empty());
            // PS3.18 8.3.4.4: Warning 299.
            const auto says = [&text = warnings](const char* words) { return text.find(words) != std::string::npos; };
            matches.hasIgnoredKeys =
                matches.hasIgnoredKeys || (!says("fuzzy") && (says("ignored") || says("not supported")));
            bool hasNews = false;
            for (const Json& answer : answers) {
                Record record = query;
                for (auto& [key, value] : record) value = textOf(answer, nameOf(key));
                hasNews = matches.add(std::move(record)) || hasNews;
            }
            offset += answers.size();
            const bool saysMoreRemain = says("additional") || says("more results") || says("exceed");
            if (hasNews) hasMore = saysMoreRemain;
            if (hasNews) continue;
            // Old news: it ignores the offset. A page of a round size is then likely its limit, and not all that it
            // has.
            matches.isCut = matches.isCut || hasMore || saysMoreRemain || answers.size() == pageSize ||
                            (!answers.empty() && answers.size() % 50 == 0);
            break;
        }
        return matches;
    }

    Json jsonOf(const Http::Response& response) const try {
        return parseForeignJson(response.body, "");
    } catch (const FileError&) {
        server_.fail("the answer is not DICOM JSON",
                     "Check that the address is the DICOMweb root, such as https://HOST/dicom-web.");
    }

    struct Page {
        Json answers;
        std::string warnings;
    };

    Page page(const std::string& path, bool mayBeAbsent) {
        const Http::Response response = http_.perform({path, {kAcceptJson}});
        if (mayBeAbsent && (response.status == 400 || response.status == 501))
            throw QueryRefused(server_.label(), fmt::format("the server refused the search (HTTP {})", response.status),
                               kAskAdministrator);
        if (!response.isSuccess()) http_.fail(response.status);
        if (response.status == 204 || response.body.empty()) return {Json::array(), response.warnings};
        Json answers = jsonOf(response);
        if (!answers.is_array())
            server_.fail("the answer is no list of matches", "Check that the address is the DICOMweb root.");
        return {std::move(answers), response.warnings};
    }

    std::string download(const std::string& path, Inbox& inbox) {
        std::optional<MultipartReader> reader;
        std::optional<OutputFile> file;
        Path filePath;
        std::uint64_t fileBytes = 0;
        const auto onBytes = [&](std::string_view bytes) {
            if (!file) file.emplace(filePath = inbox.newTemporaryPath());
            fileBytes += bytes.size();
            if (fileBytes > kMaxObjectBytes) server_.fail("one object has more than 16 GB", kAskAdministrator);
            file->write(bytes);
        };
        bool hasRejects = false;
        const auto onPartEnd = [&] {
            if (!file) return;
            file->commit();
            file.reset();
            fileBytes = 0;
            hasRejects = !inbox.take(filePath) || hasRejects;
        };
        const Http::Response response =
            http_.perform({path,
                           {"Accept: multipart/related; type=\"application/dicom\"; transfer-syntax=*"},
                           [&](std::string_view contentType, std::string_view bytes) {
                               const std::string boundary = reader ? "" : MultipartReader::boundaryOf(contentType);
                               if (!boundary.empty()) reader.emplace(boundary, onBytes, onPartEnd);
                               if (!reader || !reader->read(bytes))
                                   server_.fail("the answer is no sound multipart message", kAskAdministrator);
                           }});
        if (response.status == 404 || response.status == 410)
            return fmt::format("the server lists them but does not have them, HTTP {}", response.status);
        if (!response.isSuccess()) http_.fail(response.status);
        if (reader && !reader->isFinished()) server_.failWithCutConnection();
        if (hasRejects) return "what the server sent was damaged, or not what was asked for";
        return response.status == 206 ? "the server sent only a part" : "";
    }

    void upload(std::span<const Outgoing> files, const SendReport& report) {
        Upload body(files);
        const Http::Response response = http_.perform({"/studies",
                                                       {kAcceptJson, "Content-Type: " + body.contentType()},
                                                       nullptr,
                                                       [&](std::span<std::byte> into) { return body.read(into); },
                                                       body.bytes(),
                                                       [&] { body.rewind(); }});
        const bool isConflict = response.status == 409;
        if (!response.isSuccess() && !isConflict) http_.fail(response.status);
        const Json receipt = response.body.empty() ? Json::object() : jsonOf(response);
        const auto entriesOf = [&](const char* sequence) {
            std::map<std::string, Json> entries;
            for (const Json& item : valuesOf(receipt.is_array() && !receipt.empty() ? receipt[0] : receipt, sequence))
                entries[textOf(item, "00081155")] = item;
            return entries;
        };
        const auto failed = entriesOf("00081198");
        const auto stored = entriesOf("00081199");
        const bool isUnexplained =
            response.status == 202 && failed.empty() &&
            std::ranges::all_of(stored, [](const auto& entry) { return textOf(entry.second, "00081196").empty(); });
        for (const Outgoing& file : files) {
            const auto statusOf = [&](const std::map<std::string, Json>& entries, const char* tag, double usual) {
                return static_cast<unsigned>(
                    std::clamp(parseNumber(textOf(entries.at(file.instanceUid), tag)).value_or(usual), 0.0, 65535.0));
            };
            Receipt own;
            if (failed.contains(file.instanceUid)) {
                own.refusal = "the server refused it, with " + statusText(statusOf(failed, "00081197", 0x110));
            } else if (stored.contains(file.instanceUid)) {
                const Receipt reason = Receipt::of(statusOf(stored, "00081196", 0));
                own.warning = reason.refusal.empty() ? reason.warning
                                                     : fmt::format("reason {:04X}", statusOf(stored, "00081196", 0));
                if (own.warning.empty() && isUnexplained) own.warning = "HTTP 202, without a reason";
            } else if (response.status != 200 || !stored.empty() || !failed.empty()) {
                own.refusal = fmt::format("the server did not confirm it (HTTP {})", response.status);
            }
            report(file, own);
        }
    }

    const Server& server_;
    Http http_;
};

}  // namespace

std::unique_ptr<Client> makeWebClient(const Server& server, Job& job) {
    return std::make_unique<WebClient>(server, job);
}

}  // namespace trivox::pacs
