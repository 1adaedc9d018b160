#include "io/mesh_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "core/files.h"
#include "core/text.h"

namespace trivox {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::size_t kStlHeaderBytes = 80;
constexpr std::size_t kStlTriangleBytes = 50;
constexpr std::size_t kStlFirstTriangle = kStlHeaderBytes + 4;

/// Gathers small pieces into large writes.
class Writer {
public:
    Writer(const Path& path, Job& job) : file_(path), job_(job) {}

    void text(std::string_view piece) {
        buffer_ += piece;
        if (buffer_.size() < 1 << 20) return;
        job_.throwIfCancelled();
        file_.write(buffer_);
        buffer_.clear();
    }
    template <class... Values>
    void binary(const Values&... values) {
        (text({reinterpret_cast<const char*>(&values), sizeof values}), ...);
    }
    void commit() {
        file_.write(buffer_);
        file_.commit();
    }

private:
    OutputFile file_;
    Job& job_;
    std::string buffer_;
};

void writeStl(const Mesh& mesh, const std::string& headline, Writer& out) {
    out.text(fmt::format("{:{}}", headline, kStlHeaderBytes));
    out.binary(static_cast<std::uint32_t>(mesh.triangles.size()));
    for (const Mesh::Triangle& t : mesh.triangles) {
        const Vec3 normal = mesh.areaNormalOf(t);
        out.binary(glm::vec3(normal / std::max(glm::length(normal), 1e-300)), mesh.points[t[0]], mesh.points[t[1]],
                   mesh.points[t[2]], std::uint16_t{0});
    }
}

void writeObj(const Mesh& mesh, const std::string& headline, Writer& out) {
    out.text(fmt::format("# {}\n", headline));
    for (const glm::vec3& p : mesh.points) out.text(fmt::format("v {} {} {}\n", p.x, p.y, p.z));
    for (const glm::vec3& n : mesh.normals) out.text(fmt::format("vn {:.4f} {:.4f} {:.4f}\n", n.x, n.y, n.z));
    for (const Mesh::Triangle& t : mesh.triangles)
        out.text(fmt::format("f {0}//{0} {1}//{1} {2}//{2}\n", t[0] + 1, t[1] + 1, t[2] + 1));
}

void writePly(const Mesh& mesh, const std::string& headline, Writer& out) {
    out.text(fmt::format("ply\nformat binary_little_endian 1.0\ncomment {}\nelement vertex {}\n", headline,
                         mesh.points.size()));
    for (const char* name : {"x", "y", "z", "nx", "ny", "nz"}) out.text(fmt::format("property float {}\n", name));
    out.text(
        fmt::format("element face {}\nproperty list uchar int vertex_indices\nend_header\n", mesh.triangles.size()));
    for (std::size_t index = 0; index < mesh.points.size(); ++index)
        out.binary(mesh.points[index], mesh.normals[index]);
    for (const Mesh::Triangle& triangle : mesh.triangles) out.binary(std::uint8_t{3}, triangle);
}

std::vector<glm::vec3> cornersOfText(std::string_view text, const Path& file, Job& job) {
    constexpr std::string_view kBlanks = " \t\r\n";
    std::size_t at = 0;
    const auto nextWord = [&] {
        const std::size_t start = std::min(text.find_first_not_of(kBlanks, at), text.size());
        at = std::min(text.find_first_of(kBlanks, start), text.size());
        return text.substr(start, at - start);
    };
    const auto fault = [&](const char* problem, const char* remedy) {
        return FileError(file, fmt::format("line {}: {}", std::ranges::count(text.substr(0, at), '\n') + 1, problem),
                         remedy);
    };
    std::vector<glm::vec3> corners;
    std::size_t facetStart = 0;
    bool isClosed = false;
    for (std::string word; !(word = lowerCase(nextWord())).empty();) {
        if (word.ends_with("solid")) {
            isClosed = word == "endsolid";
            at = std::min(text.find_first_of("\r\n", at), text.size());
        } else if (word == "endloop") {
            if (corners.size() != facetStart + 3) throw fault("a facet must have three vertices", kCorrectIt);
            facetStart = corners.size();
            job.throwIfCancelled();
        } else if (word == "vertex") {
            glm::vec3& corner = corners.emplace_back();
            for (int axis = 0; axis < 3; ++axis) {
                const auto number = parseNumber(nextWord());
                if (!number) throw fault("a vertex must have three numbers", kCorrectIt);
                corner[axis] = static_cast<float>(*number);
            }
        }
    }
    if (!isClosed || corners.size() != facetStart) throw fault("the file ends before its endsolid", kCopyAgain);
    return corners;
}

std::vector<glm::vec3> cornersOf(std::string_view bytes, const Path& file, Job& job) {
    std::uint32_t count = 0;
    if (bytes.size() >= kStlFirstTriangle) std::memcpy(&count, &bytes[kStlHeaderBytes], sizeof count);
    const std::size_t wholeBytes = kStlFirstTriangle + count * kStlTriangleBytes;
    // A binary file's header may start with "solid" too.
    const std::string_view text = withoutByteOrderMark(bytes);
    if (bytes.size() != wholeBytes && lowerCase(trimmed(text).substr(0, 5)) == "solid" &&
        text.substr(0, 512).find('\0') == std::string_view::npos)
        return cornersOfText(text, file, job);
    if (bytes.size() < wholeBytes) {
        throw FileError(file,
                        fmt::format("it is no STL file, or cut short: it has {} bytes, and its header asks for {}",
                                    bytes.size(), wholeBytes),
                        kCopyAgain);
    }
    std::vector<glm::vec3> corners(std::size_t{3} * count);
    for (std::size_t index = 0; index < count; ++index)
        std::memcpy(&corners[3 * index], &bytes[kStlFirstTriangle + index * kStlTriangleBytes + sizeof(glm::vec3)],
                    3 * sizeof(glm::vec3));
    return corners;
}

}  // namespace

bool isMeshFileName(const Path& path) {
    return std::ranges::count(std::array{".stl", ".obj", ".ply"}, extensionOf(path)) > 0;
}

void writeMeshFile(const Path& path, const Mesh& mesh, const DisplaySet& source, Job& job) {
    job.beginStage("Writing the surface", 0);
    const std::string headline =
        fmt::format("Trivox surface in {}. {}", source.hasSpacing ? "millimetres" : "voxels",
                    source.hasOrientation && source.hasSpacing ? "SPACE=LPS" : "Its place in the patient is unknown.");
    Writer out(path, job);
    (extensionOf(path) == ".obj" ? writeObj : (extensionOf(path) == ".ply" ? writePly : writeStl))(mesh, headline, out);
    out.commit();
}

ImportedMesh parseStl(std::string_view bytes, const Path& file, Job& job) {
    std::vector<glm::vec3> corners = cornersOf(bytes, file, job);
    if (corners.empty()) throw FileError(file, "it holds no triangles", "Choose another file.");
    const std::string header = lowerCase(bytes.substr(0, 160));
    const bool isRas = header.find("space=ras") != std::string::npos;
    for (std::size_t index = 0; index < corners.size(); ++index) {
        if (!(glm::length(Vec3(corners[index])) < 1e12))
            throw FileError(file, fmt::format("triangle {} has a corner that is no usable number", index / 3 + 1),
                            kCopyAgain);
        if (isRas) corners[index] *= glm::vec3(-1, -1, 1);
    }
    ImportedMesh imported{meshOfCorners(corners), isRas || header.find("space=lps") != std::string::npos};
    job.throwIfCancelled();
    imported.mesh.computeNormals();
    return imported;
}

ImportedMesh readStlFile(const Path& path, Job& job) {
    if (isMeshFileName(path) && extensionOf(path) != ".stl")
        throw FileError(path, "only STL surfaces can be read", "Export it as STL.");
    job.beginStage("Reading the surface", 0);
    return parseStl(readWholeFile(path, kStlFirstTriangle + kMaxTriangles * kStlTriangleBytes), path, job);
}

}  // namespace trivox
