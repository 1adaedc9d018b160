#include "views/actions/registration_actions.h"

#include "core/text.h"
#include "io/transform_file.h"
#include "scene/layout/comparison.h"
#include "scene/model/registrations.h"
#include "views/dialogs/file_dialogs.h"
#include "workflows/registered_volume.h"

namespace trivox::views {
namespace {

const Registration* registrationInUse(const Scene& scene) {
    const auto pair = scene.isEmpty() ? std::nullopt : movedPairOf(scene);
    return pair ? registrationBetween(scene, *pair->moving, *pair->fixed) : nullptr;
}

void saveInBackground(Session& session, const Path& path, const std::function<std::vector<std::string>(Job&)>& write) {
    session.tasks.start("", [=, &session](Job& job) {
        return [=, &session, warnings = write(job)] {
            session.setStatus("Saved " + printable(path.string()));
            if (!warnings.empty()) session.showWarnings(warnings);
        };
    });
}

void saveTransform(wxWindow* parent, Session& session) {
    const Registration registration = *registrationInUse(session.scene());
    const FileKind kind =
        registration.field ? FileKind{"Displacement field", {".nrrd"}} : FileKind{"ITK transform", {".tfm"}};
    if (const auto path = askSavePath(parent, session, "Save transform", "transform" + kind.extensions[0], {kind}))
        saveInBackground(session, *path, [=](Job&) {
            writeTransformFile(*path, registration);
            return std::vector<std::string>{};
        });
}

void saveRegistered(wxWindow* parent, Session& session, bool subtracts) {
    const MovedPair pair = *movedPairOf(session.scene());
    const LoadedSeries fixed = *pair.fixed;
    const LoadedSeries moving = *pair.moving;
    if (const auto path =
            askSavePath(parent, session, "Save volume", subtracts ? "difference.nii.gz" : "registered.nii.gz",
                        {{"NIfTI", {".nii.gz", ".nii"}}, {"NRRD", {".nrrd"}}}))
        saveInBackground(session, *path,
                         [=](Job& job) { return writeRegisteredVolume(*path, fixed, moving, subtracts, job); });
}

}  // namespace

std::vector<Action> registrationActions(wxWindow* parent, Session& session) {
    const auto hasPair = [&session] { return !session.scene().isEmpty() && movedPairOf(session.scene()); };
    const char* menu = "Layers/Save the registration#align";
    return {{"save-transform", menu, "Transform…", "", [=, &session] { saveTransform(parent, session); }, nullptr,
             [&session] { return registrationInUse(session.scene()) != nullptr; }},
            {"save-registered", menu, "The moved volume, resampled…", "",
             [=, &session] { saveRegistered(parent, session, false); }, nullptr, hasPair},
            {"save-difference", menu, "The difference…", "", [=, &session] { saveRegistered(parent, session, true); },
             nullptr, hasPair}};
}

}  // namespace trivox::views
