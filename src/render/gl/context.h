#pragma once

#include <string>
#include <vector>

namespace trivox::gl {

/// An OpenGL 3.3 core context without a window, current on the thread that makes it. It needs no display.
class Context {
public:
    /// Prefers a hardware device. Throws BackendError when there is none, or only software and `needsHardware`.
    /// A card whose name holds `card` goes first.
    Context(bool needsHardware, const std::string& card);
    ~Context();
    Context(const Context&) = delete;
    Context& operator=(const Context&) = delete;

    void makeCurrent() const;
    /// The driver's name for the device.
    const std::string& deviceName() const { return deviceName_; }

    /// The names of all that offer such a context.
    static std::vector<std::string> cards();

private:
    Context() = default;
    bool tryDisplay(void* display, bool needsHardware, const std::string& card);

    void* display_ = nullptr;
    void* context_ = nullptr;
    std::string deviceName_;
};

}  // namespace trivox::gl
