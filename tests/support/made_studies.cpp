#include "tests/support/made_studies.h"

#include <dcmtk/dcmdata/dctk.h>
#include <fmt/format.h>

#include "core/job.h"
#include "tests/support/phantoms.h"

namespace trivox::test {
namespace {

const Tags kUnplaced{{DCM_ImagePositionPatient, ""},
                     {DCM_ImageOrientationPatient, ""},
                     {DCM_PixelSpacing, ""},
                     {DCM_FrameOfReferenceUID, ""},
                     {DCM_RescaleIntercept, "0"}};

Tags merged(Tags first, const Tags& more) {
    first.insert(more.begin(), more.end());
    return first;
}

/// At a share of the way from the chest wall to the far edge, and from the top down.
std::uint16_t breastAt(double out, double down, bool hasSpot) {
    if (std::hypot(out / 0.75, (down - 0.5) / 0.44) > 1) return 0;
    if (hasSpot && std::hypot(out - 0.3, (down - 0.25) * 1.2) < 0.03) return kSpotValue;
    return static_cast<std::uint16_t>(1900 - 900 * out + 300 * down +
                                      150 * std::sin(41 * out + 9 * std::sin(23 * down)));
}

}  // namespace

double smallChest(const PatientPoint& p) {
    // From 0 outside to 1 inside, over a millimetre or two.
    const auto share = [](double insideMm) { return std::clamp(0.5 + insideMm / 1.5, 0.0, 1.0); };
    const auto inEllipsoid = [&](const Vec3& centre, const Vec3& radiiMm) {
        return share((1 - glm::length((p.vec() - centre) / radiiMm)) * radiiMm.x);
    };
    const double lungs = inEllipsoid({32, -3, 2}, {24, 33, 42}) + inEllipsoid({-33, -5, -2}, {27, 35, 38});
    const double vessels = share(40 * (std::sin(p.x / 4.1 + p.z / 9) * std::sin(p.y / 3.7 - p.z / 7) - 0.88)) *
                           share(glm::length(p - kNodule) - 16);
    const double spine = share(9 - std::hypot(p.x - 1, p.y - 33)) * (0.7 + 0.3 * std::sin(p.z / 4));
    return -1000 + 1040 * inEllipsoid({0, 0, 0}, {70, 50, 400}) - 890 * lungs * (1 - 0.8 * vessels) + 700 * spine;
}

std::string MadeStudy::addChest(const Vec3& noduleAxesMm, const Vec3& offsetMm) {
    DicomImage image{
        160,
        120,
        {},
        {1, 0, 0},
        {0, 1, 0},
        nextSeries("CT", "Chest",
                   {{DCM_BodyPartExamined, "CHEST"}, {DCM_StudyDescription, "CT Chest"}, {DCM_SliceThickness, "2"}})};
    for (int index = 0; index < 50; ++index) {
        image.origin = {-80, -60, 2.0 * index - 49};
        write(image.fill([&](const PatientPoint& scanned) {
            const PatientPoint p = scanned - offsetMm;
            const double insideMm = (1 - glm::length((p - kNodule) / (noduleAxesMm / 2.0))) * noduleAxesMm.y / 2;
            return std::round(glm::mix(smallChest(p), 40.0, std::clamp(0.5 + insideMm, 0.0, 1.0)));
        }),
              index);
    }
    return image.tags[DCM_SeriesInstanceUID];
}

std::string MadeStudy::uid() const {
    return fmt::format("2.25.{}", std::hash<std::string>()(name + id + date) % 1'000'000'007);
}

Tags MadeStudy::nextSeries(const char* modality, const std::string& description, Tags own) {
    ++seriesCount;
    return merged(merged(std::move(own), tags), {{DCM_Modality, modality},
                                                 {DCM_SpecificCharacterSet, "ISO_IR 192"},
                                                 {DCM_SeriesDescription, description},
                                                 {DCM_SeriesNumber, std::to_string(seriesCount)},
                                                 {DCM_StudyInstanceUID, uid()},
                                                 {DCM_SeriesInstanceUID, fmt::format("{}.{}", uid(), seriesCount)},
                                                 {DCM_FrameOfReferenceUID, uid() + ".0"},
                                                 {DCM_StudyDate, date},
                                                 {DCM_StudyTime, "093000"},
                                                 {DCM_PatientName, name},
                                                 {DCM_PatientID, id}});
}

void MadeStudy::write(const DicomImage& image, int index) const {
    DicomImage numbered = image;
    numbered.tags[DCM_InstanceNumber] = std::to_string(index + 1);
    numbered.tags[DCM_SOPInstanceUID] = fmt::format("{}.{}.{}", uid(), seriesCount, index + 1);
    numbered.write(folder / fmt::format("{}-{}-{}.dcm", uid().substr(5), seriesCount, index));
}

std::string MadeStudy::addSlices(const char* modality, const std::string& description, Orientation plane,
                                 const Tags& own, int count, double gapMm) {
    const SliceAxes axes = SliceAxes::of(plane);
    DicomImage image{24, 20, {}, axes.right * 2.0, axes.down * 2.0, nextSeries(modality, description, own)};
    image.tags.insert({DCM_SOPClassUID, std::string(modality) == "MR" ? UID_MRImageStorage : UID_CTImageStorage});
    for (int slice = 0; slice < count; ++slice) {
        image.origin = PatientPoint{} - axes.right * 23.0 - axes.down * 19.0 +
                       axes.normal() * (gapMm * (slice - (count - 1) / 2.0));
        image.pixels.clear();
        write(image.fill(lopsidedBody), slice);
    }
    return image.tags[DCM_SeriesInstanceUID];
}

std::string MadeStudy::addRadiograph(const std::string& view, const char* rows, PixelSize size) {
    DicomImage image{size.width, size.height};
    image.tags = nextSeries("DX", "Chest " + view,
                            merged({{DCM_SOPClassUID, UID_DigitalXRayImageStorageForPresentation},
                                    {DCM_ViewPosition, view},
                                    {DCM_BodyPartExamined, "CHEST"},
                                    {DCM_PatientOrientation, std::string(rows) + "\\F"},
                                    {DCM_KVP, "125"},
                                    {DCM_ImagerPixelSpacing, "0.2\\0.2"},
                                    {DCM_EstimatedRadiographicMagnificationFactor, "1.25"},
                                    {DCM_WindowCenter, "2048"},
                                    {DCM_WindowWidth, "4096"}},
                                   kUnplaced));
    for (int index = 0; index < size.width * size.height; ++index) {
        const int x = index % size.width;
        const int y = index / size.width;
        image.pixels.push_back(400 + 2000 * x / size.width + 900 * y / size.height + (x + y) % 2 * 500);
    }
    write(image, 0);
    return image.tags[DCM_SeriesInstanceUID];
}

std::string MadeStudy::addMammogram(const std::string& side, const std::string& view, PixelSize size,
                                    bool isStoredMirrored, int slices) {
    const bool hasWallAtRight = (side == "R") != isStoredMirrored;
    const std::string down = std::string(view == "MLO" ? "F" : "") + (side == "R" ? "L" : "R");
    const double pixelMm = 0.07 * 4096 / size.height;
    DicomImage image{size.width,
                     size.height,
                     {},
                     {0, hasWallAtRight ? pixelMm : -pixelMm, 0},
                     {side == "R" ? pixelMm : -pixelMm, 0, 0}};
    Tags own{{DCM_SOPClassUID,
              slices > 1 ? UID_BreastTomosynthesisImageStorage : UID_DigitalMammographyXRayImageStorageForPresentation},
             {DCM_ImageLaterality, side},
             {DCM_ViewPosition, view},
             {DCM_BodyPartExamined, "BREAST"},
             {DCM_RescaleIntercept, "0"},
             {DCM_WindowCenter, "2048"},
             {DCM_WindowWidth, "4096"}};
    if (slices == 1)
        own = merged(merged(own, kUnplaced), {{DCM_PatientOrientation, (hasWallAtRight ? "P\\" : "A\\") + down},
                                              {DCM_ImagerPixelSpacing, decimals({pixelMm, pixelMm})},
                                              {DCM_EstimatedRadiographicMagnificationFactor, "1.07"}});
    image.tags = nextSeries("MG", fmt::format("{} {}{}", side, view, slices > 1 ? " tomosynthesis" : ""), own);
    for (int slice = 0; slice < slices; ++slice) {
        image.origin.z = slice;
        image.pixels.resize(size.area());
        parallelFor(size.height, [&](int y) {
            for (int x = 0; x < size.width; ++x)
                image.pixels[y * size.width + x] =
                    breastAt(((hasWallAtRight ? size.width - 1 - x : x) + 0.5) / size.width, (y + 0.5) / size.height,
                             slices == 1 || slice == 2);
        });
        write(image, slice);
    }
    return image.tags[DCM_SeriesInstanceUID];
}

void MadeStudy::addFourMammograms(PixelSize size) {
    addMammogram("L", "MLO", size, true);
    addMammogram("R", "CC", size);
    addMammogram("L", "CC", size);
    addMammogram("R", "MLO", size);
}

std::string MadeStudy::addClip(int frames, double frameTimeMs) {
    DicomImage image;
    image.tags = nextSeries("US", "Clip",
                            merged({{DCM_SOPClassUID, UID_UltrasoundMultiframeImageStorage},
                                    {DCM_NumberOfFrames, std::to_string(frames)},
                                    {DCM_FrameTime, decimals({frameTimeMs})},
                                    {DCM_FrameIncrementPointer, "(0018,1063)"}},
                                   kUnplaced));
    for (int frame = 0; frame < frames; ++frame) image.pixels.insert(image.pixels.end(), 30, frame);
    write(image, 0);
    return image.tags[DCM_SeriesInstanceUID];
}

}  // namespace trivox::test
