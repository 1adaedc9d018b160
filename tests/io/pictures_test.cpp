#include <dcmtk/dcmdata/dcdatset.h>
#include <zlib.h>

#include "io/json_document.h"
#include "render/plan/scene_request.h"
#include "tests/render/backends.h"
#include "tests/runner/catch.h"
#include "tests/support/dicom_folder.h"
#include "workflows/open.h"

namespace trivox::test {
namespace {

using Catch::Contains;

/// One pixel per pixel of a picture of 16 × 12.
Image shownAs(Scene scene, PixelSize size = {16, 12}) {
    scene.layerOf(kAxial).slicePresentation.interpolation = Interpolation::Nearest;
    return makeRenderer(Backend::Cpu)->render(requestFor(scene, kAxial, size)).image;
}

/// How many pixels differ from what `isLit` says.
int missesIn(const Image& image, const std::function<bool(int, int)>& isLit) {
    int misses = 0;
    for (int index = 0; index < 16 * 12; ++index)
        misses += (image.rgbAt(index % 16, index / 16).r > 127) != isLit(index % 16, index / 16) ? 1 : 0;
    return misses;
}

std::string packedBits(int count, const std::function<bool(int)>& isSet) {
    std::string bytes((count + 15) / 16 * 2, '\0');
    for (int index = 0; index < count; ++index)
        bytes[index / 8] |= static_cast<char>(isSet(index) ? 1 << index % 8 : 0);
    return bytes;
}

void describeOverlay(DcmDataset& data, Uint16 group, const glm::ivec2& size, const char* origin, int bitsAllocated,
                     int bit) {
    for (const auto& [element, value] : {std::pair(0x10, size.y), {0x11, size.x}, {0x100, bitsAllocated}, {0x102, bit}})
        putWords(data, DcmTag(group, element, EVR_US), {static_cast<Uint16>(value)});
    putText(data, DcmTag(group, 0x50, EVR_SS), origin);
}

Tags inWindow(Tags tags = {}) {
    tags.insert({{DCM_WindowCenter, "500"}, {DCM_WindowWidth, "1000"}});
    return tags;
}

TEST_CASE_METHOD(DicomFolder, "Overlay planes lie at their origin, also in high bits and without pixel data") {
    const std::string form = GENERATE("own data", "high bit", "no pixels");
    CAPTURE(form);
    // An L, whose corner is at column 4 and row 2.
    const auto isMarked = [](int x, int y) { return (x == 4 && y >= 0 && y <= 2) || (y == 2 && x >= 4 && x < 9); };
    addPicture(
        "a", "CR", inWindow({{DCM_BitsStored, "12"}, {DCM_HighBit, "11"}}),
        [&](int x, int y) { return 3 + (form == "high bit" && isMarked(x, y) ? 1 << 13 : 0); },
        [&](DcmDataset& data) {
            if (form == "high bit") return describeOverlay(data, 0x6002, {16, 12}, R"(1\1)", 16, 13);
            describeOverlay(data, 0x6002, {5, 4}, R"(0\5)", 1, 0);
            putBytes(data, DcmTag(0x6002, 0x3000, EVR_OB),
                     packedBits(20, [](int index) { return index % 5 == 0 || index >= 15; }));
            if (form == "no pixels") data.findAndDeleteElement(DCM_PixelData);
        });
    Scene shown = scene();
    CHECK(missesIn(shownAs(shown), isMarked) == 0);
    CHECK(shown.mainLayer().volume->valueAt({4, 2, 0}) == (form == "no pixels" ? 0 : 3));
    CHECK(shownAs(shown, {4, 3}).rgbAt(1, 0).r == 255);
    shown.display.showsOverlayPlanes = false;
    CHECK(missesIn(shownAs(shown), [](int, int) { return false; }) == 0);
    CHECK_THAT(captionsOf(shown), Contains("Overlay planes hidden"));
}

TEST_CASE_METHOD(DicomFolder, "What shows is inside every shape of a shutter") {
    using Inside = std::function<bool(int, int)>;
    const Tags rectangle{{DCM_ShutterLeftVerticalEdge, "3"},
                         {DCM_ShutterRightVerticalEdge, "11"},
                         {DCM_ShutterUpperHorizontalEdge, "2"},
                         {DCM_ShutterLowerHorizontalEdge, "7"}};
    const Inside inRectangle = [](int x, int y) { return x >= 2 && x <= 10 && y >= 1 && y <= 6; };
    const Inside inCircle = [](int x, int y) { return (x - 9) * (x - 9) + (y - 4) * (y - 4) <= 16; };
    auto [shape, isInside] = GENERATE_COPY(table<std::string, Inside>(
        {{"RECTANGULAR", inRectangle},
         {"CIRCULAR", inCircle},
         {R"(RECTANGULAR\CIRCULAR)", [=](int x, int y) { return inRectangle(x, y) && inCircle(x, y); }},
         {"POLYGONAL", [](int x, int y) { return x >= 1 && y >= 2 && x + y <= 9; }},
         {"BITMAP", [](int x, int) { return x % 4 != 0; }}}));
    CAPTURE(shape);
    Tags tags = inWindow(rectangle);
    tags.insert({{DCM_ShutterShape, shape},
                 {DCM_CenterOfCircularShutter, R"(5\10)"},
                 {DCM_RadiusOfCircularShutter, "4"},
                 {DCM_VerticesOfThePolygonalShutter, R"(3\2\3\8\9\2)"}});
    addPicture(
        "a", "XA", tags, [](int, int) { return 1000; },
        [isBitmap = shape == "BITMAP"](DcmDataset& data) {
            if (!isBitmap) return;
            putText(data, DCM_ShutterOverlayGroup, "24576");
            describeOverlay(data, 0x6000, {16, 12}, R"(1\1)", 1, 0);
            putBytes(data, DcmTag(0x6000, 0x3000, EVR_OB), packedBits(192, [](int index) { return index % 4 == 0; }));
        });
    CHECK(missesIn(shownAs(scene()), isInside) == 0);
    CHECK(loadVolume(path())->valueAt({0, 0, 0}) == 1000);
}

TEST_CASE_METHOD(DicomFolder, "What is not applied is named on the viewport, and hides nothing") {
    addPicture(
        "a", "XA",
        inWindow({{DCM_ShutterShape, "CIRCULAR"},
                  {DCM_CenterOfCircularShutter, R"(500\500)"},
                  {DCM_RadiusOfCircularShutter, "4"}}),
        [](int, int) { return 1000; },
        [](DcmDataset& data) {
            addItem(data, DCM_MaskSubtractionSequence, {{DCM_MaskOperation, "AVG_SUB"}});
        });
    Scene shown = scene();
    shown.display.text = TextLevel::None;
    CHECK(missesIn(shownAs(shown), [](int, int) { return true; }) == 0);
    CHECK_THAT(captionsOf(shown), Contains("Not applied: shutter") && Contains("Not applied: mask subtraction"));
}

TEST_CASE_METHOD(DicomFolder, "A supplemental palette colours its range, and leaves greys and values") {
    addPicture(
        "a", "CT", inWindow({{DCM_PixelPresentation, "COLOR"}}),
        [](int x, int) {
            return std::array{500, 1024, 1025, 2000}[x % 4];
        },
        [](DcmDataset& data) {
            for (Uint16 channel = 0; channel < 3; ++channel) {
                putWords(data, DcmTag(0x28, 0x1101 + channel, EVR_US), {2, 1024, 16});
                putWords(
                    data, DcmTag(0x28, 0x1201 + channel, EVR_OW),
                    {static_cast<Uint16>(channel == 0 ? 65535 : 0), static_cast<Uint16>(channel == 2 ? 65535 : 0)});
            }
        });
    const Image image = shownAs(scene());
    CHECK(std::array{image.rgbAt(0, 0), image.rgbAt(1, 0), image.rgbAt(2, 0), image.rgbAt(3, 0)} ==
          std::array<Index3, 4>{{{128, 128, 128}, {255, 0, 0}, {0, 0, 255}, {0, 0, 255}}});
    CHECK(loadVolume(path())->valueAt({2, 0, 0}) == 1025);
}

TEST_CASE_METHOD(DicomFolder, "A stored window follows the standard's formula, and is shown by its stated numbers") {
    const auto [function, width, greys] =
        GENERATE(table<std::string, std::string, std::vector<int>>({{"", "4", {0, 85, 170, 255, 255}},
                                                                    {"LINEAR", "1", {0, 0, 255, 255, 255}},
                                                                    {"LINEAR_EXACT", "4", {0, 64, 128, 191, 255}}}));
    addPicture("a", "CR", {{DCM_WindowCenter, "2"}, {DCM_WindowWidth, width}, {DCM_VOILUTFunction, function}},
               [](int x, int) { return x; });
    const Image image = shownAs(scene());
    for (int x = 0; x < 5; ++x) CHECK(std::abs(image.rgbAt(x, 0).r - greys[x]) <= 1);
    CHECK_THAT(captionsOf(scene()), Contains("W " + width + "  L 2|"));
}

TEST_CASE_METHOD(DicomFolder, "Each frame has its own window, until the user chooses one") {
    for (const int top : {4000, 200})
        addUniform(top / 2, 0,
                   {{DCM_Modality, "MR"},
                    {DCM_DiffusionBValue, top == 200 ? "1000" : "0"},
                    {DCM_WindowCenter, std::to_string(top / 2)},
                    {DCM_WindowWidth, std::to_string(top)}});
    Layer layer = scene(1).mainLayer();
    CHECK(layer.slicePresentation.window == Window{200, 100});
    layer.slicePresentation.window.level = 90;
    Job job;
    showFrame(layer, 0, layer.displaySet->load(0, job));
    CHECK(layer.slicePresentation.window == Window{200, 90});
}

TEST_CASE_METHOD(DicomFolder, "A VOI LUT that uses fewer bits than it declares reaches white") {
    const auto [highest, grey] = GENERATE(table<int, int>({{4095, 255}, {255, 255}, {32767, 255}, {49151, 191}}));
    addPicture(
        "a", "CR", {}, [](int x, int) { return x; },
        [highest = highest](DcmDataset& data) {
            DcmItem& lut = addItem(data, DCM_VOILUTSequence);
            putWords(lut, DcmTag(DCM_LUTDescriptor, EVR_US), {2, 0, 16});
            putWords(lut, DcmTag(DCM_LUTData, EVR_US), {0, static_cast<Uint16>(highest)});
        });
    CHECK(shownAs(scene()).rgbAt(9, 0).r == grey);
}

/// Pillow writes what other programs would.
void runPillow(const std::string& code, const Path& path) {
    const Outcome outcome = runProgram(
        {"/usr/bin/python3", "-c", "import sys\nfrom PIL import Image, ImageOps\npath = sys.argv[1]\n" + code, path});
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
}

TEST_CASE_METHOD(DicomFolder, "Colour planes that follow each other read like interleaved ones") {
    const bool isPlanar = GENERATE(false, true);
    const auto valueOf = [](int pixel, int channel) { return pixel / (channel + 1) + 20 * channel; };
    std::string bytes(3 * 16 * 12, '\0');
    for (int index = 0; index < 3 * 16 * 12; ++index)
        bytes[index] = static_cast<char>(isPlanar ? valueOf(index % 192, index / 192) : valueOf(index / 3, index % 3));
    const Tags tags{{DCM_SamplesPerPixel, "3"},
                    {DCM_PhotometricInterpretation, "RGB"},
                    {DCM_PlanarConfiguration, isPlanar ? "1" : "0"},
                    {DCM_PixelRepresentation, "0"},
                    {DCM_BitsAllocated, "8"},
                    {DCM_BitsStored, "8"},
                    {DCM_HighBit, "7"}};
    addPicture(
        "image", "US", tags, [](int, int) { return 0; },
        [&](DcmDataset& data) { putBytes(data, DCM_PixelData, bytes); });
    const VolumePtr volume = loadVolume(path());
    for (int channel = 0; channel < 3; ++channel)
        CHECK(volume->colourChannels().at(channel)->valueAt({5, 7, 0}) == valueOf(7 * 16 + 5, channel));
}

TEST_CASE_METHOD(DicomFolder, "A Modality LUT gives the values, and its ends go on beyond it") {
    addPicture(
        "image", "CR", {}, [](int column, int) { return column; },
        [](DcmDataset& data) {
            DcmItem& table = addItem(data, DCM_ModalityLUTSequence);
            putWords(table, DcmTag(DCM_LUTDescriptor, EVR_US), {4, 3, 16});
            putWords(table, DcmTag(DCM_LUTData, EVR_OW), {100, 400, 900, 1600});
        });
    const VolumePtr volume = loadVolume(path());
    for (const auto& [column, value] : {std::pair(0, 100), {3, 100}, {5, 900}, {15, 1600}})
        CHECK(volume->valueAt({column, 2, 0}) == value);
}

TEST_CASE_METHOD(DicomFolder, "Images are numbered as the scanner numbered them, whichever way that runs") {
    const bool runsDown = GENERATE(false, true);
    for (int k = 0; k < 6; ++k)
        add(std::to_string(k), k, {{DCM_InstanceNumber, std::to_string(runsDown ? 6 - k : k + 1)}});
    CHECK_THAT(captionsOf(scene()), Contains(runsDown ? "Image 3 of 6" : "Image 4 of 6"));
}

TEST_CASE("A JFIF stream is YCbCr whatever the header says") {
    const TemporaryFolder folder;
    const std::string header = GENERATE("RGB", "YBR_FULL_422");
    runPillow("Image.new('RGB', (6, 5), (220, 20, 40)).save(path, 'JPEG', quality=98, subsampling=0)", folder / "red");
    const auto file = DicomImage{
        .tags = {{DCM_SamplesPerPixel, "3"},
                 {DCM_PhotometricInterpretation, header},
                 {DCM_PlanarConfiguration, "0"},
                 {DCM_BitsAllocated, "8"},
                 {DCM_BitsStored, "8"},
                 {DCM_HighBit,
                  "7"}}}.toFile();
    saveEncapsulated(*file->getDataset(), "1.2.840.10008.1.2.4.50", {contentOf(folder / "red")}, folder / "a.dcm");
    const VolumePtr volume = loadVolume(folder / "a.dcm");
    for (int channel = 0; channel < 3; ++channel)
        CHECK(volume->colourChannels().at(channel)->valueAt({2, 2, 0}) ==
              Approx(std::array{220, 20, 40}[channel]).margin(3));
}

TEST_CASE("Photos stand as Pillow stands them, in all eight Exif orientations") {
    const TemporaryFolder folder;
    runPillow(R"(
for n in range(1, 9):
    picture, exif = Image.frombytes('L', (7, 4), bytes(range(0, 252, 9))), Image.Exif()
    exif[0x0112] = n
    for kind in ('jpg', 'png'):
        picture.save(f'{path}/{n}.{kind}', exif=exif.tobytes(), quality=100)
        ImageOps.exif_transpose(Image.open(f'{path}/{n}.{kind}')).save(f'{path}/{n}.{kind}.tif', exif=b''))",
              folder.path());
    for (int number = 0; number < 16; ++number) {
        const std::string name = std::to_string(1 + number / 2) + (number % 2 == 0 ? ".jpg" : ".png");
        CAPTURE(name);
        const VolumePtr wanted = loadVolume(folder / (name + ".tif"));
        CHECK(loadVolume(folder / name)->geometry().size() == wanted->geometry().size());
        CHECK(worstError(*loadVolume(folder / name), [&](const PatientPoint& p) { return probe(*wanted, p); }) <= 1);
    }
}

TEST_CASE("NIfTI's RGB intents are colour, in bytes or fractions, over time too") {
    const TemporaryFolder folder;
    const bool hasAlpha = GENERATE(false, true);
    NiftiHeader header({1, 1, 1}, hasAlpha ? 16 : 2);
    header.put<std::int16_t>(40, {5, 1, 1, 1, 2, static_cast<std::int16_t>(hasAlpha ? 4 : 3)})
        .put<std::int16_t>(68, {static_cast<std::int16_t>(hasAlpha ? 2004 : 2003)});
    const Path path = folder.write("a.nii", header.bytes + (hasAlpha ? bytesOf<float>({0, 1, 0, 0.4, 0, 0.2, 1, 1})
                                                                     : bytesOf<std::uint8_t>({0, 255, 0, 102, 0, 51})));
    CHECK(runCli({"probe", path, "--frame=1", "--ijk=0,0,0"}).out == "255 102 51\n");
}

/// A picture with a lesion of 700 in 4 × 3 pixels, and segmentations of it.
struct Lesion : DicomFolder {
    static bool holds(int index) { return index % 16 >= 9 && index % 16 < 13 && index / 16 >= 2 && index / 16 < 5; }

    void addImage(const std::string& name, const char* modality, const Tags& tags) const {
        addPicture(name, modality, tags, [](int x, int y) { return holds(16 * y + x) ? 700 : 100; });
    }
    static std::unique_ptr<DcmFileFormat> segmentation(Tags tags, int number = 1) {
        tags.insert({{DCM_Modality, "SEG"},
                     {DCM_SeriesInstanceUID, "2.25.9"},
                     {DCM_SegmentationType, "BINARY"},
                     {DCM_BitsAllocated, "1"},
                     {DCM_BitsStored, "1"},
                     {DCM_HighBit, "0"},
                     {DCM_SliceThickness, "2"},
                     {DCM_PixelSpacing, R"(1\1)"}});
        auto file = DicomImage{.columns = 16, .rows = 12, .tags = tags}.toFile();
        addItem(*file->getDataset(), DCM_SegmentSequence,
                {{DCM_SegmentNumber, std::to_string(number)}, {DCM_SegmentLabel, "Lesion"}});
        putBytes(*file->getDataset(), DCM_PixelData, packedBits(192, holds));
        return file;
    }
    void checkMeasured(const std::string& image) const {
        const Outcome outcome = runCli({"measure", *this / image, "--mask", *this / "seg", "--json"});
        INFO(outcome.err);
        REQUIRE(outcome.status == 0);
        CHECK(Json::parse(outcome.out)["voxels"] == 12);
        CHECK(Json::parse(outcome.out)["mean"] == 700);
    }

    const Tags placed{{DCM_ImagePositionPatient, R"(0\0\0)"},
                      {DCM_ImageOrientationPatient, R"(1\0\0\0\1\0)"},
                      {DCM_PixelSpacing, R"(1\1)"}};
};

TEST_CASE_METHOD(Lesion, "A binary SEG is the same in every encoding") {
    addImage("ct", "CT", placed);
    const std::string bits = packedBits(192, holds);
    std::string bytes;
    for (int index = 0; index < 192; ++index) bytes += holds(index) ? '\1' : '\0';
    const auto rle = [](const std::string& plain) {
        std::string stream = bytesOf<std::uint32_t>({1, 64}) + std::string(56, '\0');
        for (const char byte : plain) stream += {'\0', byte};
        return stream;
    };
    const std::string packed = gzipped(bits);
    const auto [syntax, stream] = GENERATE_COPY(
        table<std::string, std::string>({{"1.2.840.10008.1.2.5", rle(bits)},
                                         {"1.2.840.10008.1.2.5", rle(bytes)},
                                         {"1.2.840.10008.1.2.1.98", bits},
                                         {"1.2.840.10008.1.2.8.1", packed.substr(10, packed.size() - 18)}}));
    CAPTURE(syntax);
    saveEncapsulated(*segmentation({})->getDataset(), syntax, {stream}, *this / "seg");
    checkMeasured("ct");
}

TEST_CASE_METHOD(Lesion, "A label map's own background is no label") {
    addImage("ct", "CT", placed);
    const int lesion = GENERATE(5, 0);
    const auto file = segmentation(
        {{DCM_SegmentationType, "LABELMAP"}, {DCM_BitsAllocated, "8"}, {DCM_BitsStored, "8"}, {DCM_HighBit, "7"}},
        lesion);
    addItem(addItem(*file->getDataset(), DCM_SegmentSequence, {{DCM_SegmentNumber, "1"}}),
            DCM_SegmentedPropertyTypeCodeSequence, {{DCM_CodeValue, "125040"}});
    std::string pixels;
    for (int index = 0; index < 192; ++index) pixels += static_cast<char>(holds(index) ? lesion : 1);
    putBytes(*file->getDataset(), DCM_PixelData, pixels);
    REQUIRE(file->saveFile((*this / "seg").c_str(), EXS_LittleEndianExplicit).good());
    checkMeasured("ct");
}

TEST_CASE_METHOD(Lesion, "A SEG without positions lies on its own image, and on no other") {
    const bool isSlice = GENERATE(false, true);
    Tags tags = isSlice ? placed : Tags{{DCM_ImagerPixelSpacing, R"(0.1\0.2)"}};
    if (isSlice) tags[DCM_ImagePositionPatient] = R"(5\-7\30)";
    addImage("other", "MG", tags);
    tags[DCM_SOPInstanceUID] = "1.2.3";
    tags[DCM_SeriesInstanceUID] = "1.2.4";
    addImage("own", "MG", tags);
    const auto file = segmentation({{DCM_ImagePositionPatient, ""}, {DCM_PixelSpacing, ""}});
    addItem(addItem(addItem(*file->getDataset(), DCM_PerFrameFunctionalGroupsSequence), DCM_DerivationImageSequence),
            DCM_SourceImageSequence, {{DCM_ReferencedSOPInstanceUID, "1.2.3"}});
    REQUIRE(file->saveFile((*this / "seg").c_str(), EXS_LittleEndianExplicit).good());
    checkMeasured("own");
    CHECK_THAT(runCli({"measure", *this / "other", "--mask", *this / "seg"}).err, Contains("drawn on another image"));

    const TemporaryFolder out;
    REQUIRE(runCli({"scene", *this / "own", "--labels", *this / "seg", "-o", out / "a.trivox"}).status == 0);
    const Outcome again = runCli({"render", out / "a.trivox", "--size=64x48", "-o", out / "a.png"});
    CHECK(again.status == 0);
    CHECK_THAT(again.err, !Contains("changed"));
}

}  // namespace
}  // namespace trivox::test
