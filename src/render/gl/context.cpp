#include "render/gl/context.h"

#include <GL/glew.h>
#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>

#include <algorithm>
#include <array>
#include <vector>

#include "core/text.h"
#include "render/renderer.h"

namespace trivox::gl {
namespace {

/// Hardware devices first; then, if allowed, whatever Mesa offers without a display.
std::vector<EGLDisplay> candidateDisplays(bool needsHardware) {
    const auto queryDevices = reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(eglGetProcAddress("eglQueryDevicesEXT"));
    const auto queryString =
        reinterpret_cast<PFNEGLQUERYDEVICESTRINGEXTPROC>(eglGetProcAddress("eglQueryDeviceStringEXT"));
    std::array<EGLDeviceEXT, 16> devices{};
    EGLint count = 0;
    if (queryDevices != nullptr && queryString != nullptr) queryDevices(devices.size(), devices.data(), &count);

    std::vector<EGLDisplay> displays;
    for (EGLint index = 0; index < count; ++index) {
        const char* extensions = queryString(devices[index], EGL_EXTENSIONS);
        if (extensions != nullptr &&
            std::string_view(extensions).find("EGL_MESA_device_software") != std::string_view::npos)
            continue;
        displays.push_back(eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, devices[index], nullptr));
    }
    // Starting a software driver only to turn it down would cost a noticeable part of a second.
    if (!needsHardware)
        displays.push_back(eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, nullptr));
    return displays;
}

bool isSoftware(const std::string& deviceName) {
    return std::ranges::any_of(std::array{"llvmpipe", "softpipe", "swrast", "swiftshader", "software"},
                               [&](const char* word) { return lowerCase(deviceName).find(word) != std::string::npos; });
}

bool loadFunctions() {
    glewExperimental = GL_TRUE;
    const GLenum status = glewInit();
    glGetError();
    // GLEW looks for GLX after it has loaded GL itself.
    return (status == GLEW_OK || status == GLEW_ERROR_NO_GLX_DISPLAY) && GLEW_VERSION_3_3;
}

}  // namespace

Context::Context(bool needsHardware, const std::string& card) {
    const std::vector<EGLDisplay> displays = candidateDisplays(needsHardware);
    const auto opens = [&](const std::string& wanted) {
        return std::ranges::any_of(displays,
                                   [&](EGLDisplay display) { return tryDisplay(display, needsHardware, wanted); });
    };
    if (opens(card)) return;
    if (!card.empty()) throw BackendError("no graphics card has '" + printable(card) + "' in its name");
    throw BackendError(needsHardware ? "no graphics card offers OpenGL 3.3"
                                     : "no driver offers OpenGL 3.3 through EGL");
}

std::vector<std::string> Context::cards() {
    std::vector<std::string> names;
    for (EGLDisplay display : candidateDisplays(true)) {
        if (Context context; context.tryDisplay(display, true, "")) names.push_back(context.deviceName());
    }
    return names;
}

bool Context::tryDisplay(void* display, bool needsHardware, const std::string& card) {
    if (display == EGL_NO_DISPLAY || eglInitialize(display, nullptr, nullptr) != EGL_TRUE) return false;
    eglBindAPI(EGL_OPENGL_API);
    const auto create = [&](EGLint onReset) {
        const std::array<EGLint, 9> attributes{EGL_CONTEXT_MAJOR_VERSION,
                                               3,
                                               EGL_CONTEXT_MINOR_VERSION,
                                               3,
                                               EGL_CONTEXT_OPENGL_PROFILE_MASK,
                                               EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT,
                                               onReset,
                                               EGL_LOSE_CONTEXT_ON_RESET,
                                               EGL_NONE};
        return eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, attributes.data());
    };
    // Unless it is asked to tell of a reset, Mesa ends the program. Not every driver can be asked.
    EGLContext context = create(EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY);
    if (context == EGL_NO_CONTEXT) context = create(EGL_NONE);
    if (context == EGL_NO_CONTEXT) return false;
    if (eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context) == EGL_TRUE && loadFunctions()) {
        deviceName_ = reinterpret_cast<const char*>(glGetString(GL_RENDERER));
        if ((!needsHardware || !isSoftware(deviceName_)) &&
            lowerCase(deviceName_).find(lowerCase(card)) != std::string::npos) {
            display_ = display;
            context_ = context;
            return true;
        }
    }
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(display, context);
    return false;
}

// The display stays initialised: all contexts of the process share it.
Context::~Context() {
    if (context_ == nullptr) return;
    if (eglGetCurrentContext() == context_) eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(display_, context_);
}

void Context::makeCurrent() const {
    if (eglGetCurrentContext() != context_) eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, context_);
}

}  // namespace trivox::gl
