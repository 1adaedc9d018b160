#include "tests/gui/driver.h"

#include <wx/app.h>
#include <wx/textctrl.h>

#include <future>

#include <fmt/format.h>
#include "io/samples.h"
#include "views/shell/main_frame.h"
#include "views/viewport/view_canvas.h"
#include "views/widgets/wx_support.h"

namespace trivox::test {
namespace {

using namespace std::chrono_literals;
using views::Workstation;

wxWindow& controlNamed(const std::string& name) {
    wxWindow* control = wxWindow::FindWindowByName(name);
    if (control == nullptr) throw std::runtime_error("no control " + name);
    return *control;
}

bool isWindowShown(const std::string& title) {
    return runProgram({"xdotool", "search", "--onlyvisible", "--name", "^" + title + "$"}).status == 0;
}

}  // namespace

Driver*& Driver::current() {
    static Driver* driver = nullptr;
    return driver;
}

void Driver::inspect(const std::function<void(Workstation&)>& presentation) const {
    const auto task = std::make_shared<std::packaged_task<void()>>([&] { presentation(frame_.workstation()); });
    std::future<void> done = task->get_future();
    wxTheApp->CallAfter([task] { (*task)(); });
    done.get();
}

void Driver::forgetWork() const {
    inspect([](views::Workstation& workstation) {
        workstation.saved = SavedWork::of(workstation.document.scene(), std::nullopt);
    });
}

Scene Driver::scene() const {
    Scene scene;
    inspect([&](Workstation& workstation) { scene = workstation.document.scene(); });
    return scene;
}

std::string Driver::textOf(const std::string& name) const {
    std::string text;
    inspect([&](Workstation&) {
        const auto* field = dynamic_cast<wxTextCtrl*>(&controlNamed(name));
        text = views::fromWx(field != nullptr ? field->GetValue() : controlNamed(name).GetLabel());
    });
    return text;
}

bool Driver::sceneBecomes(const std::function<bool(const Scene&)>& condition) const {
    return eventually([&] { return condition(scene()); });
}

void Driver::settle() const {
    int quietPolls = 0;
    const bool hasSettled = eventually([&] {
        inspect([&](Workstation& workstation) {
            const Scene& scene = workstation.scene();
            bool isQuiet = workstation.tasks.current() == nullptr && !workstation.isLoadingFrames() &&
                           !workstation.figures.isBusy();
            for (const ViewportId view : scene.visibleViewports()) {
                const auto* canvas =
                    dynamic_cast<views::ViewCanvas*>(wxWindow::FindWindowByName(views::canvasNameOf(view)));
                isQuiet = isQuiet && canvas != nullptr && canvas->IsShown() && canvas->isSettled();
            }
            quietPolls = isQuiet ? quietPolls + 1 : 0;
        });
        return quietPolls > 5;
    });
    if (!hasSettled) throw std::runtime_error("the window does not settle");
}

Vec2 Driver::sizeOf(const std::string& name) const {
    Vec2 size;
    inspect([&](Workstation&) { size = views::clientSizeOf(&controlNamed(name)); });
    return size;
}

glm::ivec2 Driver::originOf(const std::string& name) const {
    wxPoint origin;
    inspect([&](Workstation&) { origin = controlNamed(name).GetScreenPosition(); });
    return {origin.x, origin.y};
}

void Driver::xdotool(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {"env", "LC_ALL=C.UTF-8", "timeout", "20", "xdotool"});
    Outcome outcome = runProgram(arguments);
    // A search fails when a window that it has listed closes meanwhile.
    for (int tries = 0; tries < 3 && outcome.err.find("X_GetWindowAttributes") != std::string::npos; ++tries)
        outcome = runProgram(arguments);
    if (outcome.status != 0)
        throw std::runtime_error("xdotool failed on " + fmt::format("{}", fmt::join(arguments, " ")) + ": " +
                                 outcome.err);
}

void Driver::moveTo(const std::string& name, const Vec2& position) const {
    const glm::ivec2 onScreen = originOf(name) + glm::ivec2(position);
    xdotool({"mousemove", std::to_string(onScreen.x), std::to_string(onScreen.y)});
}

void Driver::click(const std::string& name, const Vec2& position, int button, const std::string& heldKey) const {
    moveTo(name, position);
    if (!heldKey.empty()) xdotool({"keydown", heldKey});
    xdotool({"click", std::to_string(button)});
    if (!heldKey.empty()) xdotool({"keyup", heldKey});
}

void Driver::drag(const std::string& name, const Vec2& from, const Vec2& to) const {
    moveTo(name, from);
    xdotool({"mousedown", "1"});
    for (const double fraction : {0.3, 0.6, 1.0}) moveTo(name, glm::mix(from, to, fraction));
    xdotool({"mouseup", "1"});
    settle();
}

void Driver::keys(const std::vector<std::string>& names, const std::string& title) {
    // There is no window manager to hand out the focus.
    xdotool({"search", "--sync", "--onlyvisible", "--name", "^" + title + "$", "windowfocus", "--sync"});
    for (const std::string& name : names) xdotool({"key", name});
}

void Driver::typeInto(const std::string& name, const std::string& text) const {
    click(name);
    keys({"ctrl+a"});
    xdotool({"type", "--", text});
    xdotool({"key", "Return"});
}

void Driver::choosePath(const std::string& title, const Path& path) {
    keys({"ctrl+l", "ctrl+a"}, title);
    xdotool({"type", path.string()});
    // GTK ignores Enter until it has looked at the typed folder.
    eventually([&] {
        std::this_thread::sleep_for(300ms);
        if (!isWindowShown(title)) return true;
        xdotool({"key", "Return"});
        return false;
    });
}

void Driver::open(const Path& path) const {
    keys({"ctrl+o"});
    choosePath("Open files", path);
    settle();
}

Image Driver::grab(const std::string& name) const {
    const glm::ivec2 origin = originOf(name);
    const glm::ivec2 size(sizeOf(name));
    Image image({size.x, size.y});
    // An XWD file: big-endian header fields, a colour map of 12-byte entries, then the server's 32-bit pixels.
    const std::string dump = runProgram({"xwd", "-root", "-silent"}).out;
    const auto field = [&](std::size_t index) {
        return std::size_t{loadSample<std::uint32_t>(&dump.at(4 * index), std::endian::big)};
    };
    const std::size_t firstPixel = field(0) + 12 * field(19);
    for (int y = 0; y < size.y; ++y) {
        std::memcpy(&image.pixels[image.indexOf(0, y)],
                    &dump.at(firstPixel + (origin.y + y) * field(12) + 4 * origin.x), 4 * size.x);
    }
    return image;
}

}  // namespace trivox::test
