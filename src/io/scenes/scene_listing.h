#pragma once

#include "io/scenes/fields.h"
#include "io/scenes/scene_file.h"

namespace trivox {

/// Lists a whole scene's fields. Series stand in the file as indices into its sources, which are in their order.
class SceneListing {
public:
    /// For writing.
    SceneListing(Scene& scene, Job& job) : scene_(scene), job_(job) {}
    /// For reading.
    SceneListing(Scene& scene, std::size_t sourceCount, StoredScene::Makers makers, Job& job)
        : scene_(scene), sourceCount_(sourceCount), makers_(std::move(makers)), job_(job) {}

    void describe(Fields& fields) {
        describeContent(fields);
        describeWorkspace(fields);
    }

private:
    /// Returns its index.
    std::size_t describeSource(Fields& fields, const char* key, DisplaySetPtr& displaySet) const;

    // In content_fields.cpp.
    void describeContent(Fields& fields);
    void describeSeries(Fields& fields, std::size_t source);
    void describeAnnotation(Fields& fields, Annotation& annotation);

    // In workspace_fields.cpp.
    void describeWorkspace(Fields& fields);
    void describeViewport(Fields& fields, Viewport& viewport, bool isOpen);
    void describeLayer(Fields& fields, Layer& layer, bool isOpen);
    void describeState(Fields& fields, Layer& layer);
    void describe3d(Fields& fields, Layer& layer);
    void describeSurface(Fields& fields, const LoadedSeries& series, Surface& surface);

    Scene& scene_;
    std::size_t sourceCount_ = scene_.series.size();
    StoredScene::Makers makers_;
    Job& job_;
    std::vector<Layer> defaults_;  ///< In reading, one per source.
};

void describeAxes(Fields& fields, SliceAxes& axes);
void describePair(Fields& fields, const char* key, Vec2& value);

}  // namespace trivox
