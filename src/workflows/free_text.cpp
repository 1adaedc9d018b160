#include "workflows/free_text.h"

#include <fmt/core.h>

#include "scene/findings/findings.h"
#include "scene/model/series.h"

namespace trivox {

Scene withoutFreeText(Scene scene) {
    std::erase_if(scene.annotations,
                  [](const Annotation& annotation) { return annotation.kind == AnnotationKind::Text; });
    for (Annotation& annotation : scene.annotations) annotation.label.clear();
    changeFindings(scene, [](FindingTag& tag, std::size_t number) {
        std::tie(tag.name, tag.organ) = std::pair(fmt::format("Finding {}", number), "");
    });
    scene.editor.clicked.reset();
    for (StudyNotes& notes : scene.notes) notes.reportText.clear();
    for (KeyImage& keyImage : scene.keyImages) keyImage.label.clear();
    scene.display.showsOverlayPlanes = false;
    forEachLayer(scene, [](Layer& layer) {
        layer.presetName.clear();
        if (layer.presentationState) {
            const auto bare = std::make_shared<PresentationState>(*layer.presentationState);
            for (auto& [reference, image] : bare->images) image.texts.clear();
            layer.presentationState = bare;
        }
        layer.lens.propertyName.clear();
        if (auto& shader = layer.volumeProperty.shader)
            shader = std::make_shared<const CustomShader>(CustomShader{"Custom", shader->source});
    });
    return scene;
}

}  // namespace trivox
