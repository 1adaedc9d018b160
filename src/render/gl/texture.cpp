#include "render/gl/texture.h"

#include <fmt/core.h>

#include <algorithm>

#include "render/renderer.h"

namespace trivox::gl {
namespace {

/// Bytes go into 16-bit texels too: drivers may filter 8-bit textures to 8-bit results.
TexelFormat formatOf(VoxelType type) {
    if (type == VoxelType::Float32) return kOneFloat;
    return {GL_R16, GL_RED, static_cast<GLenum>(type == VoxelType::UInt8 ? GL_UNSIGNED_BYTE : GL_UNSIGNED_SHORT)};
}

template <class T>
void uploadSlices(const Volume& volume) {
    const Voxels& voxels = volume.voxels();
    const Index3 size = voxels.size();
    const auto fallback = static_cast<T>(volume.storedFallback());
    std::vector<T> slice(voxelCount({size.x, size.y, 1}));
    for (int k = 0; k < size.z; ++k) {
        for (int j = 0; j < size.y; ++j) {
            std::replace_copy_if(
                voxels.row<T>(j, k), voxels.row<T>(j, k) + size.x, &slice[static_cast<std::size_t>(j) * size.x],
                [](T voxel) { return !std::isfinite(voxel); }, fallback);
        }
        glTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, k, size.x, size.y, 1, GL_RED, formatOf(voxels.type()).type,
                        slice.data());
    }
}

}  // namespace

void checkErrors(const char* doing) {
    const GLenum error = glGetError();
    if (error == GL_CONTEXT_LOST || (GLEW_ARB_robustness && glGetGraphicsResetStatusARB() != GL_NO_ERROR))
        throw DeviceLost();
    if (error == GL_OUT_OF_MEMORY) throw BackendError(fmt::format("the graphics memory ran out while {}", doing));
    if (error != GL_NO_ERROR) throw BackendError(fmt::format("OpenGL reported error {:#x} while {}", error, doing));
}

Texture::Texture(GLenum target, const Index3& size, const TexelFormat& format, const void* texels, GLint filter)
    : target_(target) {
    GLint longestSide = 0;
    glGetIntegerv(target == GL_TEXTURE_3D ? GL_MAX_3D_TEXTURE_SIZE : GL_MAX_TEXTURE_SIZE, &longestSide);
    if (std::max({size.x, size.y, size.z}) > longestSide) {
        throw BackendError(
            fmt::format("{} × {} × {} is past the driver's limit of {} per axis", size.x, size.y, size.z, longestSide));
    }
    glGenTextures(1, &id_);
    bind(0);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    for (const GLenum name : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER}) glTexParameteri(target, name, filter);
    for (const GLenum name : {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R})
        glTexParameteri(target, name, GL_CLAMP_TO_EDGE);
    const auto internal = static_cast<GLint>(format.internal);
    if (target == GL_TEXTURE_2D) {
        glTexImage2D(target, 0, internal, size.x, size.y, 0, format.channels, format.type, texels);
    } else if (texels == nullptr && GLEW_ARB_texture_storage) {
        // This way reserves no room for mipmaps, and so admits larger volumes.
        glTexStorage3D(target, 1, format.internal, size.x, size.y, size.z);
    } else {
        glTexImage3D(target, 0, internal, size.x, size.y, size.z, 0, format.channels, format.type, texels);
    }
}

Texture::~Texture() {
    glDeleteTextures(1, &id_);
}

void Texture::bind(int unit) const {
    glActiveTexture(GL_TEXTURE0 + unit);
    glBindTexture(target_, id_);
}

VolumeTexture::VolumeTexture(const VolumePtr& volume)
    : voxels(GL_TEXTURE_3D, volume->voxels().size(), formatOf(volume->voxels().type()), nullptr, GL_LINEAR),
      storedPerTexel(withVoxelType(volume->voxels().type(), []<class T>(T) {
          return std::is_integral_v<T> ? static_cast<float>(std::numeric_limits<T>::max()) : 1.0F;
      })) {
    checkErrors("making room for the volume");
    withVoxelType(volume->voxels().type(), [&]<class T>(T) { uploadSlices<T>(*volume); });
    const std::vector<Vec3>& origins = volume->geometry().sliceOriginsOnGrid();
    if (!origins.empty()) {
        const std::vector<glm::vec3> texels(origins.begin(), origins.end());
        sliceOrigins = std::make_unique<Texture>(GL_TEXTURE_2D, Index3(texels.size(), 1, 1),
                                                 TexelFormat{GL_RGB32F, GL_RGB, GL_FLOAT}, texels.data());
    }
    checkErrors("loading the volume");
}

}  // namespace trivox::gl
