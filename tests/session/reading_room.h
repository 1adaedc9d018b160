#pragma once

#include "session/opening.h"
#include "tests/interaction/reader.h"
#include "tests/runner/catch.h"

namespace trivox::test {

/// A session with a list of made-up series, driven by the text of commands.
struct ReadingRoom : Reader {
    /// A series of the phantom's patient, whose frame `n` holds the field plus 100 n.
    DisplaySetPtr list(const std::string& uid, const Grid& grid, const std::function<void(DisplaySet&)>& change = {},
                       const Field& field = lopsidedBody) {
        DisplaySet made = *phantom;
        made.uid = made.description = uid;
        made.frameOfReferenceUid = "2.25.1";
        made.geometry = Geometry(grid);
        made.load = [=, count = loadCount](int frame, Job&) {
            ++*count;
            return LoadedFrame{volumeOf(Geometry(grid), VoxelType::Float32,
                                        [&](const PatientPoint& p) { return field(p) + 100 * frame; })};
        };
        if (change) change(made);
        addToList(*this, {{std::make_shared<const DisplaySet>(made)}});
        return catalogue->displaySets.back();
    }

    void open(const DisplaySetPtr& first) { openCatalogue(*this, *catalogue, first); }
    void say(const std::vector<std::string>& lines) {
        for (const std::string& line : lines) {
            const CommandCall call = CommandCall::parse(line);
            run(call.command->id, call.values);
        }
    }

    ViewportId cell(int number) const { return scene().screen.cells.at(number - 1).viewport; }
    double levelMmOf(int number) const { return slicePlaneOf(scene(), cell(number)).point.z; }
    const Window& windowOf(int number) const { return scene().layerOf(cell(number)).slicePresentation.window; }

    DisplaySetPtr phantom = scene().mainLayer().displaySet;
    std::shared_ptr<int> loadCount = std::make_shared<int>(0);
    /// Its slices lie at whole odd millimetres.
    const Grid thin = uprightGrid({40, 32, 24}, {1, 1.25, 2});
};

}  // namespace trivox::test
