#include "render/gl/target.h"

namespace trivox::gl {

Target::Target(PixelSize size, bool hasDepth)
    : size_(size),
      colours_(GL_TEXTURE_2D, {size.width, size.height, 1}, {GL_RGBA8, GL_RGBA, GL_UNSIGNED_BYTE}, nullptr) {
    if (hasDepth)
        depths_ = std::make_unique<Texture>(GL_TEXTURE_2D, Index3(size.width, size.height, 1),
                                            TexelFormat{GL_R32F, GL_RED, GL_FLOAT}, nullptr);
    checkErrors("making room for the picture");
    glGenVertexArrays(1, &noVertices_);
    glGenFramebuffers(1, &framebuffer_);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
    const std::array<GLenum, 2> attachments{GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1};
    glFramebufferTexture(GL_FRAMEBUFFER, attachments[0], colours_.id(), 0);
    if (hasDepth) glFramebufferTexture(GL_FRAMEBUFFER, attachments[1], depths_->id(), 0);
    glDrawBuffers(hasDepth ? 2 : 1, attachments.data());
}

Target::~Target() {
    glDeleteFramebuffers(1, &framebuffer_);
    glDeleteVertexArrays(1, &noVertices_);
}

void Target::draw(int firstRow, int rowCount) const {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
    glBindVertexArray(noVertices_);
    glDisable(GL_DITHER);
    glViewport(0, 0, size_.width, size_.height);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, firstRow, size_.width, rowCount);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

Frame Target::read() const {
    Frame frame{Image(size_), std::vector<float>(depths_ ? size_.area() : 0)};
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_);
    glReadBuffer(GL_COLOR_ATTACHMENT0);
    glReadPixels(0, 0, size_.width, size_.height, GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV, frame.image.pixels.data());
    if (depths_) {
        glReadBuffer(GL_COLOR_ATTACHMENT1);
        glReadPixels(0, 0, size_.width, size_.height, GL_RED, GL_FLOAT, frame.depthMm.data());
    }
    checkErrors("drawing");
    return frame;
}

}  // namespace trivox::gl
