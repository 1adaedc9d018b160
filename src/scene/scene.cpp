#include "scene/scene.h"

#include <fmt/core.h>

namespace trivox {

void Scene::addAnnotation(Annotation added) {
    if (annotations.size() + absent.annotations.size() >= kMaxAnnotations)
        throw FileError("The scene", fmt::format("it holds {} measurements, which is the most", kMaxAnnotations),
                        "Export and delete some first.");
    const auto lastIdOf = [](const std::vector<Annotation>& all) { return all.empty() ? 0 : all.back().id; };
    selectedAnnotation = added.id = std::max(lastIdOf(annotations), lastIdOf(absent.annotations)) + 1;
    if (curved.curve == added.id) curved.curve = 0;
    annotations.push_back(std::move(added));
}

void Scene::requireRoomForLayer() const {
    if (layers.size() + absent.layers.size() >= kMaxLayers)
        throw FileError("The scene", fmt::format("it holds {} layers, which is the most", kMaxLayers),
                        "Remove one, or start another scene.");
}

}  // namespace trivox
