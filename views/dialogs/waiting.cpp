#include "views/dialogs/waiting.h"

#include <wx/progdlg.h>

#include <future>

#include "views/widgets/wx_support.h"

namespace trivox::views {

bool waitFor(wxWindow* parent, const std::function<void(Job&)>& work) try {
    using namespace std::chrono_literals;
    Job job;
    std::future<void> done = std::async(std::launch::async, [&] { work(job); });
    if (done.wait_for(200ms) == std::future_status::timeout) {
        wxProgressDialog dialog("Trivox", toWx(std::string(job.stage()) + "…"), 100, parent,
                                wxPD_APP_MODAL | wxPD_CAN_ABORT);
        while (done.wait_for(30ms) == std::future_status::timeout) {
            if (!dialog.Pulse()) job.cancel();
        }
    }
    done.get();
    return true;
} catch (const Cancelled&) {
    return false;
}

}  // namespace trivox::views
