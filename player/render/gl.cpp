#include "render/gl.hpp"

#include <bit>

#include "base/error.hpp"

namespace vdmeta {

void Texture::reshape(const TextureShape& shape) {
  if (shape == shape_) return;
  const int largest = largest_texture_side();
  const auto [width, height] = shape.size;
  if (std::max(width, height) > largest) {
    fail("a {}x{} picture is more than this graphics driver's {} pixels a side; use a smaller size",
         width, height, largest);
  }
  framebuffer_ = GlName<delete_framebuffer>();
  texture_ = GlName<delete_texture>(generate(glGenTextures));
  glBindTexture(GL_TEXTURE_2D, texture_.get());
  const auto levels = std::bit_width(static_cast<unsigned>(std::max(width, height)));
  glTexStorage2D(GL_TEXTURE_2D, shape.mipmapped ? static_cast<GLsizei>(levels) : 1, shape.format,
                 width, height);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER,
                  shape.mipmapped ? GL_LINEAR_MIPMAP_LINEAR : GL_LINEAR);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, shape.wraps ? GL_REPEAT : GL_CLAMP_TO_EDGE);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
  check_gl("allocating a texture");
  shape_ = shape;
}

int Texture::texel_bytes() const {
  switch (shape_.format) {
    case GL_R8:
      return 1;
    case GL_R16:
    case GL_R16F:
    case GL_RG8:
      return 2;
    case GL_RG16:
    case GL_RGBA8:
      return 4;
    default:
      return shape_.format == GL_RGBA32F ? 16 : 8;
  }
}

void Texture::upload(const void* samples, int stride_bytes, const Rect& part) {
  const bool is_wide = shape_.format == GL_R16 || shape_.format == GL_RG16;
  const bool is_paired = shape_.format == GL_RG8 || shape_.format == GL_RG16;
  glBindTexture(GL_TEXTURE_2D, texture_.get());
  glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
  glPixelStorei(GL_UNPACK_ROW_LENGTH, stride_bytes / texel_bytes());
  glTexSubImage2D(GL_TEXTURE_2D, 0, part.x, part.y, part.size.width, part.size.height,
                  is_paired ? GL_RG : GL_RED, is_wide ? GL_UNSIGNED_SHORT : GL_UNSIGNED_BYTE,
                  samples);
  glPixelStorei(GL_UNPACK_ROW_LENGTH, 0);
  gl_work().uploaded_bytes += static_cast<int64_t>(part.size.area()) * texel_bytes();
}

void Texture::upload_rgba(const void* texels, GLenum type) {
  glBindTexture(GL_TEXTURE_2D, texture_.get());
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, shape_.size.width, shape_.size.height, GL_RGBA, type,
                  texels);
}

void Texture::upload_red(const float* texels) {
  glBindTexture(GL_TEXTURE_2D, texture_.get());
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, shape_.size.width, shape_.size.height, GL_RED, GL_FLOAT,
                  texels);
}

void Texture::build_mipmaps() {
  glBindTexture(GL_TEXTURE_2D, texture_.get());
  glGenerateMipmap(GL_TEXTURE_2D);
  gl_work().drawn_bytes += static_cast<int64_t>(size().area()) * texel_bytes() / 3;
}

GLuint Texture::framebuffer() {
  if (framebuffer_.get() != 0) return framebuffer_.get();
  framebuffer_ = GlName<delete_framebuffer>(generate(glGenFramebuffers));
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.get());
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture_.get(), 0);
  if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE) {
    fail("the graphics driver cannot draw to texture format {:#x}", shape_.format);
  }
  return framebuffer_.get();
}

void Texture::bind_as_target() {
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer());
  glViewport(0, 0, shape_.size.width, shape_.size.height);
}

GlWork& gl_work() {
  thread_local GlWork work;
  return work;
}

int largest_texture_side() {
  GLint largest = 0;
  glGetIntegerv(GL_MAX_TEXTURE_SIZE, &largest);
  return largest;
}

void check_gl(const char* doing) {
  const GLenum error = glGetError();
  if (error == GL_OUT_OF_MEMORY) fail("out of graphics memory while {}", doing);
  if (error != GL_NO_ERROR) fail("OpenGL error {:#x} while {}", error, doing);
}

void forget_gl_errors() {
  // There is a flag for each kind of error, and a lost context reports one for ever.
  for (int left = 16; left > 0 && glGetError() != GL_NO_ERROR;) --left;
}

}  // namespace vdmeta
