#include "library/index.h"

#include <fmt/format.h>
#include <sqlite3.h>

#include <algorithm>

#include "core/files.h"
#include "core/text.h"

namespace trivox::library {
namespace {

constexpr const char* kShownColumns =
    "key, name, id, issuer, birth_date, sex, date, time, accession, description, body_part, modalities, series, "
    "images, is_read";

/// Without letter case, and with a space before each part of a name.
std::string searchableOf(std::string_view text) {
    std::string words = caseFolded(trimmed(text));
    std::ranges::replace_if(
        words, [](char letter) { return letter == '^' || letter == '=' || letter == '-'; }, ' ');
    return words;
}

/// SQLite's GLOB has DICOM's * and ?, and brackets besides.
std::string globOf(std::string_view pattern) {
    std::string glob;
    for (const char letter : pattern) glob += letter == '[' ? "[[]" : std::string(1, letter);
    return glob;
}

std::string dashedDate(std::string date) {
    std::erase_if(date, [](char letter) { return letter < '0' || letter > '9'; });
    return date.size() == 8 ? date.insert(6, "-").insert(4, "-") : "";
}

}  // namespace

Index::Index(Path file, bool isNew) : file_(std::move(file)), database_(nullptr, sqlite3_close) {
    if (isNew) {
        std::error_code ignored;
        std::filesystem::remove(file_.string() + "-journal", ignored);
        // SQLite would let everyone read a file that it makes.
        writeWholeFile(file_, "", Access::OwnerOnly);
    }
    sqlite3* opened = nullptr;
    const int status = sqlite3_open_v2(file_.c_str(), &opened, SQLITE_OPEN_READWRITE, nullptr);
    database_.reset(opened);
    require(status);
    sqlite3_busy_timeout(opened, 20'000);
    run("PRAGMA secure_delete = ON");
    if (isNew) return;
    run("PRAGMA user_version", {},
        [&](Row& row) { require(row[0] == std::to_string(kVersion) ? SQLITE_OK : SQLITE_NOTADB); });
}

void Index::require(int status) const {
    const int kind = status & 255;
    if (kind == SQLITE_OK || kind == SQLITE_ROW || kind == SQLITE_DONE) return;
    const std::string cause = std::string("the study list's index cannot be used: ") + sqlite3_errstr(status);
    if (kind == SQLITE_CORRUPT || kind == SQLITE_NOTADB || kind == SQLITE_ERROR || kind == SQLITE_CANTOPEN ||
        kind == SQLITE_CONSTRAINT)
        throw DamagedIndex(file_, cause, "Delete this file; it is made again, and no work is lost.");
    throw FileError(file_, cause, "Check that its disk has room and may be written to, and try again.");
}

void Index::run(const std::string& sql, const Row& values, const std::function<void(Row&)>& take) const {
    sqlite3_stmt* prepared = nullptr;
    require(sqlite3_prepare_v2(database_.get(), sql.c_str(), -1, &prepared, nullptr));
    const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement(prepared, sqlite3_finalize);
    for (int index = 0; index < std::ssize(values); ++index)
        require(
            sqlite3_bind_text64(prepared, index + 1, values[index].data(), values[index].size(), nullptr, SQLITE_UTF8));
    int status = SQLITE_ROW;
    for (Row row(sqlite3_column_count(prepared)); (status = sqlite3_step(prepared)) == SQLITE_ROW;) {
        for (int column = 0; column < std::ssize(row); ++column) {
            const auto* text = reinterpret_cast<const char*>(sqlite3_column_text(prepared, column));
            row[column] = text != nullptr ? text : "";
        }
        if (take) take(row);
    }
    require(status);
}

void Index::inTransaction(const std::function<void()>& change) {
    // Closing the connection takes back what an exception has left half done.
    run("BEGIN IMMEDIATE");
    run(
        fmt::format("CREATE TABLE IF NOT EXISTS studies ({}, stamp, name_words, folded_id, folded_accession, patient, "
                    "PRIMARY KEY (key))",
                    kShownColumns));
    run("CREATE INDEX IF NOT EXISTS by_date ON studies (date, time)");
    run("CREATE INDEX IF NOT EXISTS by_id ON studies (folded_id)");
    run("CREATE INDEX IF NOT EXISTS by_patient ON studies (patient, date)");
    run("CREATE TABLE IF NOT EXISTS seen (folder PRIMARY KEY, content)");
    change();
    run(fmt::format("PRAGMA user_version = {}", kVersion));
    run("COMMIT");
}

void Index::put(const ListedStudy& study, const std::string& stamp) {
    const Identity& who = study.identity;
    const Identity folded = comparable(who);
    run("INSERT OR REPLACE INTO studies VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        {study.key,
         who.patientName,
         who.patientId,
         who.issuer,
         who.birthDate,
         who.sex,
         who.studyDate,
         study.time,
         study.accession,
         study.description,
         study.bodyPart,
         study.modalities,
         std::to_string(study.seriesCount),
         std::to_string(study.imageCount),
         study.isRead ? "1" : "0",
         stamp,
         " " + searchableOf(who.patientName),
         folded.patientId,
         caseFolded(study.accession),
         folded.patientId.empty() ? study.key : folded.patientId + "\n" + folded.patientName});
}

void Index::remove(const std::string& key) {
    run("DELETE FROM studies WHERE key = ?", {key});
}

std::map<std::string, std::string> Index::pairsOf(const std::string& sql) const {
    std::map<std::string, std::string> pairs;
    run(sql, {}, [&](Row& row) { pairs.emplace(row[0], row[1]); });
    return pairs;
}

std::map<std::string, std::string> Index::stamps() const {
    return pairsOf("SELECT key, stamp FROM studies");
}

void Index::check() const {
    run("PRAGMA integrity_check(1)", {}, [&](Row& row) { require(row[0] == "ok" ? SQLITE_OK : SQLITE_CORRUPT); });
}

std::vector<ListedStudy> Index::studiesWhere(const std::string& condition, const Row& values, std::size_t most) const {
    std::vector<ListedStudy> studies;
    run(fmt::format("SELECT {} FROM studies AS own WHERE {} ORDER BY date DESC, time DESC, key LIMIT {}", kShownColumns,
                    condition, most),
        values, [&](Row& row) {
            // A damaged page may hold any bytes.
            for (std::string& text : row) text = printable(text);
            const auto countOf = [](const std::string& text) {
                return static_cast<int>(std::clamp(parseNumber(text).value_or(0), 0.0, 2e9));
            };
            studies.push_back({row[0],
                               {row[1], row[2], row[4], row[5], "", row[6], row[3]},
                               row[7],
                               row[8],
                               row[9],
                               row[10],
                               row[11],
                               countOf(row[12]),
                               countOf(row[13]),
                               row[14] == "1"});
        });
    return studies;
}

std::vector<ListedStudy> Index::find(const pacs::Query& query, bool areOnlyDue, std::size_t most) const {
    std::string condition = "1";
    Row values;
    const auto narrow = [&](const char* test, const std::string& value) {
        condition += std::string(" AND ") + test + " ?";
        values.push_back(value);
    };
    std::string name = searchableOf(query.name);
    std::ranges::replace(name, ',', ' ');
    for (const std::string_view word : split(name, ' ')) {
        if (!word.empty()) narrow("name_words GLOB", "* " + globOf(word) + "*");
    }
    for (const auto& [test, term] :
         {std::pair{"folded_id GLOB", query.patientId}, {"folded_accession GLOB", query.accession}}) {
        if (!trimmed(term).empty()) narrow(test, globOf(caseFolded(trimmed(term))) + "*");
    }
    if (const std::string from = dashedDate(query.fromDate); !from.empty()) narrow("date >=", from);
    if (const std::string to = dashedDate(query.toDate); !to.empty()) narrow("date != '' AND date <=", to);
    if (const std::string modality = lowerCase(trimmed(query.modality)); !modality.empty())
        narrow("' ' || lower(modalities) || ' ' GLOB",
               "* " + globOf(modality == "pet" ? "pt" : (modality == "mri" ? "mr" : modality)) + " *");
    if (areOnlyDue)
        condition += " AND is_read = '0' AND date = (SELECT max(date) FROM studies WHERE patient = own.patient)";
    return studiesWhere(condition, values, most);
}

std::vector<ListedStudy> Index::withPatientId(const std::string& id) const {
    return studiesWhere("folded_id = ?", {caseFolded(trimmed(id))}, INT32_MAX);
}

std::map<std::string, std::string> Index::seenFolders() const {
    return pairsOf("SELECT folder, content FROM seen");
}

void Index::putSeenFolder(const std::string& folder, const std::string& content) {
    run("INSERT OR REPLACE INTO seen VALUES (?, ?)", {folder, content});
}

}  // namespace trivox::library
