#pragma once

#include <functional>
#include <string>
#include <vector>

#include "scene/model/scene.h"
#include "session/background_tasks.h"
#include "tests/support/sandbox.h"
#include "workflows/backend.h"

namespace trivox::views {
class MainFrame;
class Workstation;
}  // namespace trivox::views

namespace trivox::test {

/// Works the real window from the tests' thread. Input goes through the X server, as a user's would.
class Driver {
public:
    Driver(views::MainFrame& frame, Backend chosenBackend) : backend(chosenBackend), frame_(frame) {}

    /// The one that the running tests use.
    static Driver*& current();

    /// Runs `presentation` on the window's thread, and waits for it.
    void inspect(const std::function<void(views::Workstation&)>& presentation) const;
    Scene scene() const;
    /// As if it were saved, so that leaving asks nothing.
    void forgetWork() const;
    /// The label or value of the control with this window name.
    std::string textOf(const std::string& name) const;

    bool sceneBecomes(const std::function<bool(const Scene&)>& condition) const;
    /// Waits until nothing is loading and every view shows its final picture.
    void settle() const;

    Vec2 sizeOf(const std::string& name) const;
    /// On the screen.
    glm::ivec2 originOf(const std::string& name) const;
    /// Positions are within the control of that name.
    void moveTo(const std::string& name, const Vec2& position) const;
    void click(const std::string& name, const Vec2& position, int button = 1, const std::string& heldKey = "") const;
    void click(const std::string& name) const { click(name, sizeOf(name) / 2.0); }
    void drag(const std::string& name, const Vec2& from, const Vec2& to) const;
    static void xdotool(std::vector<std::string> arguments);
    /// To the window with this title.
    static void keys(const std::vector<std::string>& names, const std::string& title = "Trivox");
    void typeInto(const std::string& name, const std::string& text) const;
    /// Answers a file dialog.
    static void choosePath(const std::string& title, const Path& path);
    /// Through the dialog, and waits for the outcome.
    void open(const Path& path) const;

    /// What the X server shows of a control.
    Image grab(const std::string& name) const;

    const Backend backend;

private:
    views::MainFrame& frame_;
};

}  // namespace trivox::test
