#include "io/scenes/packing.h"

#include <zlib.h>
#include <algorithm>

#include <openssl/evp.h>
#include "io/samples.h"
#include "scene/model/screen.h"

namespace trivox {
namespace {

const unsigned char* unsignedOf(std::string_view text) {
    return reinterpret_cast<const unsigned char*>(text.data());
}

std::string textOf(std::string_view plain) {
    const std::string bytes = deflated(plain);
    std::string text(bytes.size() / 3 * 4 + 5, '\0');
    text.resize(EVP_EncodeBlock(reinterpret_cast<unsigned char*>(text.data()), unsignedOf(bytes),
                                static_cast<int>(bytes.size())));
    return text;
}

/// Padding decodes to zeroes, which zlib ignores.
std::string bytesOf(std::string_view text, std::size_t mostBytes = kMaxUnpackedBytes) {
    std::string bytes(text.size(), '\0');
    bytes.resize(std::max(EVP_DecodeBlock(reinterpret_cast<unsigned char*>(bytes.data()), unsignedOf(text),
                                          static_cast<int>(text.size())),
                          0));
    return inflated(bytes, mostBytes).value_or("");
}

template <class T>
void put(std::string& bytes, T number) {
    for (std::size_t byte = 0; byte < sizeof(T); ++byte) bytes += static_cast<char>(number >> (8 * byte));
}

}  // namespace

std::string deflated(std::string_view bytes) {
    uLongf size = compressBound(bytes.size());
    std::string result(size, '\0');
    if (compress2(reinterpret_cast<Bytef*>(result.data()), &size, reinterpret_cast<const Bytef*>(bytes.data()),
                  bytes.size(), 3) != Z_OK)
        throw std::bad_alloc();
    result.resize(size);
    return result;
}

std::optional<std::string> inflated(std::string_view bytes, std::size_t mostBytes) {
    for (std::size_t room = 8 * bytes.size() + 4096;; room *= 4) {
        uLongf size = std::min(room, mostBytes);
        std::string result(size, '\0');
        const int status = uncompress(reinterpret_cast<Bytef*>(result.data()), &size,
                                      reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
        result.resize(size);
        if (status == Z_OK) return result;
        if (status != Z_BUF_ERROR || room >= mostBytes) return std::nullopt;
    }
}

std::string packed(const Panorama& panorama) {
    std::string bytes;
    for (const std::uint32_t texel : panorama.texels) put(bytes, texel);
    return textOf(bytes);
}

std::optional<Panorama> unpackedPanorama(std::string_view text) {
    const std::size_t size = 4 * Panorama::kSize.area();
    const std::string bytes = bytesOf(text, size);
    if (bytes.size() != size) return std::nullopt;
    Panorama panorama;
    for (std::size_t at = 0; at < size; at += 4)
        panorama.texels.push_back(loadSample<std::uint32_t>(&bytes[at], std::endian::little));
    return panorama;
}

std::string packed(const Region& region) {
    std::string bytes;
    for (int axis = 0; axis < 3; ++axis) put<std::uint16_t>(bytes, region.size()[axis]);
    for (int k = 0; k < region.size().z; ++k) {
        for (int j = 0; j < region.size().y; ++j) {
            put<std::uint16_t>(bytes, region.row(j, k).size());
            for (const Region::Run& run : region.row(j, k))
                put<std::uint32_t>(bytes, run.first | std::uint32_t{run.end} << 16);
        }
    }
    return textOf(bytes);
}

std::optional<Region> unpackedRegion(std::string_view text) {
    const std::string bytes = bytesOf(text);
    const std::size_t count = bytes.size() / 2;
    const auto at = [&](std::size_t index) {
        return loadSample<std::uint16_t>(&bytes[2 * index], std::endian::little);
    };
    if (count < 3) return std::nullopt;
    const Index3 size(at(0), at(1), at(2));
    std::vector<std::uint32_t> rowStarts;
    std::size_t next = 3;
    for (; next < count; next += 1 + 2 * at(next)) {
        rowStarts.push_back(next);
        const std::size_t end = next + 1 + 2 * at(next);
        for (std::size_t edge = next + 1; edge < end; ++edge) {
            if (end > count || at(edge) > (edge + 1 < end ? at(edge + 1) : size.x)) return std::nullopt;
        }
    }
    if (rowStarts.empty() || rowStarts.size() != voxelCount({1, size.y, size.z})) return std::nullopt;
    return Region(size, [&](int j, int k, Region::Runs& runs) {
        const std::size_t first = rowStarts[static_cast<std::size_t>(k) * size.y + j];
        for (std::size_t run = 0; run < at(first); ++run)
            runs.push_back({at(first + 1 + 2 * run), at(first + 2 + 2 * run)});
    });
}

std::string packed(const std::vector<Outline>& outlines) {
    std::string bytes;
    for (const Outline& outline : outlines) {
        put<std::uint64_t>(bytes, outline.size());
        for (const PatientPoint& point : outline) {
            for (const double number : {point.x, point.y, point.z}) put(bytes, std::bit_cast<std::uint64_t>(number));
        }
    }
    return textOf(bytes);
}

std::optional<std::vector<Outline>> unpackedOutlines(std::string_view text) {
    const std::string bytes = bytesOf(text);
    std::size_t offset = 0;
    const auto next = [&] { return loadSample<std::uint64_t>(&bytes[(offset += 8) - 8], std::endian::little); };
    std::vector<Outline> outlines;
    while (offset + 8 <= bytes.size()) {
        const std::uint64_t count = next();
        if (count == 0 || count > (bytes.size() - offset) / 24) return std::nullopt;
        for (PatientPoint& point : outlines.emplace_back(count)) {
            point = {std::bit_cast<double>(next()), std::bit_cast<double>(next()), std::bit_cast<double>(next())};
            if (!(glm::length(point.vec()) < 1e8)) return std::nullopt;
        }
    }
    return outlines.empty() ? std::nullopt : std::optional(std::move(outlines));
}

std::string packed(const Mesh& mesh) {
    std::string bytes;
    put<std::uint32_t>(bytes, mesh.points.size());
    put<std::uint32_t>(bytes, mesh.triangles.size());
    for (const glm::vec3& point : mesh.points) {
        for (int axis = 0; axis < 3; ++axis) put(bytes, std::bit_cast<std::uint32_t>(point[axis]));
    }
    for (const Mesh::Triangle& triangle : mesh.triangles) {
        for (const std::uint32_t corner : triangle) put(bytes, corner);
    }
    return textOf(bytes);
}

std::optional<Mesh> unpackedMesh(std::string_view text) {
    const std::string bytes = bytesOf(text);
    std::size_t offset = 0;
    const auto next = [&] { return loadSample<std::uint32_t>(&bytes[(offset += 4) - 4], std::endian::little); };
    if (bytes.size() < 8) return std::nullopt;
    const std::size_t points = next();
    const std::size_t triangles = next();
    if (bytes.size() != 8 + 12 * (points + triangles) || triangles > kMaxTriangles) return std::nullopt;
    Mesh mesh{std::vector<glm::vec3>(points), std::vector<Mesh::Triangle>(triangles), {}};
    for (glm::vec3& point : mesh.points) {
        for (int axis = 0; axis < 3; ++axis) point[axis] = std::bit_cast<float>(next());
        if (!isFinite(point)) return std::nullopt;
    }
    for (Mesh::Triangle& triangle : mesh.triangles) {
        triangle = {next(), next(), next()};
        if (std::ranges::max(triangle) >= points) return std::nullopt;
    }
    mesh.computeNormals();
    return mesh;
}

std::string packed(const Dense<glm::vec3>& shifts) {
    std::string bytes;
    for (const glm::vec3& shift : shifts.values) {
        for (int axis = 0; axis < 3; ++axis) put(bytes, std::bit_cast<std::uint32_t>(shift[axis]));
    }
    return textOf(bytes);
}

std::optional<Dense<glm::vec3>> unpackedShifts(std::string_view text, const Index3& size) {
    const std::string bytes = bytesOf(text, 12 * voxelCount(size));
    if (bytes.size() != 12 * voxelCount(size)) return std::nullopt;
    Dense<glm::vec3> shifts(size);
    for (std::size_t at = 0; at < bytes.size() / 4; ++at) {
        const auto number = std::bit_cast<float>(loadSample<std::uint32_t>(&bytes[4 * at], std::endian::little));
        if (!(std::abs(number) < 1e9F)) return std::nullopt;
        shifts.values[at / 3][static_cast<int>(at % 3)] = number;
    }
    return shifts;
}

}  // namespace trivox
