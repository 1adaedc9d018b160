#include <wx/control.h>

#include "interaction/editor/light_ball.h"
#include "render/painter.h"
#include "views/panels/panels.h"
#include "views/widgets/canvas_keys.h"
#include "views/widgets/column.h"

namespace trivox::views {
namespace {

constexpr auto lightsIn = [](auto& scene) -> auto& { return scene.volumeLayer().volumeProperty.lights(); };

bool isCinematic(const Scene& scene) {
    return scene.volumeLayer().volumeProperty.isCinematic();
}

/// What the ball shows.
Lighting lightingIn(const Scene& scene) {
    Lighting lighting = scene.volumeLayer().volumeProperty.lighting;
    lighting.lights = lightsIn(scene);
    return lighting;
}

class LightCanvas final : public wxWindow {
public:
    LightCanvas(wxWindow* parent, Session& session)
        : wxWindow(parent, wxID_ANY, wxDefaultPosition, {-1, 150}, wxWANTS_CHARS | wxFULL_REPAINT_ON_RESIZE,
                   "light-ball"),
          document_(session.document) {
        SetToolTip("Drag a light. Beyond the ball's rim, it shines from behind.");
        paintWith(this, [this](cairo_t* cairo) {
            paintOverlay(cairo, ball().draw(shown_, selectedIn(shown_.lights)));
            paintFocus(cairo, this);
        });
        explainKeysOnFocus(this, session, "The arrows move the light, and Enter chooses the next one.");
        Bind(wxEVT_KEY_DOWN, [this, &session](wxKeyEvent& event) {
            handleKey(event);
            session.refreshSoon();
        });
        Bind(wxEVT_LEFT_DOWN, [this, &session](wxMouseEvent& event) {
            if (document_.scene().isEmpty()) return;
            selected_ = ball().nearest(shown_, pointerEventOf(event).position);
            document_.beginGesture();
            CaptureMouse();
            Refresh(false);
            session.refreshSoon();
        });
        Bind(wxEVT_MOTION, [this](wxMouseEvent& event) {
            if (!HasCapture() || !document_.isInGesture()) return;
            document_.apply("Move light",
                            [&](Scene& scene) { ball().move(lightIn(scene), pointerEventOf(event).position); });
        });
        Bind(wxEVT_LEFT_UP, [this](wxMouseEvent&) {
            if (HasCapture()) ReleaseMouse();
            document_.endGesture();
        });
        Bind(wxEVT_MOUSE_CAPTURE_LOST, [this](wxMouseCaptureLostEvent&) { document_.cancelGesture(); });
        session.onRefresh([this] {
            if (document_.scene().isEmpty() || shown_ == lightingIn(document_.scene())) return;
            shown_ = lightingIn(document_.scene());
            Refresh(false);
        });
    }

    template <class AnyScene>
    auto lightIn(AnyScene& scene) const -> decltype(lightsIn(scene)[0]) {
        return lightsIn(scene)[selectedIn(lightsIn(scene))];
    }

    void addLight() {
        static const std::array<Light, kMaxLights> starts{
            {{}, {-50, 35, 0.5, {1, 0.9, 0.75}}, {70, -10, 0.4, {0.65, 0.8, 1}}, {140, 30, 0.8}}};
        selected_ = shown_.lights.size();
        document_.apply("Add light", [&](Scene& scene) { lightsIn(scene).push_back(starts.at(selected_)); });
    }

    void removeLight() {
        document_.apply("Remove light", [&](Scene& scene) {
            std::vector<Light>& lights = lightsIn(scene);
            lights.erase(lights.begin() + (&lightIn(scene) - lights.data()));
        });
    }

private:
    void handleKey(wxKeyEvent& event) {
        if (const auto arrow = arrowOf(event)) {
            document_.amend("Move light by key", [&](Scene& scene) { LightBall::turn(lightIn(scene), *arrow); });
        } else if (event.GetKeyCode() == WXK_RETURN) {
            selected_ = (selectedIn(shown_.lights) + 1) % shown_.lights.size();
            Refresh(false);
        } else if (!HandleAsNavigationKey(event)) {
            event.Skip();
        }
    }

    LightBall ball() const { return {clientSizeOf(this)}; }
    std::size_t selectedIn(const std::vector<Light>& lights) const { return std::min(selected_, lights.size() - 1); }

    Document& document_;
    Lighting shown_;
    std::size_t selected_ = 0;
};

}  // namespace

wxWindow* createLightPanel(wxWindow* parent, Session& session) {
    const Column column = Column::pageFor3d(parent, session);
    Document& document = session.document;
    auto* canvas = new LightCanvas(column.window(), session);
    const auto count = [&document] { return lightsIn(document.scene()).size(); };
    const auto colour = [canvas](auto& scene) -> auto& { return canvas->lightIn(scene).colour; };
    column.add(
        rowOf({column.checkBox("shading"), nullptr,
               column.iconButton(
                   "add", "Add a light", [canvas] { canvas->addLight(); }, [count] { return count() < kMaxLights; }),
               column.iconButton(
                   "delete", "Remove this light", [canvas] { canvas->removeLight(); }, [count] { return count() > 1; }),
               column.colour("light-colour", colour, column.setterOf<Colour>("Light colour", colour))}));
    column.add(canvas);
    column.addSlider("Intensity", 0, Light::kMostIntensity,
                     [canvas](auto& scene) -> auto& { return canvas->lightIn(scene).intensity; });

    addRigRows(column.addWhen(isCinematic), session);
    const Column rayCast = column.addWhen(std::not_fn(isCinematic));
    rayCast.addHeading("Material");
    rayCast.addVolumeSlider("Ambient", "ambient");
    rayCast.addVolumeSlider("Diffuse", "diffuse");
    rayCast.addVolumeSlider("Specular", "specular");
    rayCast.addVolumeSlider("Shininess", "shininess");
    rayCast.addHeading("Effects");
    rayCast.addVolumeSlider("Occlusion", "occlusion");
    rayCast.addVolumeSlider("Silhouettes", "silhouette");
    rayCast.addVolumeSlider("Depth cue", "depth-cue");
    rayCast.addVolumeSlider("Curvature", "curvature");
    return column.window();
}

}  // namespace trivox::views
