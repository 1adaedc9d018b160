#include "io/formats/picture_codecs.h"

#include <png.h>
#include <turbojpeg.h>

#include <csetjmp>
#include <memory>

#include "core/files.h"
#include "io/formats/upright.h"

namespace trivox {
namespace {

constexpr std::size_t kMaxFileBytes = std::size_t{2} << 30;

/// libpng reports errors by longjmp, so the functions that call it hold nothing that needs a destructor.
class PngReader {
public:
    explicit PngReader(const Path& path) : file_(path) {
        png_set_read_fn(png_, this, [](png_structp png, png_bytep into, std::size_t count) {
            if (!static_cast<PngReader*>(png_get_io_ptr(png))->take({reinterpret_cast<std::byte*>(into), count}))
                png_error(png, "");
        });
        if (tryHeader()) return;
        png_destroy_read_struct(&png_, &info_, nullptr);
        fail();
    }
    ~PngReader() { png_destroy_read_struct(&png_, &info_, nullptr); }
    PngReader(const PngReader&) = delete;
    PngReader& operator=(const PngReader&) = delete;

    PictureShape shape() const {
        return {static_cast<int>(png_get_image_width(png_, info_)), static_cast<int>(png_get_image_height(png_, info_)),
                png_get_bit_depth(png_, info_) == 16 ? SampleType::UInt16 : SampleType::UInt8,
                png_get_channels(png_, info_) == 3};
    }

    int orientation() const {
        png_uint_32 size = 0;
        png_bytep block = nullptr;
        if (png_get_eXIf_1(png_, info_, &size, &block) == 0) return 1;
        return exifOrientationOf(std::string("Exif\0\0", 6).append(reinterpret_cast<const char*>(block), size));
    }

    std::vector<std::byte> decode() {
        // Deflate packs about 1000 to 1 at best, and a 1-bit palette widens 24 times.
        if (shape().byteCount() / 25'000 > file_.size()) fail();
        std::vector<std::byte> bytes(shape().byteCount());
        std::vector<png_bytep> rows(shape().height);
        for (std::size_t y = 0; y < rows.size(); ++y)
            rows[y] = reinterpret_cast<png_bytep>(&bytes[y * bytes.size() / rows.size()]);
        if (!tryRows(rows.data())) fail();
        return bytes;
    }

private:
    [[noreturn]] void fail() const {
        throw FileError(file_.path(), "the PNG file is cut short or damaged", kCopyAgain);
    }

    bool take(std::span<std::byte> into) noexcept try {
        offset_ += into.size();
        return file_.readAt(offset_ - into.size(), into) == into.size();
    } catch (const FileError&) {
        return false;
    }

    /// Samples stay as they are stored: gamma would change measured values.
    bool tryHeader() {
        if (setjmp(png_jmpbuf(png_)) != 0) return false;
        png_read_info(png_, info_);
        if (png_get_color_type(png_, info_) == PNG_COLOR_TYPE_PALETTE) png_set_palette_to_rgb(png_);
        if ((png_get_color_type(png_, info_) & PNG_COLOR_MASK_COLOR) != 0) png_set_scale_16(png_);
        png_set_packing(png_);
        png_set_strip_alpha(png_);
        if (std::endian::native == std::endian::little) png_set_swap(png_);
        png_set_interlace_handling(png_);
        png_read_update_info(png_, info_);
        return true;
    }

    bool tryRows(png_bytepp rows) {
        if (setjmp(png_jmpbuf(png_)) != 0) return false;
        png_read_image(png_, rows);
        return true;
    }

    InputFile file_;
    std::uint64_t offset_ = 0;
    png_structp png_ = png_create_read_struct(
        PNG_LIBPNG_VER_STRING, nullptr, [](png_structp png, png_const_charp) { png_longjmp(png, 1); },
        [](png_structp, png_const_charp) {});
    png_infop info_ = png_create_info_struct(png_);
};

class JpegReader {
public:
    explicit JpegReader(const Path& path) : path_(path), bytes_(readWholeFile(path, kMaxFileBytes)) {
        int subsampling = 0;
        int colourSpace = 0;
        check(tjDecompressHeader3(decoder_.get(), data(), bytes_.size(), &shape_.width, &shape_.height, &subsampling,
                                  &colourSpace));
        shape_.isColour = colourSpace != TJCS_GRAY;
    }

    PictureShape shape() const { return shape_; }
    int orientation() const { return exifOrientationOf(bytes_); }

    std::vector<std::byte> decode() const {
        check(shape_.byteCount() / 25'000 > bytes_.size() ? -1 : 0);
        std::vector<std::byte> pixels(shape_.byteCount());
        check(tjDecompress2(decoder_.get(), data(), bytes_.size(), reinterpret_cast<unsigned char*>(pixels.data()),
                            shape_.width, 0, shape_.height, shape_.isColour ? TJPF_RGB : TJPF_GRAY,
                            TJFLAG_STOPONWARNING | TJFLAG_LIMITSCANS));
        return pixels;
    }

private:
    const unsigned char* data() const { return reinterpret_cast<const unsigned char*>(bytes_.data()); }
    void check(int status) const {
        if (status != 0)
            throw FileError(path_, "the JPEG file is cut short, damaged, or not 8-bit grey or colour", kCopyAgain);
    }

    Path path_;
    std::string bytes_;
    std::unique_ptr<void, int (*)(tjhandle)> decoder_{tjInitDecompress(), tjDestroy};
    PictureShape shape_;
};

std::optional<PictureFile::Codec> codecOf(std::string_view head) {
    using namespace std::string_view_literals;
    if (head.starts_with("\x89PNG\r\n")) return PictureFile::Codec::Png;
    if (head.starts_with("\xFF\xD8\xFF")) return PictureFile::Codec::Jpeg;
    for (const std::string_view magic : {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv}) {
        if (head.starts_with(magic)) return PictureFile::Codec::Tiff;
    }
    return std::nullopt;
}

}  // namespace

bool looksLikePicture(std::string_view head) {
    return codecOf(head).has_value();
}

PictureFile readPictureHeader(const Path& path) {
    PictureFile file;
    file.path = path;
    file.codec = codecOf(InputFile(path).textAt(0, 8)).value_or(PictureFile::Codec::Png);
    if (file.codec == PictureFile::Codec::Tiff) return readTiffHeader(path);
    file.isLossy = file.codec == PictureFile::Codec::Jpeg;
    const auto describe = [&](const auto& reader) {
        file.exifOrientation = reader.orientation();
        file.pages = {{uprightShape(reader.shape(), file.exifOrientation)}};
    };
    if (file.isLossy) describe(JpegReader(path));
    if (!file.isLossy) describe(PngReader(path));
    return file;
}

std::vector<std::byte> decodePicture(const PictureFile& file, std::size_t page) {
    if (file.codec == PictureFile::Codec::Tiff) return decodeTiff(file.path, file.pages.at(page));
    std::vector<std::byte> bytes =
        file.codec == PictureFile::Codec::Png ? PngReader(file.path).decode() : JpegReader(file.path).decode();
    if (bytes.size() != file.pages.at(page).shape.byteCount())
        throw FileError(file.path, "the file has changed since it was listed", "Open it again.");
    // Swapping the sides undoes itself.
    return turnedUpright(std::move(bytes), uprightShape(file.pages[page].shape, file.exifOrientation),
                         file.exifOrientation);
}

}  // namespace trivox
