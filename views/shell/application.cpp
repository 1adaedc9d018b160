#include "views/shell/application.h"

#include <wx/app.h>
#include <wx/init.h>
#include <wx/log.h>

#include "io/phantom.h"
#include "views/actions/opening.h"
#include "views/actions/saved_work.h"
#include "views/shell/main_frame.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

class Application final : public wxApp {
public:
    explicit Application(LaunchOptions options) : options_(std::move(options)) {}

    bool OnInit() override {
        // By default both would open modal dialogs.
        delete wxLog::SetActiveTarget(new wxLogStderr);
        wxSetAssertHandler(
            [](const wxString& file, int line, const wxString&, const wxString& condition, const wxString& message) {
                wxLogWarning("%s:%d: %s %s", file, line, condition, message);
            });
        SetAppName("trivox");
        setUpToolkit();
        auto* frame = new MainFrame(options_.backend);
        frame->workstation().showsStart = options_.paths.empty();
        if (options_.paths.empty()) options_.paths = {kDefaultPhantom};
        if (options_.shader) options_.paths.push_back(*options_.shader);
        // First, so that the files load while the controls are made.
        openPaths(frame->workstation(), options_.paths);
        frame->createControls();
        frame->Show();
        // Recovered work takes the place of what is opening.
        frame->CallAfter([frame] { offerRecovery(frame, frame->workstation()); });
        if (options_.onShown) options_.onShown(*frame);
        return true;
    }

    /// An orderly end would take the automatic copy of the work with it.
    bool OnExceptionInMainLoop() override { std::terminate(); }

private:
    LaunchOptions options_;
};

}  // namespace

int runApplication(const LaunchOptions& options) {
    chooseToolkitOptions();
    wxApp::SetInstance(new Application(options));
    // The toolkit gets none of the arguments: it would drop paths that the locale cannot spell.
    std::string name = "trivox";
    std::array<char*, 2> arguments{name.data(), nullptr};
    int count = 1;
    return wxEntry(count, arguments.data()) == 0 ? 0 : 1;
}

}  // namespace trivox::views
