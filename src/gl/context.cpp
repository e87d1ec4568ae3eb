#include "gl/context.hpp"

#define EGL_NO_X11
#include <glad/gl.h>

#include <EGL/egl.h>
#include <EGL/eglext.h>

#include <mutex>
#include <vector>

#include "core/error.hpp"

namespace scree::gl {
namespace {

/// Mesa's surfaceless platform picks the best device itself; other drivers offer only their devices.
std::vector<EGLDisplay> displays_to_try() {
    std::vector<EGLDisplay> displays;
    const auto list_devices = reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(eglGetProcAddress("eglQueryDevicesEXT"));
    const auto describe =
        reinterpret_cast<PFNEGLQUERYDEVICESTRINGEXTPROC>(eglGetProcAddress("eglQueryDeviceStringEXT"));
    EGLDeviceEXT devices[16];
    EGLint count = 0;
    if (list_devices && describe && list_devices(16, devices, &count))
        for (int i = 0; i < count; ++i)
            if (const char* extensions = describe(devices[i], EGL_EXTENSIONS);
                extensions && std::string_view(extensions).find("software") == std::string_view::npos)
                displays.push_back(eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, devices[i], nullptr));
    displays.push_back(eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr));
    return displays;
}

}  // namespace

HeadlessContext::HeadlessContext() {
    const EGLint wanted[] = {
        EGL_CONTEXT_MAJOR_VERSION,           4,       EGL_CONTEXT_MINOR_VERSION, 1, EGL_CONTEXT_OPENGL_PROFILE_MASK,
        EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT, EGL_NONE};
    for (EGLDisplay display : displays_to_try()) {
        if (display == EGL_NO_DISPLAY || !eglInitialize(display, nullptr, nullptr) || !eglBindAPI(EGL_OPENGL_API))
            continue;
        display_ = display;
        context_ = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, wanted);
        if (context_ && eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context_)) {
            load_functions(eglGetProcAddress);
            return;
        }
    }
    fail(
        "no OpenGL 4.1 through EGL. Install a graphics driver, or Mesa's software one: apt install libegl-mesa0 "
        "libgl1-mesa-dri");
}

HeadlessContext::~HeadlessContext() {
    eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(display_, context_);
}

void load_functions(void (*(*find)(const char*))()) {
    static std::once_flag once;
    std::call_once(once, [&] {
        if (!gladLoadGL(find)) fail("OpenGL's functions could not be loaded");
    });
}

std::string renderer_name() {
    return reinterpret_cast<const char*>(glGetString(GL_RENDERER));
}

bool is_software_renderer() {
    return renderer_name().find("llvmpipe") != std::string::npos;
}

}  // namespace scree::gl
