#include "tests/support/orthanc.h"

#include <fmt/core.h>

#include "core/files.h"

namespace trivox::test {
namespace {

void mustRun(const std::vector<std::string>& arguments) {
    if (const Outcome outcome = runProgram(arguments); outcome.status != 0)
        throw std::runtime_error(arguments[0] + " failed: " + outcome.err);
}

bool hasOnlyLoopback() {
    const std::string addresses = runProgram({"ip", "-o", "address"}).out;
    return addresses.find("scope host") != std::string::npos && addresses.find("scope global") == std::string::npos &&
           addresses.find("scope link") == std::string::npos;
}

}  // namespace

void requireOnlyLoopback() {
    if (!hasOnlyLoopback())
        throw std::runtime_error("This server listens everywhere; run the test under scripts/loopback-only");
}

Certificates::Certificates() {
    const auto make = [&](const Path& path, const std::string& name, std::vector<std::string> more) {
        more.insert(more.begin(), {"openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "2", "-subj",
                                   "/CN=" + name, "-keyout", folder / "key", "-out", folder / "certificate"});
        mustRun(more);
        writeWholeFile(path, contentOf(folder / "certificate") + contentOf(folder / "key"));
    };
    make(authority, "Test authority", {});
    for (const Path& path : {server, client})
        make(path, path.stem(),
             {"-CA", authority, "-CAkey", authority, "-addext", "subjectAltName=DNS:localhost", "-addext",
              "basicConstraints=CA:FALSE"});
}

Orthanc::Orthanc(const Json& settings) {
    requireOnlyLoopback();
    const Path root = Path(TRIVOX_BIN_FOLDER).parent_path() / "services";
    Json all{{"StorageDirectory", folder_ / "storage"},
             {"IndexDirectory", folder_ / "storage"},
             {"Plugins", {root / "usr/share/orthanc/plugins/libOrthancDicomWeb.so"}},
             {"DicomAet", "ORTHANC"},
             {"DicomCheckCalledAet", true},
             {"DicomPort", dicomPort_},
             {"HttpPort", webPort_},
             {"SyncStorageArea", false},
             {"DefaultEncoding", "Utf8"},
             {"DicomModalities", {{"trivox", {{"AET", "TRIVOX"}, {"Host", "127.0.0.1"}, {"Port", moveRelay.port()}}}}}};
    all.merge_patch(settings);
    process_.emplace(std::vector<std::string>{"env", "TCP_NODELAY=1", "LC_ALL=C.UTF-8", root / "usr/sbin/Orthanc",
                                              folder_.write("orthanc.json", jsonText(all))});
    const auto says = [&](const char* text) { return process_->output().err.find(text) != std::string::npos; };
    eventually([&] { return says("Orthanc has started") || says("Orthanc has stopped"); });
    if (!says("Orthanc has started")) throw std::runtime_error("Orthanc does not start: " + process_->output().err);
}

pacs::Server Orthanc::server(Route route, int viaPort) const {
    pacs::Server made;
    const int port = viaPort != 0 ? viaPort : portOf(route);
    made.address = route == Route::Web ? fmt::format("http://127.0.0.1:{}/dicom-web", port)
                                       : fmt::format("127.0.0.1:{}/ORTHANC", port);
    made.retrieval = route == Route::Move ? pacs::Server::Retrieval::Move : pacs::Server::Retrieval::Get;
    made.receivePort = receivePort;
    return made;
}

std::vector<std::string> Orthanc::options(Route route) const {
    if (route != Route::Move) return {"--server", server(route).address};
    return {"--server", server(route).address, "--method", "move", "--receive-port", std::to_string(receivePort)};
}

void writeCtSeries(const Path& prefix, int slices, const Tags& tags) {
    const Mat3 turn = rotationAbout(glm::normalize(Vec3(1, 2, 0.5)), 0.3);
    madeFolder(prefix.parent_path());
    for (int slice = 0; slice < slices; ++slice) {
        DicomImage image{
            61, 47, PatientPoint::at(turn * Vec3(-24, -25, 1.7 * slice - 15)), turn[0] * 0.8, turn[1] * 1.1, tags};
        image.tags.insert({{DCM_InstanceNumber, std::to_string(slice + 1)},
                           {DCM_FrameOfReferenceUID, "2.25.3000"},
                           {DCM_SeriesNumber, "2"},
                           {DCM_StudyDate, "20240305"},
                           {DCM_SpecificCharacterSet, "ISO_IR 192"}});
        image.fill(positionCode).write(fmt::format("{}-{}.dcm", prefix.string(), slice));
    }
}

}  // namespace trivox::test
