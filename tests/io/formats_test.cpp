
#include <bzlib.h>
#include <tiffio.h>
#include <zip.h>
#include "io/formats/raw.h"
#include "io/image_file.h"
#include "io/volume_file.h"
#include "tests/runner/catch.h"
#include "tests/runner/runner.h"
#include "tests/support/sandbox.h"
#include "tests/support/scan_files.h"
#include "workflows/frame_cache.h"

namespace trivox::test {
namespace {

using Catch::Contains;

const std::vector<std::int16_t> kSamples{1, 2, 3, -4, 5, 6, 7, 8, 9, 10, 11, 1200};
const std::string kNumbers = "1 2 3 -4 5 6\n7 8 9 10 11 1200\n";

/// Every header below describes the same 3 × 2 × 2 voxels.
void checkSamples(const Volume& volume, const PatientPoint& last) {
    REQUIRE(volume.geometry().size() == Index3(3, 2, 2));
    for (int index = 0; index < 12; ++index)
        CHECK(volume.valueAt({index % 3, index / 3 % 2, index / 6}) == kSamples[index]);
    CHECK(glm::length(volume.geometry().patientFromVoxel({2, 1, 1}) - last) < 1e-6 * glm::length(last.vec()));
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
    for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
    return text;
}

/// A header as it is, and as editors and other programs leave it.
std::string asSaved(std::string header, int way) {
    if (way == 1) return replaced(header, "\n", "\r\n");
    if (way == 2) return "\xEF\xBB\xBF" + header;
    if (way == 3)
        std::ranges::transform(header, header.begin(), [](char c) { return static_cast<char>(std::toupper(c)); });
    return way == 4 ? replaced(replaced(header, " ", " \t "), "\n", "  \n") : header;
}

TEST_CASE("Text headers read alike whatever their line ends, mark, case and blanks") {
    const int way = GENERATE(range(0, 5));
    const auto [header, data, last] = GENERATE(table<std::string, std::string, PatientPoint>(
        {{"NRRD0005\n# note: 1\ntype: signed short\ndimension: 3\nspace: right-anterior-superior\nsizes: 3 2 2\nspace "
          "directions: (0,1,0) (-2, 0, 0) (0,1,3)\n"
          "space units: \"cm\" \"cm\" \"cm\"\nkey:=value\nendian: big\nencoding: gzip\nspace origin: (1,2,3)\n\n",
          gzipped(bytesOf(kSamples, std::endian::big)),
          {10, -50, 60}},
         {"NRRD0001\ntype: int16\ndimension: 3\nsizes: 3 2 2\nspacings: 1 2 3\nencoding: ascii\n\n",
          kNumbers,
          {2, 2, 3}},
         {"NRRD0004\ntype: short\ndimension: 3\nsizes: 3 2 2\nspacings: 1 2 3\nendian: big\nencoding: hex\n\n",
          "00010002 0003FFFC\n00050006000700080009 000a000b04b0",
          {2, 2, 3}},
         {"ObjectType = Image\nNDims = 3\nTransformMatrix = 0 1 0 -1 0 0 0 0 1\nOffset = 1 2 3\nElementSpacing = 1 2 "
          "3\nDimSize = 3 2 2\n"
          "ElementType = MET_SHORT\nElementDataFile = LOCAL\n",
          bytesOf(kSamples),
          {-1, 4, 6}},
         {"# vtk DataFile Version 3.0\n\nBINARY\nDATASET STRUCTURED_POINTS\nDIMENSIONS 3 2 2\nORIGIN 1 2 3\nSPACING 1 "
          "2 3\nPOINT_DATA 12\nSCALARS v short\nLOOKUP_TABLE default\n",
          bytesOf(kSamples, std::endian::big),
          {3, 4, 6}},
         {"# vtk DataFile Version 2.0\ntitle\nASCII\n\nDATASET STRUCTURED_POINTS\nDIMENSIONS 4 3 3\nSPACING 2 2 "
          "2\nCELL_DATA 12\nSCALARS v float 1\n",
          kNumbers,
          {5, 3, 3}}}));
    CAPTURE(way, header);
    const TemporaryFolder folder;
    checkSamples(*loadVolume(folder.write("no extension", asSaved(header, way) + data)), last);
}

TEST_CASE("Detached NRRD data may be a list, a pattern or bzip2, and counts as part of the series") {
    const TemporaryFolder folder;
    const std::string bytes = bytesOf(kSamples);
    std::string plain = bytes;
    std::string packed(500, '\0');
    auto size = static_cast<unsigned>(packed.size());
    BZ2_bzBuffToBuffCompress(packed.data(), &size, plain.data(), plain.size(), 9, 0, 0);
    const std::string tail = GENERATE("encoding: raw\nbyte skip: -1\ndata file: s%02d.raw 9 10 1\n",
                                      "encoding: raw\nline skip: 1\ndatafile: LIST\ns09.raw\ns10.raw\n",
                                      "encoding: bz2\ndata file: все.bz2\n");
    if (tail.find("bz2") == std::string::npos) {
        folder.write("s09.raw", "junk\n" + bytes.substr(0, 12));
        folder.write("s10.raw", "more junk\n" + bytes.substr(12));
    } else {
        folder.write("все.bz2", packed.substr(0, size));
    }
    folder.write("a.nhdr",
                 "NRRD0004\ntype: short\ndimension: 3\nsizes: 3 2 2\nspacings: 1 2 3\nendian: little\n" + tail);
    checkSamples(*loadVolume(folder.path()), {2, 2, 3});
    CHECK(catalogueOf(folder.path()).skipped.empty());
    CHECK(runCli({"probe", folder.path(), "--ijk=2,1,1"}).out == "1200\n");
}

TEST_CASE("A NRRD axis that is not in space counts frames, wherever it stands") {
    const auto [sizes, kinds, expected] =
        GENERATE(table<std::string, std::string, char>({{"2 2 2 1", "list domain domain domain", 'd'},
                                                        {"2 2 2 1", "domain list domain domain", 'd'},
                                                        {"2 2 1 2", "domain domain domain time", 'f'}}));
    const TemporaryFolder folder;
    const Path path = folder.write("a.nrrd", "NRRD0004\ntype: uchar\ndimension: 4\nsizes: " + sizes +
                                                 "\nkinds: " + kinds + "\nencoding: raw\n\nabcdefgh");
    CHECK(loadVolume(path, 1)->valueAt({1, 0, 0}) == expected);
    CHECK(loadVolume(path, 1)->valueAt({1, 1, 0}) == 'h');
}

TEST_CASE("A faulty text header is refused with its field") {
    const std::string nrrd = "NRRD0004\ntype: short\ndimension: 3\nencoding: raw\n";
    const auto [header, cause] = GENERATE_COPY(table<std::string, std::string>(
        {{nrrd + "sizes: 3 2 2\n\n", "\"endian\" is missing"},
         {nrrd + "sizes: 3 2\n\n", "2 values where 3"},
         {nrrd + "sizes: 3 2 2\nspacings: 0,5 1 1\n\n", "decimal point"},
         {nrrd + "sizes: 3 2 2\nspacings: 0 1 1\n\n", "span no volume"},
         {nrrd + "sizes: 3 2 2\nendian: big\ndata file: %s%n.raw\n", "%s%n.raw"},
         {"NDims = 3\nDimSize = 3 2 2\nElementType = MET_STRING\nElementDataFile = LOCAL\n", "ElementType"}}));
    const TemporaryFolder folder;
    CHECK_THAT(errorOf([&, &header = header] { loadVolume(folder.write("bad.nhdr", header)); }),
               Contains("bad.nhdr") && Contains(cause));
}

TEST_CASE("MRC honours its axis order and byte order, and converts angstroms") {
    const auto order = GENERATE(std::endian::little, std::endian::big);
    std::string header = bytesOf<std::int32_t>({3, 2, 2, 1, 0, 0, 0, 2, 2, 3}, order) +
                         bytesOf<float>({20, 40, 90, 90, 90, 90}, order) + bytesOf<std::int32_t>({3, 1, 2}, order);
    header.resize(1024);
    const TemporaryFolder folder;
    const Path path = folder.write("a.map.gz", gzipped(header + bytesOf(kSamples, order)));
    checkSamples(*loadVolume(path), {10e-7, 20e-7, 60e-7});
    CHECK_FALSE(largestDisplaySet(catalogueOf(path))->hasOrientation);
}

TEST_CASE("NIfTI takes a slightly skew sform, colour, and complex numbers") {
    const TemporaryFolder folder;
    Grid skew = uprightGrid({3, 2, 2}, Vec3(1));
    skew.patientFromVoxel.linear[1].x = 1e-3;
    checkSamples(*loadVolume(folder.write("skew.nii", NiftiHeader(skew.size, 4).sform(skew).bytes + bytesOf(kSamples))),
                 {1.001, 0.5, 0.5});
    CHECK(runCli({"probe", folder.write("rgb.nii", NiftiHeader({2, 1, 1}, 128).bytes + "abcdef"), "--ijk=1,0,0"}).out ==
          "100 101 102\n");
    CHECK(loadVolume(folder.write("complex.nii", NiftiHeader({1, 1, 1}, 32).bytes + bytesOf<float>({3, -4})))
              ->valueAt({0, 0, 0}) == 5);
}

TEST_CASE("Pictures stack in natural order, and a jump in their numbers is named") {
    const std::string extension = GENERATE(".png", ".tif", ".jpg");
    const TemporaryFolder folder;
    for (const int number : {8, 9, 10, 12}) {
        Image image({16, 9});
        std::ranges::fill(image.pixels, 0x100000U * number + 0x4080);
        std::fill_n(image.pixels.begin(), 16 * 8, 0);
        writeImageFile(folder / ("s" + std::to_string(number) + extension), image);
    }
    const VolumePtr volume = loadVolume(folder.path());
    REQUIRE(volume->geometry().size() == Index3(16, 9, 4));
    CHECK(volume->colourChannels().at(0)->valueAt({3, 8, 2}) == Approx(160).margin(extension == ".jpg" ? 3 : 0));
    CHECK(volume->colourChannels().at(2)->valueAt({3, 0, 2}) == 0);
    CHECK_THAT(warningsOf(folder.path()), Contains("jump after s10"));
}

TEST_CASE("The pages of a TIFF are slices, with ImageJ's calibration") {
    const TemporaryFolder folder;
    TIFF* tiff = TIFFOpen((folder / "pages.tif").c_str(), "wb");
    for (std::ptrdiff_t page = 0; page < 2; ++page) {
        for (const auto& [tag, value] : {std::pair{TIFFTAG_IMAGEWIDTH, 3},
                                         {TIFFTAG_IMAGELENGTH, 2},
                                         {TIFFTAG_BITSPERSAMPLE, 16},
                                         {TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_INT},
                                         {TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK}}) {
            TIFFSetField(tiff, tag, value);
        }
        TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, "ImageJ=1.54\nunit=micron\nspacing=3");
        TIFFSetField(tiff, TIFFTAG_XRESOLUTION, 4.0);
        TIFFSetField(tiff, TIFFTAG_YRESOLUTION, 0.5);
        std::vector<std::int16_t> pixels(kSamples.begin() + 6 * page, kSamples.begin() + 6 * page + 6);
        TIFFWriteEncodedStrip(tiff, 0, pixels.data(), 12);
        TIFFWriteDirectory(tiff);
    }
    TIFFClose(tiff);
    checkSamples(*loadVolume(folder.path()), {0.5e-3, 2e-3, 3e-3});
}

TEST_CASE("Grey and colour TIFFs stand as their orientation tag says") {
    // The stored rows are 123 and 456.
    const std::array upright{"123/456/",  "321/654/",  "654/321/",  "456/123/",
                             "14/25/36/", "41/52/63/", "63/52/41/", "36/25/14/"};
    const int orientation = GENERATE(range(1, 9));
    const int channels = GENERATE(1, 3);
    CAPTURE(orientation, channels);
    const TemporaryFolder folder;
    TIFF* tiff = TIFFOpen((folder / "turned.tif").c_str(), "w");
    for (const auto& [tag, value] : {std::pair{TIFFTAG_IMAGEWIDTH, 3},
                                     {TIFFTAG_IMAGELENGTH, 2},
                                     {TIFFTAG_BITSPERSAMPLE, 8},
                                     {TIFFTAG_SAMPLESPERPIXEL, channels},
                                     {TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG},
                                     {TIFFTAG_ORIENTATION, orientation},
                                     {TIFFTAG_PHOTOMETRIC, channels == 1 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB}}) {
        TIFFSetField(tiff, tag, value);
    }
    std::string pixels;
    for (char value = 1; value <= 6; ++value) pixels.append(channels, value);
    TIFFWriteEncodedStrip(tiff, 0, pixels.data(), std::ssize(pixels));
    TIFFClose(tiff);

    const auto volume = loadVolume(folder.path());
    std::string shown;
    for (int j = 0; j < volume->geometry().size().y; ++j, shown += '/') {
        for (int i = 0; i < volume->geometry().size().x; ++i)
            shown += std::to_string(std::lround(volume->valueAt({i, j, 0})));
    }
    CHECK(shown == upright.at(orientation - 1));
}

TEST_CASE("A MINC file that is cut short is refused, not filled with zeros") {
    const auto path = realData(GENERATE("minc1/tiny.mnc", "minc2/small.mnc"));
    if (!path) return;
    const std::string whole = contentOf(*path);
    const TemporaryFolder folder;
    const Outcome outcome =
        runCli({"probe", folder.write("cut.mnc", whole.substr(0, whole.size() - 40)), "--ijk=0,0,0"});
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Catch::StartsWith("trivox-cli: ") && Contains("cut.mnc"));
}

TEST_CASE("Raw layouts are guessed from the name, or else the size") {
    CHECK(guessRawLayout("skull_256x200x113_int16_be.raw", 256UL * 200 * 113 * 2) ==
          RawLayout{{256, 200, 113}, SampleType::Int16, std::endian::big});
    CHECK(guessRawLayout("a-41x42x43.raw", 41UL * 42 * 43 + 28) ==
          RawLayout{{41, 42, 43}, SampleType::UInt8, std::endian::little, 28});
    CHECK(guessRawLayout("ct.raw", 512UL * 512 * 275 * 2) == RawLayout{{512, 512, 275}, SampleType::UInt16});
    const TemporaryFolder folder;
    CHECK(runCli({"probe", folder.write("a.raw", "xx" + bytesOf(kSamples, std::endian::big)), "--raw-size=3,2,2",
                  "--raw-type=int16", "--raw-endian=big", "--raw-offset=2", "--raw-spacing=1,2,3", "--lps=2,2,3"})
              .out == "1200\n");
}

TEST_CASE("Random oblique volumes survive each format that is written") {
    const unsigned seed = GENERATE(range(0U, 12U));
    const std::string name = GENERATE("out.nii", "out.nii.gz", "out.nrrd");
    Random random(seed);
    DisplaySet displaySet;
    displaySet.geometry = Geometry(random.grid({1 + random.below(9), 1 + random.below(9), 1 + random.below(9)}));
    displaySet.frameCount = 1 + random.below(3);
    displaySet.load = [&](int frame, Job&) {
        return LoadedFrame{volumeOf(displaySet.geometry, static_cast<VoxelType>(seed % 3),
                                    [&](const PatientPoint& p) { return 7 * p.x + 13 * p.y + 29 * p.z + 50 * frame; })};
    };
    const TemporaryFolder folder;
    Job job;
    std::vector<int> frames{0, 1, 2};
    frames.resize(displaySet.frameCount);
    writeVolumeFile(folder / name, displaySet, frames, job);
    const VolumePtr original = displaySet.load(frames.back(), job).volume;
    const VolumePtr copy = loadVolume(folder / name, frames.back());
    CHECK(worstError(*copy, [&](const PatientPoint& p) { return probe(*original, p); }) < 1e-4);
    for (int corner = 0; corner < 8; ++corner)
        CHECK(glm::length(copy->geometry().grid().corners()[corner] - original->geometry().grid().corners()[corner]) <
              1e-4);

    const std::string before = contentOf(folder / name);
    CHECK_THAT(runCli({"convert", folder / name, folder / name}).err, Contains("never changed"));
    CHECK(contentOf(folder / name) == before);
}

/// Points the cache at a folder of its own.
struct OwnCache {
    OwnCache() { ::setenv("XDG_CACHE_HOME", (folder / "home/cache").c_str(), 1); }
    ~OwnCache() { ::unsetenv("XDG_CACHE_HOME"); }

    Path writeZip(const std::string& name, const std::map<std::string, std::string>& entries) const {
        zip_t* zip = zip_open((folder / name).c_str(), ZIP_CREATE, nullptr);
        for (const auto& [entry, content] : entries)
            zip_file_add(zip, entry.c_str(), zip_source_buffer(zip, content.data(), content.size(), 0), 0);
        zip_close(zip);
        return folder / name;
    }

    TemporaryFolder folder;
    std::string nifti = niftiOf(uprightGrid({5, 4, 3}, Vec3(2)), positionCode);
};

TEST_CASE_METHOD(OwnCache, "An archive opens, writes nothing outside the cache, and leaves nothing in it") {
    const Path zip = writeZip("a.zip", {{"scans/a.nii", nifti},
                                        {"../../../../../escaped", "x"},
                                        {(folder / "absolute").string(), "x"},
                                        {"scans/cut.nii", nifti.substr(0, 400)}});
    {
        const Catalogue catalogue = catalogueOf(zip);
        CHECK(catalogue.displaySets.at(0)->files == std::vector{zip / "scans/a.nii"});
        CHECK(catalogue.skipped.size() == 3);
        CHECK(std::ranges::count(catalogue.skipped, zip / "scans/cut.nii", &SkippedFile::path) == 1);
        CHECK(worstError(*loadVolume(zip), positionCode) == 0);
    }
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder.path()))
        CHECK((entry.is_directory() || entry.path() == zip));
}

TEST_CASE_METHOD(OwnCache, "Archives that nest too deep or expand too far are refused") {
    std::string inner = nifti;
    for (int depth = 1; depth <= 4; ++depth) inner = contentOf(writeZip(std::to_string(depth), {{"inner", inner}}));
    CHECK(catalogueOf(folder / "3").displaySets.size() == 1);
    CHECK_THAT(errorOf([&] { catalogueOf(folder / "4"); }), Contains("nest deeper"));

    std::string bomb = contentOf(folder / "1");
    bomb.replace(bomb.find("PK\x01\x02") + 24, 4, bytesOf<std::uint32_t>({4'000'000'000}));
    CHECK_THAT(errorOf([&] { catalogueOf(folder.write("bomb.zip", bomb)); }), Contains("past the limit"));
}

TEST_CASE_METHOD(OwnCache, "The cache is private, bounded, tied to its source, and rebuilt when damaged") {
    DisplaySet displaySet = *largestDisplaySet(catalogueOf(folder.write("a.nii", nifti)));
    int decodes = 0;
    displaySet.load = [&, load = displaySet.load](int, Job& job) {
        ++decodes;
        return load(0, job);
    };
    const auto decodesAfter = [&](const FrameCache& cache, int frame = 0) {
        Job job;
        CHECK(worstError(*cache.load(displaySet, frame, job).volume, positionCode) == 0);
        return decodes;
    };
    const FrameCache cache(1200, {});
    CHECK(decodesAfter(cache) == 1);
    CHECK(decodesAfter(cache) == 1);
    CHECK(decodesAfter(FrameCache(0)) == 2);

    const Path entry = std::filesystem::directory_iterator(FrameCache::folder())->path();
    CHECK(std::filesystem::status(entry).permissions() == std::filesystem::perms{0600});
    CHECK(std::filesystem::status(FrameCache::folder()).permissions() == std::filesystem::perms{0700});
    std::string bytes = contentOf(entry);
    bytes[bytes.size() - 20] ^= 1;
    folder.write(entry, bytes);
    CHECK(decodesAfter(cache) == 3);
    CHECK(decodesAfter(cache) == 3);
    folder.write("a.nii", nifti);
    CHECK(decodesAfter(cache) == 4);

    for (int frame = 1; frame < 6; ++frame) decodesAfter(cache, frame);
    CHECK(FrameCache::usedBytes() > 0);
    CHECK(FrameCache::usedBytes() <= 1200);
    FrameCache::clear();
    CHECK(FrameCache::usedBytes() == 0);
}

}  // namespace
}  // namespace trivox::test
