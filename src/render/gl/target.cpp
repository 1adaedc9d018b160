#include "render/gl/target.h"

namespace trivox::gl {

Triangles::Triangles(std::span<const glm::vec4> vertices) : count_(static_cast<int>(vertices.size() / 3)) {
    glGenVertexArrays(1, &array_);
    glGenBuffers(1, &buffer_);
    glBindVertexArray(array_);
    glBindBuffer(GL_ARRAY_BUFFER, buffer_);
    glBufferData(GL_ARRAY_BUFFER, static_cast<GLsizeiptr>(vertices.size_bytes()), vertices.data(), GL_STATIC_DRAW);
    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, nullptr);
    glEnableVertexAttribArray(0);
}

Triangles::~Triangles() {
    glDeleteBuffers(1, &buffer_);
    glDeleteVertexArrays(1, &array_);
}

void Triangles::draw(int first, int count) const {
    glBindVertexArray(array_);
    glDrawArrays(GL_TRIANGLES, 3 * first, 3 * count);
}

Target::Target(PixelSize size, const std::vector<TexelFormat>& formats) : size_(size) {
    for (const TexelFormat& format : formats)
        layers_.emplace_back(GL_TEXTURE_2D, Index3(size.width, size.height, 1), format, nullptr);
    checkErrors("making room for the picture");
    glGenVertexArrays(1, &noVertices_);
    glGenFramebuffers(1, &framebuffer_);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
    std::vector<GLenum> attachments;
    for (const Texture& layer : layers_) {
        attachments.push_back(GL_COLOR_ATTACHMENT0 + attachments.size());
        glFramebufferTexture(GL_FRAMEBUFFER, attachments.back(), layer.id(), 0);
    }
    glDrawBuffers(static_cast<GLsizei>(attachments.size()), attachments.data());
}

Target::~Target() {
    glDeleteFramebuffers(1, &framebuffer_);
    glDeleteVertexArrays(1, &noVertices_);
}

void Target::aim(const PixelRect& pixels, Blend blend) const {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
    glDisable(GL_DITHER);
    glViewport(0, 0, size_.width, size_.height);
    glEnable(GL_SCISSOR_TEST);
    glScissor(pixels.first.x, pixels.first.y, pixels.end.x - pixels.first.x, pixels.end.y - pixels.first.y);
    blend == Blend::Replace ? glDisable(GL_BLEND) : glEnable(GL_BLEND);
    glBlendFunc(blend == Blend::Under ? GL_ONE_MINUS_DST_ALPHA : GL_ONE, GL_ONE);
    glBlendEquation(blend == Blend::Minimum ? GL_MIN : (blend == Blend::Maximum ? GL_MAX : GL_FUNC_ADD));
}

void Target::clear(float value) const {
    aim({{0, 0}, size_.vec()});
    const glm::vec4 texel(value);
    for (std::size_t index = 0; index < layers_.size(); ++index)
        glClearBufferfv(GL_COLOR, static_cast<GLint>(index), &texel.x);
}

void Target::fill(const PixelRect& pixels, Blend blend) const {
    aim(pixels, blend);
    glBindVertexArray(noVertices_);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

std::vector<glm::vec4> Target::readFloats(std::size_t layer) const {
    std::vector<glm::vec4> texels(size_.area());
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
    glReadBuffer(GL_COLOR_ATTACHMENT0 + layer);
    glReadPixels(0, 0, size_.width, size_.height, GL_RGBA, GL_FLOAT, texels.data());
    checkErrors("drawing");
    return texels;
}

Frame Target::read() const {
    const bool hasDepths = layers_.size() > 1;
    Frame frame{Image(size_), std::vector<float>(hasDepths ? size_.area() : 0)};
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
    glReadBuffer(GL_COLOR_ATTACHMENT0);
    glReadPixels(0, 0, size_.width, size_.height, GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV, frame.image.pixels.data());
    if (hasDepths) {
        glReadBuffer(GL_COLOR_ATTACHMENT1);
        glReadPixels(0, 0, size_.width, size_.height, GL_RED, GL_FLOAT, frame.depthMm.data());
    }
    checkErrors("drawing");
    return frame;
}

}  // namespace trivox::gl
