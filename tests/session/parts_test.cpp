#include <dcmtk/dcmdata/dcrleerg.h>
#include <dcmtk/dcmdata/dctk.h>

#include <deque>
#include <mutex>

#include "scene/measurement/image_place.h"
#include "tests/runner/catch.h"
#include "tests/session/station.h"
#include "workflows/scenes.h"

namespace trivox::test {
namespace {

using Catch::Contains;

/// Runs what is posted one step at a time, so that a test sees every part.
struct SteppedSession : Session {
    struct Steps {
        std::mutex mutex;
        std::deque<std::function<void()>> waiting;
    };

    explicit SteppedSession(const std::shared_ptr<Steps>& own = std::make_shared<Steps>())
        : Session({.post =
                       [own](std::function<void()> step) {
                           const std::lock_guard lock(own->mutex);
                           own->waiting.push_back(std::move(step));
                       }}),
          steps(own) {
        showsParts = true;
    }

    bool stepUntil(const std::function<bool()>& holds) const {
        return eventually([&] {
            for (std::unique_lock lock(steps->mutex); !holds() && !steps->waiting.empty(); lock.lock()) {
                const std::function<void()> step = std::move(steps->waiting.front());
                steps->waiting.pop_front();
                lock.unlock();
                step();
            }
            return holds();
        });
    }
    int sliceCount() const { return scene().isEmpty() ? 0 : scene().mainLayer().volume->voxels().size().z; }
    std::string captions() const { return captionsOf(scene(), scene().viewports.front().id); }

    std::shared_ptr<Steps> steps;
};

void writeCompressedTomosynthesis(const Path& folder, const char* side) {
    MadeStudy{folder}.addMammogram(side, "CC", {900, 1200}, false, 12);
    DcmRLEEncoderRegistration::registerCodecs();
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
        DcmFileFormat file;
        file.loadFile(entry.path().c_str());
        file.loadAllDataIntoMemory();
        file.chooseRepresentation(EXS_RLELossless, nullptr);
        REQUIRE(file.saveFile(entry.path().c_str(), EXS_RLELossless).good());
    }
}

TEST_CASE("A compressed tomosynthesis shows from its middle outwards, with true numbers, and work on a part lasts") {
    const TemporaryFolder folder;
    writeCompressedTomosynthesis(folder / "study", "R");
    SteppedSession session;
    openStudy(session, {{folder / "study"}});
    REQUIRE(session.stepUntil([&] { return session.sliceCount() > 0; }));
    REQUIRE(session.sliceCount() == 1);
    CHECK_THAT(session.captions(),
               Contains("Image 6 of 12") && Contains("LOADING: 1 of 12 images") && !Contains("missing"));
    CHECK_FALSE(session.hasWholeScene()());
    const Viewport first = session.scene().viewports.front();
    CHECK(imageNumberAt(first.base(), first.position) == 6);
    session.document.apply("Length", [&](Scene& scene) {
        scene.addAnnotation({0,
                             AnnotationKind::Length,
                             first.base().displaySet,
                             {first.position, first.position + Vec3(9, 0, 0)},
                             first.slice()->axes});
    });
    saveScene(folder / "early.trivox", session.scene(), {});

    REQUIRE(session.stepUntil([&] { return session.sliceCount() > 1; }));
    REQUIRE(session.sliceCount() == 3);
    session.document.apply("", [&](Scene& scene) { scrollSlices(scene, first.id, 5); });
    CHECK_THAT(session.captions(), Contains("Image 7 of 12"));
    const Layer part = session.scene().mainLayer();

    REQUIRE(session.stepUntil([&] { return session.sliceCount() == 12; }));
    CHECK_THAT(session.captions(), Contains("Image 7 of 12") && !Contains("LOADING"));
    CHECK(session.document.undoLabel() == "Length");
    session.document.undo();
    CHECK((session.sliceCount() == 12 && session.hasWholeScene()()));

    Job job;
    const VolumePtr whole = catalogueOf(folder / "study").displaySets[0]->load(0, job).volume;
    CHECK(session.scene().mainLayer().volume->checksum() == whole->checksum());
    const PatientPoint place = part.volume->geometry().patientFromVoxel({800, 610, 2});
    CHECK(whole->geometry().nearestVoxel(place) == Index3(800, 610, 7));
    CHECK(part.volume->valueAt({800, 610, 2}) == whole->valueAt({800, 610, 7}));

    const OpenedScene early = openScene(folder / "early.trivox", {}, {}, VolumeStore(), job);
    CHECK((early.warnings.empty() && early.scene.annotations.size() == 1));
    CHECK(early.scene.mainLayer().volume->checksum() == whole->checksum());
}

}  // namespace
}  // namespace trivox::test
