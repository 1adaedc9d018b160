#include "io/dicom/writing/pseudonyms.h"

#include <thread>

#include "core/crypto.h"
#include "core/files.h"
#include "core/path_lock.h"
#include "io/scenes/fields.h"

namespace trivox::dicom {
namespace {

/// Who has a pseudonym. All but that are keyed digests, or empty where unknown.
struct Holder {
    std::string pseudonym, id;
    Identity patient;
};

/// Locked against other exports for as long as it lives.
class KeyFile {
public:
    KeyFile() : path_(madeFolder(configurationFolder()) / "pseudonym-key.json") {
        while (!lock_.emplace(path_.parent_path()).isHeld()) std::this_thread::sleep_for(std::chrono::milliseconds(5));
        readFieldsFile(path_, kFormat, kVersion, kMostHolders * 512, [&](Fields& fields) { describe(fields); });
        if (!key.empty()) return;
        key = randomToken();
        write();
    }

    void write() {
        if (holders.size() > kMostHolders)
            throw FileError(path_, "it holds a million patients, which is the most",
                            "Start the next cohort with a new key.");
        writeFieldsFile(path_, kFormat, kVersion, [&](Fields& fields) { describe(fields); });
    }

    std::string key;
    std::vector<Holder> holders;

private:
    static constexpr std::string_view kFormat = "trivox-pseudonym-key";
    static constexpr int kVersion = 2;
    static constexpr std::size_t kMostHolders = 1'000'000;

    void describe(Fields& fields) {
        fields.text("key", key);
        fields.require(key.size() >= 32, "needs a \"key\" of 32 characters or more");
        fields.list("holders", holders, kMostHolders, [](Fields& own, Holder& holder) {
            own.text("pseudonym", holder.pseudonym);
            own.text("id", holder.id);
            own.text("name", holder.patient.patientName);
            own.text("birth_date", holder.patient.birthDate);
            own.text("sex", holder.patient.sex);
            own.require(!holder.pseudonym.empty() && !holder.id.empty(), R"(needs a "pseudonym" and an "id")");
        });
    }

    Path path_;
    std::optional<PathLock> lock_;
};

}  // namespace

std::string pseudonymKey() {
    return KeyFile().key;
}

std::string pseudonymOf(const std::string& id, const Identity& patient) {
    KeyFile file;
    // With the ID in each, equal digests do not show who shares a sex or a birthday.
    const auto digestOf = [&](const std::string& text) {
        return text.empty() ? "" : hexDigestOf(file.key + " holder " + id + " " + text, 16);
    };
    const Identity plain = comparable(patient);
    Holder wanted{"", digestOf(id), {}};
    for (const auto field : {&Identity::birthDate, &Identity::sex}) wanted.patient.*field = digestOf(plain.*field);
    // Files differ in which further spellings of a name they give.
    const std::size_t start = std::min(plain.patientName.find_first_not_of('='), plain.patientName.size());
    wanted.patient.patientName = digestOf(plain.patientName.substr(start, plain.patientName.find('=', start) - start));

    const auto found = std::ranges::find_if(file.holders, [&](const Holder& holder) {
        return holder.id == wanted.id && matchPatients(holder.patient, wanted.patient) != PatientMatch::Different;
    });
    if (found != file.holders.end()) {
        if (addWhatIsMissing(found->patient, wanted.patient)) file.write();
        return found->pseudonym;
    }
    const bool isFirst = std::ranges::count(file.holders, wanted.id, &Holder::id) == 0;
    const std::string who =
        isFirst ? "" : " " + wanted.patient.patientName + " " + wanted.patient.birthDate + " " + wanted.patient.sex;
    wanted.pseudonym = "ANON-" + hexDigestOf(file.key + " patient " + id + who, 12);
    file.holders.push_back(wanted);
    file.write();
    return wanted.pseudonym;
}

}  // namespace trivox::dicom
