#include "views/widgets/wx_support.h"

#include <wx/dcclient.h>
#include <wx/graphics.h>
#include <wx/imagpng.h>
#include <wx/strconv.h>

#include <span>

#include <wx/app.h>
#include <wx/eventfilter.h>
#include <map>
#include "core/embedded.h"
#include "core/system.h"
#include "core/text.h"

namespace trivox::views {
namespace {

/// Bytes that are not UTF-8 survive the round trip.
wxMBConvUTF8& fileNameConverter() {
    static wxMBConvUTF8 converter(wxMBConvUTF8::MAP_INVALID_UTF8_TO_PUA);
    return converter;
}

/// wxWidgets has loaded GTK already; looking up these few functions spares the build its headers.
template <class Result, class... Arguments>
Result callGtk(const char* name, Arguments... arguments) {
    void* function = symbolIn(nullptr, name);
    return function != nullptr ? reinterpret_cast<Result (*)(Arguments...)>(function)(arguments...) : Result();
}

/// As GLib's GLogField.
struct LogField {
    const char* key;
    const void* value;
    std::ptrdiff_t length;
};

/// GTK complains about the sizes that wxWidgets gives controls before the first layout. Other messages pass.
int writeLog(int level, const LogField* fields, std::size_t count, void* data) {
    for (const LogField& field : std::span(fields, count)) {
        if (std::string_view(field.key) != "MESSAGE" || field.length >= 0) continue;
        const std::string_view message = static_cast<const char*>(field.value);
        if (message.find("_distribute") != std::string_view::npos || message.starts_with("Negative content")) return 1;
    }
    return callGtk<int>("g_log_writer_default", level, fields, count, data);
}

}  // namespace

wxString toWx(std::string_view utf8) {
    wxString text = wxString::FromUTF8(utf8.data(), utf8.size());
    return text.empty() && !utf8.empty() ? wxString::FromUTF8(printable(utf8)) : text;
}

std::string fromWx(const wxString& text) {
    return text.utf8_string();
}

Path pathFromWx(const wxString& path) {
    return {path.mb_str(fileNameConverter()).data()};
}

wxColour toWx(const Colour& colour) {
    const auto byte = [](double value) { return static_cast<unsigned char>(std::lround(255 * value)); };
    return {byte(colour.r), byte(colour.g), byte(colour.b)};
}

Colour fromWx(const wxColour& colour) {
    return Colour(colour.Red(), colour.Green(), colour.Blue()) / 255.0;
}

void chooseToolkitOptions() {
    // GTK then draws in the program, and hands the X server finished pixels. Pictures come as pixels anyway, and a
    // server without a graphics card is slow at the rest. Nor does GTK need to start an OpenGL driver.
    ::setenv("GDK_RENDERING", "image", 0);
    ::setenv("GDK_GL", "disable", 0);
    // Chosen only later, it would be the second theme to be parsed.
    ::setenv("GTK_THEME", "Adwaita:dark", 0);
}

void paintOnlyAround(wxWindow* panel, wxWindow* inner) {
    callGtk<void>("gtk_widget_set_app_paintable", wxGetTopLevelParent(panel)->GetHandle(), 1);
    for (wxWindow* outer = inner->GetParent(); outer != panel; outer = outer->GetParent())
        outer->SetBackgroundStyle(wxBG_STYLE_PAINT);
    paintWith(panel, [=](cairo_t* cairo) {
        const wxRect hole(panel->ScreenToClient(inner->GetScreenPosition()), inner->GetSize());
        cairo_rectangle(cairo, 0, 0, clientSizeOf(panel).x, clientSizeOf(panel).y);
        cairo_rectangle(cairo, hole.x, hole.y, hole.width, hole.height);
        cairo_set_fill_rule(cairo, CAIRO_FILL_RULE_EVEN_ODD);
        const Colour background = colourOfPixel(0x202226);  // As in resources/theme.css.
        cairo_set_source_rgb(cairo, background.r, background.g, background.b);
        cairo_fill(cairo);
    });
}

namespace {

/// wxWidgets works out where Tab leads when a control is made, and would leave out whatever was hidden then.
class TabOrderKeeper final : public wxEventFilter {
    int FilterEvent(wxEvent& event) override {
        if (event.GetEventType() != wxEVT_SHOW) return Event_Skip;
        for (auto* own = dynamic_cast<wxWindow*>(event.GetEventObject()); own != nullptr && !own->IsTopLevel();
             own = own->GetParent()) {
            if (own->GetParent() != nullptr) own->GetParent()->m_dirtyTabOrder = true;
        }
        return Event_Skip;
    }
};

}  // namespace

void setUpToolkit() {
    // It lasts as long as the program: a filter must not be destroyed while it is listed.
    wxEvtHandler::AddFilter(new TabOrderKeeper);
    // Otherwise every control is asked after every event.
    wxIdleEvent::SetMode(wxIDLE_PROCESS_SPECIFIED);
    wxUpdateUIEvent::SetMode(wxUPDATE_UI_PROCESS_SPECIFIED);
    wxConvFileName = &fileNameConverter();
    callGtk<void>("g_log_set_writer_func", writeLog, static_cast<void*>(nullptr), static_cast<void*>(nullptr));
    wxImage::AddHandler(new wxPNGHandler);  // The clipboard holds pictures as PNG.
    if (const auto setProperties =
            reinterpret_cast<void (*)(void*, const char*, ...)>(symbolIn(nullptr, "g_object_set"))) {
        setProperties(callGtk<void*>("gtk_settings_get_default"), "gtk-overlay-scrolling", 0, nullptr);
    }
    constexpr unsigned kApplicationPriority = 600;
    const std::string_view css = embeddedFile("resources/theme.css");
    void* provider = callGtk<void*>("gtk_css_provider_new");
    callGtk<int>("gtk_css_provider_load_from_data", provider, css.data(), std::ssize(css), static_cast<void*>(nullptr));
    callGtk<void>("gtk_style_context_add_provider_for_screen", callGtk<void*>("gdk_screen_get_default"), provider,
                  kApplicationPriority);
}

void postToWindow(const std::function<void()>& step) {
    wxTheApp->CallAfter(step);
}

wxBitmapBundle iconOf(const std::string& name, int side) {
    const std::string svg(embeddedFile("resources/icons/" + name + ".svg"));
    return wxBitmapBundle::FromSVG(svg.c_str(), {side, side});
}

void paintWith(wxWindow* window, std::function<void(cairo_t*)> paint) {
    window->SetBackgroundStyle(wxBG_STYLE_PAINT);
    window->Bind(wxEVT_PAINT, [window, paint = std::move(paint)](wxPaintEvent&) {
        const wxPaintDC context(window);
        auto* cairo = static_cast<cairo_t*>(context.GetGraphicsContext()->GetNativeContext());
        cairo_save(cairo);
        paint(cairo);
        cairo_restore(cairo);
    });
}

Vec2 clientSizeOf(const wxWindow* window) {
    return glm::max(Vec2(window->GetClientSize().x, window->GetClientSize().y), 1.0);
}

PointerEvent pointerEventOf(const wxMouseEvent& event) {
    PointerEvent pointer;
    pointer.position = Vec2(event.GetX(), event.GetY()) + 0.5;
    pointer.hasControl = event.ControlDown();
    pointer.hasShift = event.ShiftDown();
    if (event.GetButton() == wxMOUSE_BTN_LEFT) pointer.button = Button::Left;
    if (event.GetButton() == wxMOUSE_BTN_MIDDLE) pointer.button = Button::Middle;
    if (event.GetButton() == wxMOUSE_BTN_RIGHT) pointer.button = Button::Right;
    return pointer;
}

std::optional<std::string> shortcutOf(const wxKeyEvent& event) {
    static const std::map<int, std::string> kNames{{WXK_SPACE, "Space"}, {WXK_DELETE, "Delete"}, {WXK_INSERT, "Insert"},
                                                   {WXK_HOME, "Home"},   {WXK_END, "End"},       {WXK_LEFT, "Left"},
                                                   {WXK_RIGHT, "Right"}};
    const int key = event.GetKeyCode();
    std::string name = kNames.contains(key) ? kNames.at(key) : "";
    if (key > ' ' && key < WXK_DELETE) name = static_cast<char>(key);
    if (event.HasAnyModifiers() && (key == WXK_PAGEUP || key == WXK_PAGEDOWN))
        name = key == WXK_PAGEUP ? "PageUp" : "PageDown";
    if (key >= WXK_NUMPAD0 && key <= WXK_NUMPAD9) name = std::to_string(key - WXK_NUMPAD0);
    if (key >= WXK_F1 && key <= WXK_F12) name = "F" + std::to_string(key - WXK_F1 + 1);
    if (name.empty()) return std::nullopt;
    return std::string(event.ControlDown() ? "Ctrl+" : "") + (event.AltDown() ? "Alt+" : "") +
           (event.ShiftDown() ? "Shift+" : "") + name;
}

int WheelNotches::take(const wxMouseEvent& event) {
    if (event.GetWheelAxis() != wxMOUSE_WHEEL_VERTICAL || event.GetWheelDelta() == 0) return 0;
    rotation_ -= event.GetWheelRotation();
    const int notches = rotation_ / event.GetWheelDelta();
    rotation_ -= notches * event.GetWheelDelta();
    return notches;
}

}  // namespace trivox::views
