#pragma once

#include <GL/glew.h>

#include <memory>

#include "volume/volume.h"

namespace trivox::gl {

struct TexelFormat {
    GLenum internal;
    GLenum channels;
    GLenum type;
};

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

    std::weak_ptr<const Volume> source;
    Texture voxels;
    float storedPerTexel;
    std::unique_ptr<Texture> sliceOrigins;  ///< Only for uneven slices.
};

/// Throws BackendError when OpenGL has reported an error since the last call.
void checkErrors(const char* doing);

}  // namespace trivox::gl
