#include <fmt/core.h>

#include "cli/progress.h"
#include "cli/source.h"
#include "cli/subcommand.h"
#include "core/crypto.h"
#include "core/files.h"
#include "core/text.h"
#include "io/json_document.h"
#include "io/scan.h"
#include "pacs/keyring.h"
#include "pacs/retrieval.h"
#include "pacs/sending.h"
#include "pacs/server_list.h"
#include "workflows/hangings.h"
#include "workflows/priors.h"

namespace trivox::cli {
namespace {

using pacs::Server;

Options serverOptions() {
    return {{"--server", "ADDRESS", "HOST:PORT/AETITLE, a DICOMweb URL, or the name of a server saved in the window",
             Option::Count::Required},
            {"--timeout", "SECONDS", "Of silence [30]"},
            {"--own-title", "AETITLE", "Ours, for DIMSE [TRIVOX]"},
            {"--tls", "", "DIMSE over TLS"},
            {"--ca", "FILE", "Trust this certificate authority (PEM) in place of the system's"},
            {"--cert", "FILE", "Our certificate (PEM), where the server asks for one"},
            {"--key", "FILE", "Its key, unless that is in the same file"},
            {"--user", "NAME", "For DICOMweb; the password comes from --password-file or $TRIVOX_PACS_PASSWORD"},
            {"--allow-unencrypted", "", "Let the login go over http to another machine"},
            {"--password-file", "FILE", "Its first line is the password"},
            {"--token-file", "FILE", "Its first line is a bearer token; or set $TRIVOX_PACS_TOKEN"}};
}

/// Empty when neither has one.
std::string secretOf(const Arguments& arguments, const std::string& option, const char* variable) {
    if (!arguments.has(option)) return std::getenv(variable) != nullptr ? std::getenv(variable) : "";
    const std::string text = readWholeFile(arguments.text(option), 64 << 10);
    const std::string_view line = withoutByteOrderMark(text);
    return std::string(line.substr(0, line.find_first_of("\r\n")));
}

void addLogin(const Arguments& arguments, bool isSaved, Server& server) {
    if (!server.isWeb()) {
        if (arguments.has("--user") || arguments.has("--token-file"))
            throw UsageError("--user and --token-file are for DICOMweb");
        return;
    }
    const std::string token(trimmed(secretOf(arguments, "--token-file", "TRIVOX_PACS_TOKEN")));
    if (arguments.has("--token-file") || (!isSaved && !token.empty())) server.login = Server::Login::Bearer;
    if (arguments.has("--user") || arguments.has("--password-file")) server.login = Server::Login::Basic;
    server.user = arguments.text("--user", server.user);
    const bool isBasic = server.login == Server::Login::Basic;
    const std::string secret = isBasic ? secretOf(arguments, "--password-file", "TRIVOX_PACS_PASSWORD") : token;
    if (!secret.empty()) server.secret = secret;
    server = withProgress([&](Job& job) { return pacs::withKeptSecret(server, job); });
    if (server.lacksSecret())
        throw UsageError(isBasic ? "the password is missing; give --password-file or set TRIVOX_PACS_PASSWORD"
                                 : "the token is missing; give --token-file or set TRIVOX_PACS_TOKEN");
}

Server serverArgument(const Arguments& arguments) {
    Server server;
    server.address = arguments.text("--server");
    if (server.address.find(':') == std::string::npos) {
        const pacs::ServerList saved = pacs::ServerList::read(pacs::ServerList::usualPath());
        if (saved.named(server.address) == nullptr)
            arguments.reject("--server", "HOST:PORT/AETITLE, a URL, or the name of a saved server");
        server = *saved.named(server.address);
    }
    server.timeoutS = arguments.integer("--timeout", 1, pacs::kMaxTimeoutS).value_or(server.timeoutS);
    server.ownTitle = arguments.text("--own-title", server.ownTitle);
    server.authorityFile = arguments.text("--ca", server.authorityFile);
    server.certificateFile = arguments.text("--cert", server.certificateFile);
    server.keyFile = arguments.text("--key", server.keyFile);
    const bool asksForTls = arguments.has("--tls") || arguments.has("--ca") || arguments.has("--cert");
    if (asksForTls && lowerCase(server.address).starts_with("http://"))
        throw UsageError("TLS needs an address that starts with https://");
    server.usesTls = server.usesTls || asksForTls;
    addLogin(arguments, !server.name.empty(), server);
    server.allowsUnencrypted = server.allowsUnencrypted || arguments.has("--allow-unencrypted");
    if (server.exposesSecret() && !server.allowsUnencrypted)
        throw UsageError("the login would cross the network unencrypted; use https, or give --allow-unencrypted");
    if (const std::string fault = server.fault(); !fault.empty())
        throw UsageError("--server: " + fault.substr(0, fault.size() - 1));

    return server;
}

Json numberOrNull(const std::optional<int>& number) {
    return number ? Json(*number) : Json();
}

std::string textOrDash(const std::optional<int>& number) {
    return number ? std::to_string(*number) : "-";
}

void echo(const Arguments& arguments) {
    const Server server = serverArgument(arguments);
    withProgress([&](Job& job) { pacs::echo(server, job); });
    fmt::print("{} answers\n", server.label());
}

void find(const Arguments& arguments) {
    const Server server = serverArgument(arguments);
    const pacs::Query query{arguments.text("--name"), arguments.text("--patient-id"), arguments.text("--accession"),
                            arguments.text("--from"), arguments.text("--to"),         arguments.text("--modality"),
                            arguments.text("--study")};
    if (const std::string fault = query.fault(); !fault.empty()) throw UsageError(fault.substr(0, fault.size() - 1));
    const std::size_t most = arguments.integer("--limit", 1, 1'000'000).value_or(pacs::kUsualMostStudies);
    const pacs::FoundStudies found =
        withProgress([&](Job& job) { return pacs::findStudies(server, query, job, most); });

    Json studies = Json::array();
    std::string text;
    for (const pacs::RemoteStudy& study : found.studies) {
        const Identity& patient = study.identity;
        text += fmt::format("{}\t{}\t{}\t{}\t{}\t{}\n", study.uid, patient.studyDate, patient.patientId,
                            patient.patientName, study.modalities, study.description);
        Json entry{{"uid", study.uid},
                   {"date", patient.studyDate},
                   {"time", study.time},
                   {"patient_id", patient.patientId},
                   {"patient_name", patient.patientName},
                   {"birth_date", patient.birthDate},
                   {"sex", patient.sex},
                   {"accession", study.accession},
                   {"description", study.description},
                   {"modalities", study.modalities},
                   {"series_count", numberOrNull(study.seriesCount)},
                   {"instance_count", numberOrNull(study.instanceCount)}};
        if (arguments.has("--study")) {
            for (const pacs::RemoteSeries& series :
                 withProgress([&](Job& job) { return pacs::findSeries(server, study.uid, job); })) {
                text += fmt::format("\t{}\t{}\t{}\t{}\t{}\n", series.uid, textOrDash(series.number), series.modality,
                                    textOrDash(series.instanceCount), series.description);
                entry["series"].push_back({{"uid", series.uid},
                                           {"number", numberOrNull(series.number)},
                                           {"modality", series.modality},
                                           {"description", series.description},
                                           {"instance_count", numberOrNull(series.instanceCount)}});
            }
        }
        studies.push_back(std::move(entry));
    }
    printWarnings(found.warnings);
    if (found.isCut) printWarnings({"The server has more studies than these. Narrow the search, or raise --limit."});
    fmt::print("{}", arguments.has("--json") ? jsonText({{"studies", studies}, {"complete", !found.isCut}}) : text);
}

void get(const Arguments& arguments) {
    Server server = serverArgument(arguments);
    if (server.isWeb() && (arguments.has("--method") || arguments.has("--receive-port")))
        throw UsageError("--method and --receive-port are for DIMSE");
    server.retrieval = arguments.choiceOr("--method", Server::kRetrievalNames,
                                          arguments.has("--receive-port") ? Server::Retrieval::Move : server.retrieval);
    server.receivePort = arguments.integer("--receive-port", 1, 65535).value_or(server.receivePort);
    pacs::Retrieval retrieval{arguments.text("--study"), arguments.all("--series"), "", arguments.text("--output")};
    if (retrieval.studyUid.empty() || retrieval.studyUid.find_first_of("*?\\") != std::string::npos)
        arguments.reject("--study", "one UID");
    if (retrieval.folder.empty()) arguments.reject("--output", "a folder");
    retrieval.onSeries = [](const pacs::Fetched& fetched) {
        if (fetched.isComplete)
            fmt::print("{}\t{}\t{}, {} new\n", printable(fetched.folder.string()), fetched.series.uid,
                       counted(fetched.heldCount, "object"), fetched.newCount);
    };
    retrieval.onCorrection = [](const std::string& text) { printWarnings({text}); };
    withProgress([&](Job& job) {
        pacs::retrieve(server, retrieval, job);
        if (!arguments.has("--priors")) return;
        // Of a folder that has been filled before, too, it is this study that counts.
        const Catalogue catalogue = scanPaths({retrieval.folder}, job);
        const auto member = std::ranges::find(catalogue.displaySets, retrieval.studyUid, &DisplaySet::studyUid);
        const Reading reading = member != catalogue.displaySets.end() ? Reading::of(catalogue, *member) : Reading{};
        if (!wouldShowPrior(Protocols::in(Protocols::userFolder()), reading)) return;
        for (const pacs::RemoteStudy& prior : priorsOnServer(server, reading, job)) {
            pacs::Retrieval earlier = retrieval;
            earlier.studyUid = prior.uid;
            earlier.seriesUids.clear();
            earlier.folder /= "prior-" + hexDigestOf(prior.uid, 8);
            pacs::retrieve(server, earlier, job);
        }
    });
}

void send(const Arguments& arguments) {
    const Server server = serverArgument(arguments);
    if (!arguments.has("PATH")) throw UsageError("PATH is required");
    const pacs::Sent sent = withProgress([&](Job& job) {
        return pacs::send(server, {arguments.all("PATH").begin(), arguments.all("PATH").end()}, job);
    });
    for (const SkippedFile& skipped : sent.skipped)
        fmt::print(stderr, "{}: {} was not sent: {}\n", skipped.isFault ? "warning" : "note",
                   printable(skipped.path.string()), skipped.reason);
    printWarnings(sent.warnings);
    sent.throwFaults();
    fmt::print("{} stored\n", counted(sent.count, "object"));
}

}  // namespace

std::vector<Subcommand> pacsCommands() {
    constexpr auto kRepeated = Option::Count::Repeated;
    return {
        {"pacs echo", "Check that a server answers",
         "Example:\n  trivox-cli pacs echo --server pacs.example.org:104/ARCHIVE", serverOptions(), echo},
        {"pacs find", "List a server's studies, the newest first",
         "A line has the UID, date, patient ID, name, modalities and description, between tabs.\n\n"
         "Example:\n  trivox-cli pacs find --server https://pacs.example.org/dicom-web --patient-id 12345 --json",
         serverOptions() +
             Options{{"--name", "NAME", "The starts of the family and given names, or a pattern with * and ?"},
                     {"--patient-id", "ID", "The whole ID, or a pattern"},
                     {"--accession", "NUMBER", "The accession number"},
                     {"--from", "YYYY-MM-DD", "The first day"},
                     {"--to", "YYYY-MM-DD", "The last day"},
                     {"--modality", "CODE", "Such as CT, MR or PT"},
                     {"--study", "UID", "This study, with its series"},
                     {"--limit", "N", "The most studies to list [1000]"},
                     {"--json", "", "Print JSON"}},
         find},
        {"pacs get", "Retrieve a study",
         "Each series gets a folder. What is there already is not fetched again, unless the server has corrected "
         "it.\n\n"
         "Example:\n  trivox-cli pacs get --server pacs.example.org:104/ARCHIVE --study 1.2.3 -o study",
         serverOptions() +
             Options{{"--study", "UID", "Which study", Option::Count::Required},
                     {"-o,--output", "FOLDER", "Where to", Option::Count::Required},
                     {"--series", "UID", "Only this series; repeatable", kRepeated},
                     {"--priors", "", "Also the priors that its hanging protocol wants, into folders below"},
                     {"--method", "get|move", "C-GET or C-MOVE [get]"},
                     {"--receive-port", "PORT", "Where the server sends to, for C-MOVE [11112]"}},
         get},
        {"pacs send", "Store DICOM files on a server",
         "Example:\n  trivox-cli pacs send --server pacs.example.org:104/ARCHIVE results",
         Options{{"PATH", "PATH", "DICOM files, folders (searched recursively) or zips", kRepeated}} + serverOptions(),
         send}};
}

}  // namespace trivox::cli
