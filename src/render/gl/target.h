#pragma once

#include <deque>
#include <span>

#include "render/gl/texture.h"
#include "render/renderer.h"
#include "scene/model/screen.h"

namespace trivox::gl {

/// Triangles on the graphics card, three vertices to each.
class Triangles {
public:
    explicit Triangles(std::span<const glm::vec4> vertices);
    ~Triangles();
    Triangles(const Triangles&) = delete;
    Triangles& operator=(const Triangles&) = delete;

    int count() const { return count_; }
    void draw(int first, int count) const;

private:
    GLuint array_ = 0;
    GLuint buffer_ = 0;
    int count_;
};

/// How a fragment joins what is there.
enum class Blend { Replace, Under, Add, Minimum, Maximum };

/// Off-screen pictures of one size, one for each output of a shader.
class Target {
public:
    Target(PixelSize size, const std::vector<TexelFormat>& formats);
    ~Target();
    Target(const Target&) = delete;
    Target& operator=(const Target&) = delete;

    PixelSize size() const { return size_; }
    const Texture& layer(std::size_t index) const { return layers_[index]; }

    /// Makes the next draws go to `pixels`.
    void aim(const PixelRect& pixels, Blend blend = Blend::Replace) const;
    void clear(float value) const;
    /// Runs the program in use, whose vertex shader must be full_screen.vert.
    void fill(const PixelRect& pixels, Blend blend = Blend::Replace) const;
    /// Takes the first layer as colours, and a second one as depths.
    Frame read() const;
    std::vector<glm::vec4> readFloats(std::size_t layer) const;

private:
    PixelSize size_;
    std::deque<Texture> layers_;
    GLuint framebuffer_ = 0;
    GLuint noVertices_ = 0;
};

/// A target that is made again when another size is wanted.
class SizedTarget {
public:
    explicit SizedTarget(std::vector<TexelFormat> formats) : formats_(std::move(formats)) {}

    const Target& of(PixelSize size) {
        return target_ && target_->size() == size ? *target_ : target_.emplace(size, formats_);
    }

private:
    std::vector<TexelFormat> formats_;
    std::optional<Target> target_;
};

}  // namespace trivox::gl
