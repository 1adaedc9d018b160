#pragma once

#include <array>
#include <string>

#include "core/error.h"

namespace trivox::pacs {

/// A PACS, and how to talk to it.
struct Server {
    enum class Retrieval { Get, Move };
    static constexpr std::array<std::string_view, 2> kRetrievalNames{"get", "move"};
    enum class Login { None, Basic, Bearer };
    static constexpr std::array<std::string_view, 3> kLoginNames{"none", "basic", "bearer"};

    std::string name;
    std::string address;  ///< HOST:PORT/AETITLE, or the root URL of a DICOMweb service.
    int timeoutS = 30;    ///< Of silence.

    // DIMSE.
    std::string ownTitle = "TRIVOX";
    Retrieval retrieval = Retrieval::Get;
    int receivePort = 11112;
    bool usesTls = false;

    // PEM files.
    Path authorityFile;  ///< In place of the system's authorities.
    Path certificateFile;
    Path keyFile;  ///< Unless the key is in `certificateFile`.

    // DICOMweb.
    Login login = Login::None;
    std::string user;
    std::string secret;              ///< The password or token.
    bool keepsSecret = false;        ///< In the desktop's keyring.
    bool allowsUnencrypted = false;  ///< Its login may be exposed.
    bool isSecretInFile = false;     ///< As version 1 of the list kept it, until a keyring has taken it.

    std::string label() const { return name.empty() ? address : name; }
    bool isWeb() const { return address.find("://") != std::string::npos; }
    bool lacksSecret() const { return isWeb() && login != Login::None && secret.empty(); }
    /// Whether a password or token would cross a network unencrypted.
    bool exposesSecret() const;
    /// What is wrong with it, as a sentence that does not repeat the address; empty when nothing is.
    std::string fault() const;
    /// Throws a FileError that names the server. Neither text may hold search terms or secrets.
    [[noreturn]] void fail(const std::string& cause, const std::string& remedy) const;
    [[noreturn]] void failWithTimeOut() const;
    [[noreturn]] void failWithCutConnection() const;

    bool operator==(const Server&) const = default;
};

inline constexpr int kMaxTimeoutS = 3600;
inline constexpr const char* kAskAdministrator = "Ask the PACS's administrator.";

struct Endpoint {
    std::string host;
    int port = 0;
    std::string title;

    /// The parts of HOST:PORT/AETITLE. Those that it lacks are empty.
    static Endpoint of(std::string_view address);
};

bool isLoopbackHost(std::string_view host);
std::string hostOfUrl(std::string_view url);

}  // namespace trivox::pacs
