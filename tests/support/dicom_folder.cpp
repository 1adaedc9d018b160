#include "tests/support/dicom_folder.h"

#include <dcmtk/dcmdata/dcdatset.h>

#include "core/files.h"
#include "interaction/overlays/view_overlay.h"
#include "scene/layout/viewports.h"
#include "scene/model/document.h"
#include "scene/model/series.h"
#include "scene/presentation/defaults.h"
#include "workflows/open.h"

namespace trivox::test {
namespace {

void require(const OFCondition& status) {
    if (status.bad()) throw std::runtime_error(status.text());
}

void save(const DicomImage& image, const DicomFolder::Change& change, const Path& path, E_TransferSyntax syntax) {
    const auto file = image.toFile();
    if (change) change(*file->getDataset());
    require(file->getDataset()->chooseRepresentation(syntax, nullptr));
    require(file->saveFile(path.c_str(), syntax));
}

}  // namespace

void DicomFolder::add(const std::string& name, int k, const Tags& tags, const Change& change,
                      E_TransferSyntax syntax) const {
    DicomImage image;
    image.origin.z = 2 * k;
    image.tags = tags;
    save(image.fill(positionCode), change, *this / name, syntax);
}

void DicomFolder::addUniform(int value, double zMm, const Tags& tags, const Change& change,
                             E_TransferSyntax syntax) const {
    static Random names(1);
    DicomImage image;
    image.origin.z = zMm;
    image.tags = tags;
    save(image.fill([&](const PatientPoint&) { return value; }), change,
         *this / std::to_string(names.below(1'000'000'000)), syntax);
}

void DicomFolder::addPicture(const std::string& name, const char* modality, Tags tags,
                             const std::function<int(int, int)>& valueAt, const Change& change) const {
    tags.insert({{DCM_Modality, modality},
                 {DCM_ImagePositionPatient, ""},
                 {DCM_ImageOrientationPatient, ""},
                 {DCM_PixelSpacing, ""},
                 {DCM_RescaleSlope, ""},
                 {DCM_RescaleIntercept, ""}});
    DicomImage image{.columns = 16, .rows = 12, .tags = tags};
    for (int index = 0; index < 16 * 12; ++index) image.pixels.push_back(valueAt(index % 16, index / 16));
    save(image, change, *this / name, EXS_LittleEndianExplicit);
}

DisplaySetPtr DicomFolder::displaySet() const {
    return largestDisplaySet(catalogueOf(path()));
}

Scene DicomFolder::scene(int frame) const {
    Job job;
    const DisplaySetPtr shown = displaySet();
    Scene made = sceneOf(layerOf(shown, 0, shown->load(0, job)));
    perform(
        [&](Scene& s) {
            forEachLayer(s,
                         [frame, loaded = shown->load(frame, job)](Layer& layer) { showFrame(layer, frame, loaded); });
        },
        made);
    return made;
}

std::vector<std::vector<std::vector<int>>> DicomFolder::contents() const {
    Job job;
    std::vector<std::vector<std::vector<int>>> all;
    for (const DisplaySetPtr& set : catalogueOf(path()).displaySets) {
        all.emplace_back(set->frameCount);
        for (int frame = 0; frame < set->frameCount; ++frame) {
            const VolumePtr volume = set->load(frame, job).volume;
            for (int k = 0; k < volume->geometry().size().z; ++k)
                all.back()[frame].push_back(static_cast<int>(volume->valueAt({0, 0, k})));
        }
    }
    return all;
}

DcmItem& addItem(DcmItem& parent, const DcmTag& sequence, const Tags& tags) {
    DcmItem* item = nullptr;
    require(parent.findOrCreateSequenceItem(sequence, item, -2));
    putTags(*item, tags);
    return *item;
}

void putTags(DcmItem& item, const Tags& tags) {
    for (const auto& [tag, value] : tags) putText(item, tag, value);
}

void putText(DcmItem& item, const DcmTag& tag, const std::string& text) {
    require(item.putAndInsertString(tag, text.c_str()));
}

void putWords(DcmItem& item, const DcmTag& tag, const std::vector<Uint16>& words) {
    require(item.putAndInsertUint16Array(tag, words.data(), words.size()));
}

void putBytes(DcmItem& item, const DcmTag& tag, std::string_view bytes) {
    require(item.putAndInsertUint8Array(tag, reinterpret_cast<const Uint8*>(bytes.data()), bytes.size()));
}

void putFrames(DcmDataset& data, const std::vector<int>& values) {
    std::vector<Uint16> pixels;
    for (const int value : values) pixels.insert(pixels.end(), 30, 1024 + value);
    putWords(data, DCM_PixelData, pixels);
    putText(data, DCM_NumberOfFrames, std::to_string(values.size()));
}

void saveEncapsulated(DcmDataset& data, const std::string& syntax, const std::vector<std::string>& streams,
                      const Path& path) {
    const auto even = [](const std::string& bytes) { return bytes + std::string(bytes.size() % 2, '\0'); };
    const auto lengthOf = [](const std::string& bytes) {
        return bytesOf<std::uint32_t>({static_cast<std::uint32_t>(bytes.size())});
    };
    const TemporaryFolder scratch;
    data.findAndDeleteElement(DCM_PixelData);
    require(data.saveFile((scratch / "bare").c_str(), EXS_LittleEndianExplicit));
    const std::string meta =
        bytesOf<std::uint16_t>({2, 0x10}) + "UI" + lengthOf(even(syntax)).substr(0, 2) + even(syntax);
    std::string bytes = std::string(128, '\0') + "DICM" + bytesOf<std::uint16_t>({2, 0}) + "UL" +
                        bytesOf<std::uint16_t>({4}) + lengthOf(meta) + meta + contentOf(scratch / "bare") +
                        bytesOf<std::uint16_t>({0x7FE0, 0x10}) + "OB" +
                        bytesOf<std::uint16_t>({0, 0xFFFF, 0xFFFF, 0xFFFE, 0xE000, 0, 0});
    for (const std::string& stream : streams)
        bytes += bytesOf<std::uint16_t>({0xFFFE, 0xE000}) + lengthOf(even(stream)) + even(stream);
    writeWholeFile(path, bytes + bytesOf<std::uint16_t>({0xFFFE, 0xE0DD, 0, 0}));
}

std::string captionsOf(const Scene& scene, ViewportId view) {
    std::string text;
    for (const OverlayItem& item : viewOverlay(scene, view, {600, 500}, nullptr))
        text += std::holds_alternative<Label>(item) ? std::get<Label>(item).text + "|" : "";
    return text;
}

}  // namespace trivox::test
