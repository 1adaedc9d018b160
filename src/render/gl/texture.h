#pragma once

#include <GL/glew.h>

#include <map>
#include <memory>

#include "volume/volume.h"

namespace trivox::gl {

struct TexelFormat {
    GLenum internal;
    GLenum channels;
    GLenum type;
};

inline constexpr TexelFormat kFourBytes{GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE};
inline constexpr TexelFormat kOneInteger{GL_R8UI, GL_RED_INTEGER, GL_UNSIGNED_BYTE};
inline constexpr TexelFormat kOneFloat{GL_R32F, GL_RED, GL_FLOAT};
inline constexpr TexelFormat kFourFloats{GL_RGBA32F, GL_RGBA, GL_FLOAT};

/// Clamped at its edges and without mipmaps. Unit 0 is kept for making and filling textures.
class Texture {
public:
    /// `target` is GL_TEXTURE_2D or GL_TEXTURE_3D; `texels` may be null. Throws BackendError past the driver's limits.
    Texture(GLenum target, const Index3& size, const TexelFormat& format, const void* texels,
            GLint filter = GL_NEAREST);
    ~Texture();
    Texture(const Texture&) = delete;
    Texture& operator=(const Texture&) = delete;

    GLuint id() const { return id_; }
    void bind(int unit) const;

private:
    GLenum target_;
    GLuint id_ = 0;
};

/// A volume on the graphics card, shared by every view of it.
struct VolumeTexture {
    explicit VolumeTexture(const VolumePtr& volume);

    Texture voxels;
    float storedPerTexel;
    std::unique_ptr<Texture> sliceOrigins;  ///< Only for uneven slices.
};

/// What is on the graphics card of shared, immutable values, for as long as they live.
template <class Made>
class Uploads {
public:
    /// `make` returns a std::unique_ptr<Made>.
    template <class Make>
    const Made& of(const std::shared_ptr<const void>& source, const Make& make) {
        std::erase_if(made_, [](const auto& entry) { return entry.first.expired(); });
        std::unique_ptr<Made>& made = made_[source];
        if (!made) made = make();
        return *made;
    }

private:
    std::map<std::weak_ptr<const void>, std::unique_ptr<Made>, std::owner_less<>> made_;
};

/// Throws BackendError when OpenGL has reported an error since the last call.
void checkErrors(const char* doing);

}  // namespace trivox::gl
