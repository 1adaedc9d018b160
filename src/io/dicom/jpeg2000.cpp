#include "io/dicom/jpeg2000.h"

#include <openjpeg.h>

#include <algorithm>
#include <cstring>

namespace trivox::dicom {
namespace {

struct Cursor {
    std::string_view bytes;
    std::size_t at = 0;
};

using Stream = std::unique_ptr<opj_stream_t, void (*)(opj_stream_t*)>;

Stream streamOver(Cursor& cursor) {
    Stream stream(opj_stream_create(1 << 16, OPJ_TRUE), opj_stream_destroy);
    opj_stream_set_user_data(stream.get(), &cursor, nullptr);
    opj_stream_set_user_data_length(stream.get(), cursor.bytes.size());
    opj_stream_set_read_function(stream.get(), [](void* into, OPJ_SIZE_T wanted, void* data) {
        Cursor& from = *static_cast<Cursor*>(data);
        if (from.at >= from.bytes.size()) return static_cast<OPJ_SIZE_T>(-1);
        const std::size_t count = from.bytes.copy(static_cast<char*>(into), wanted, from.at);
        from.at += count;
        return count;
    });
    opj_stream_set_skip_function(stream.get(), [](OPJ_OFF_T count, void* data) {
        static_cast<Cursor*>(data)->at += count;
        return count;
    });
    opj_stream_set_seek_function(stream.get(), [](OPJ_OFF_T position, void* data) -> OPJ_BOOL {
        static_cast<Cursor*>(data)->at = position;
        return OPJ_TRUE;
    });
    return stream;
}

/// Images that are decoded side by side share the cores, and a large one alone has them all.
class CoreShare {
public:
    CoreShare() : threads(workerCount() / ++running) {}
    ~CoreShare() { --running; }
    CoreShare(const CoreShare&) = delete;
    CoreShare& operator=(const CoreShare&) = delete;

    const int threads;

private:
    static inline std::atomic<int> running = 0;
};

}  // namespace

std::vector<std::byte> decodeJpeg2000(const Path& path, std::string_view stream, const PixelFormat& format) {
    const auto require = [&](bool holds, const char* cause) {
        if (!holds)
            throw FileError(path, std::string("its JPEG 2000 stream ") + cause,
                            "Export the series again, uncompressed.");
    };
    Cursor cursor{stream};
    const Stream input = streamOver(cursor);
    const std::unique_ptr<opj_codec_t, void (*)(opj_codec_t*)> codec(
        opj_create_decompress(stream.starts_with("\xFF\x4F") ? OPJ_CODEC_J2K : OPJ_CODEC_JP2), opj_destroy_codec);
    opj_dparameters_t parameters;
    opj_set_default_decoder_parameters(&parameters);
    const bool isSetUp = opj_setup_decoder(codec.get(), &parameters) != 0;
    constexpr std::uint64_t kLeastSharedPixels = 1'000'000;
    const CoreShare share;
    if (share.threads > 1 && voxelCount({format.columns, format.rows, 1}) >= kLeastSharedPixels)
        opj_codec_set_threads(codec.get(), share.threads);
    opj_image_t* header = nullptr;
    const bool hasHeader = isSetUp && opj_read_header(input.get(), codec.get(), &header) != 0;
    const std::unique_ptr<opj_image_t, void (*)(opj_image_t*)> image(header, opj_image_destroy);
    require(hasHeader, "is damaged");

    const auto fits = [&] {
        return static_cast<int>(image->numcomps) == format.samplesPerPixel &&
               std::all_of(image->comps, image->comps + image->numcomps, [&](const opj_image_comp_t& c) {
                   return static_cast<int>(c.w) == format.columns && static_cast<int>(c.h) == format.rows &&
                          static_cast<int>(c.prec) <= format.bitsAllocated;
               });
    };
    require(fits(), "has another size than the header says");
    require(opj_decode(codec.get(), input.get(), image.get()) != 0 && fits(), "is damaged");

    const std::size_t sampleBytes = format.bitsAllocated / 8;
    const std::size_t pixels = voxelCount({format.columns, format.rows, 1});
    const std::size_t lowBytesAt = std::endian::native == std::endian::little ? 0 : 4 - sampleBytes;
    std::vector<std::byte> bytes(pixels * image->numcomps * sampleBytes);
    for (std::size_t channel = 0; channel < image->numcomps; ++channel) {
        const auto* samples = reinterpret_cast<const std::byte*>(image->comps[channel].data);
        require(samples != nullptr, "is damaged");
        for (std::size_t i = 0; i < pixels; ++i)
            std::copy_n(samples + 4 * i + lowBytesAt, sampleBytes,
                        &bytes[(i * image->numcomps + channel) * sampleBytes]);
    }
    return bytes;
}

}  // namespace trivox::dicom
