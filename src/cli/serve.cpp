#include <fmt/format.h>

#include <semaphore>
#include "cli/composition.h"
#include "cli/console_session.h"
#include "cli/pictures.h"
#include "cli/source.h"
#include "core/text.h"
#include "io/presets/library.h"
#include "remote/streaming_session.h"

namespace trivox::cli {
namespace {

remote::ShareOptions shareArguments(const Arguments& arguments) {
    constexpr int kUsualPort = 8417;
    remote::ShareOptions options{
        {arguments.text("--bind", "127.0.0.1"), arguments.integer("--port", 0, 65535).value_or(kUsualPort)},
        arguments.text("--host-name"),
        arguments.has("--tls") || arguments.has("--cert"),
        arguments.text("--cert"),
        arguments.text("--key")};
    if (!isIpv4Address(options.address.host))
        arguments.reject("--bind", "an IPv4 address of this machine, or 0.0.0.0 for all");
    if (lowerCase(options.hostName).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-") != std::string::npos)
        arguments.reject("--host-name", "a host's name");
    if (arguments.has("--key") && !arguments.has("--cert")) throw UsageError("--key needs --cert");
    if (options.usesTls && arguments.has("--allow-unencrypted"))
        throw UsageError("--allow-unencrypted does not go with TLS");
    if (!options.address.host.starts_with("127.") && !arguments.has("--allow-unencrypted")) options.usesTls = true;
    return options;
}

void serve(const Arguments& arguments) {
    const remote::ShareOptions options = shareArguments(arguments);
    rendererArgument(arguments);
    ConsoleSession session(arguments);
    compose(arguments, session);
    session.reloadPresets();
    std::counting_semaphore<> wakes(0);
    remote::StreamingSession share(options, backendArgument(arguments), arguments.text("--card"),
                                   [&] { wakes.release(); });
    share.exchange(session);
    fmt::print("{}\n", share.url());
    std::fflush(stdout);
    if (options.usesTls) fmt::print(stderr, "note: the certificate's SHA-256 is {}\n", share.fingerprint());
    // It holds nothing that a signal could lose, so it simply runs until one comes.
    for (std::size_t clientCount = 0;;) {
        wakes.acquire();
        share.exchange(session);
        const std::vector<std::string> clients = share.clients();
        if (std::exchange(clientCount, clients.size()) != clients.size())
            fmt::print(stderr, "note: {} connected{}{}\n", counted(clients.size(), "client"),
                       clients.empty() ? "" : ", from ", fmt::join(clients, ", "));
    }
}

}  // namespace

Subcommand serveCommand() {
    return {"serve", "Stream the views to a browser, a tablet or a headset",
            "The first line of output is the link; whoever has it can see and change the views. It takes the options "
            "of 'scene' too, and\n"
            "runs until it is stopped.\n\nExample:\n  trivox-cli serve phantom:head --port 0",
            sourceOptions() +
                Options{{"--port", "N", "0 picks a free one [8417]"},
                        {"--bind", "ADDRESS", "Where to listen; 0.0.0.0 is everywhere [127.0.0.1]"},
                        {"--host-name", "NAME", "What the link calls this machine [its address]"},
                        {"--tls", "", "HTTPS on loopback too; the certificate is self-signed unless --cert is given"},
                        {"--allow-unencrypted", "", "Plain HTTP on a network address, as behind a proxy that encrypts"},
                        {"--cert", "FILE", "A certificate (PEM)"},
                        {"--key", "FILE", "Its key, unless that is in the same file"},
                        {"--window", "WIDTH,LEVEL", "Of the slices [as the volume opens]"},
                        backendOption(),
                        cardOption()} +
                compositionOptions(),
            serve};
}

}  // namespace trivox::cli
