#pragma once

#include "render/gl/texture.h"
#include "render/renderer.h"

namespace trivox::gl {

/// An off-screen picture, with or without depths, that a full-screen shader draws into.
class Target {
public:
    Target(PixelSize size, bool hasDepth);
    ~Target();
    Target(const Target&) = delete;
    Target& operator=(const Target&) = delete;

    PixelSize size() const { return size_; }
    /// Runs the program in use over some rows.
    void draw(int firstRow, int rowCount) const;
    Frame read() const;

private:
    PixelSize size_;
    Texture colours_;
    std::unique_ptr<Texture> depths_;
    GLuint framebuffer_ = 0;
    GLuint noVertices_ = 0;
};

}  // namespace trivox::gl
