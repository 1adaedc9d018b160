#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <set>
#include <vector>

#include "core/job.h"
#include "pacs/server.h"

namespace trivox::pacs {

// What DIMSE and DICOMweb have in common. Everything throws FileError and Cancelled.

enum class Key : std::uint32_t {
    SopClass = 0x00080016,
    InstanceUid = 0x00080018,
    StudyDate = 0x00080020,
    StudyTime = 0x00080030,
    Accession = 0x00080050,
    Modality = 0x00080060,
    Modalities = 0x00080061,
    StudyDescription = 0x00081030,
    SeriesDescription = 0x0008103E,
    PatientName = 0x00100010,
    PatientId = 0x00100020,
    Issuer = 0x00100021,
    BirthDate = 0x00100030,
    Sex = 0x00100040,
    StudyUid = 0x0020000D,
    SeriesUid = 0x0020000E,
    SeriesNumber = 0x00200011,
    StudySeriesCount = 0x00201206,
    StudyInstanceCount = 0x00201208,
    SeriesInstanceCount = 0x00201209,
};

/// Printable UTF-8. In a query, an empty value asks for the attribute.
using Record = std::map<Key, std::string>;

enum class Level { Study, Series, Instance };

inline Key uidKeyOf(Level level) {
    return std::array{Key::StudyUid, Key::SeriesUid, Key::InstanceUid}[static_cast<std::size_t>(level)];
}

/// The answers to a query, each UID once.
class Matches {
public:
    Matches(Level level, std::size_t most) : level_(level), most_(most) {}

    /// Returns whether it was new and found room.
    bool add(Record record) {
        const std::string& uid = record[uidKeyOf(level_)];
        if (uid.empty() || !uids_.insert(uid).second) return false;
        if (records.size() == most_) {
            isCut = true;
            return false;
        }
        records.push_back(std::move(record));
        return true;
    }

    std::vector<Record> records;
    bool isCut = false;           ///< The server has more.
    bool hasIgnoredKeys = false;  ///< By its own account.

private:
    Level level_;
    std::size_t most_;
    std::set<std::string> uids_;
};

/// The server took the connection, and then would not answer this query.
class QueryRefused : public FileError {
public:
    using FileError::FileError;
};

struct Order {
    std::string studyUid, seriesUid;
    std::vector<std::string> instanceUids;  ///< None for the whole series.
    std::set<std::string> sopClasses;       ///< As far as they are known.
    std::string modality = {};
};

inline constexpr std::uint64_t kMaxObjectBytes = std::uint64_t{16} << 30;

/// Where fetched objects go. It may be called from several threads.
class Inbox {
public:
    virtual ~Inbox() = default;
    virtual bool wants(const std::string& instanceUid) = 0;
    virtual Path newTemporaryPath() = 0;
    /// Moves the file to its place, or else removes it. Returns whether it was whole and asked for.
    virtual bool take(const Path& temporaryPath) = 0;
};

struct Outgoing {
    Path path;
    std::string sopClass, instanceUid, transferSyntax;
    bool hasFileHeader = true;
};

struct Receipt {
    std::string refusal;  ///< Empty when the server stored the object.
    std::string warning = {};

    static Receipt of(unsigned status);
};

/// For each file in turn.
using SendReport = std::function<void(const Outgoing& file, const Receipt& receipt)>;

class Client {
public:
    virtual ~Client() = default;
    virtual void echo() = 0;
    /// Each record has all keys of the query.
    virtual Matches find(Level level, const Record& query, std::size_t most) = 0;
    /// Returns what the server says it left out; empty when it says nothing of the kind.
    virtual std::string fetch(const Order& order, Inbox& inbox) = 0;
    virtual void store(const std::vector<Outgoing>& files, const SendReport& report) = 0;
};

/// Both must outlive it.
std::unique_ptr<Client> clientFor(const Server& server, Job& job);
std::unique_ptr<Client> makeDimseClient(const Server& server, Job& job);
std::unique_ptr<Client> makeWebClient(const Server& server, Job& job);

/// Such as "status A700: it is out of resources".
std::string statusText(unsigned status);

}  // namespace trivox::pacs
