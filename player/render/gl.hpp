// Owners of OpenGL objects. They need a current context for their whole life.
#pragma once

#include <epoxy/gl.h>

#include <utility>

#include "geometry/projection.hpp"

namespace vdmeta {

template <void (*Delete)(GLuint)>
class GlName {
 public:
  explicit GlName(GLuint name = 0) : name_(name) {}
  GlName(GlName&& other) noexcept : name_(std::exchange(other.name_, 0)) {}
  GlName& operator=(GlName&& other) noexcept {
    std::swap(name_, other.name_);
    return *this;
  }
  ~GlName() {
    if (name_ != 0) Delete(name_);
  }
  [[nodiscard]] GLuint get() const { return name_; }

 private:
  GLuint name_;
};

inline void delete_texture(GLuint name) { glDeleteTextures(1, &name); }
inline void delete_framebuffer(GLuint name) { glDeleteFramebuffers(1, &name); }
inline void delete_vertex_array(GLuint name) { glDeleteVertexArrays(1, &name); }
inline void delete_buffer(GLuint name) { glDeleteBuffers(1, &name); }
inline void delete_renderbuffer(GLuint name) { glDeleteRenderbuffers(1, &name); }
inline void delete_shader(GLuint name) { glDeleteShader(name); }
inline void delete_program(GLuint name) { glDeleteProgram(name); }

/// The name that a glGen* function gives.
inline GLuint generate(void (*gen)(GLsizei, GLuint*)) {
  GLuint name = 0;
  gen(1, &name);
  return name;
}

struct TextureShape {
  Size size;
  GLenum format = GL_RGBA16F;
  /// Whether the left and right edges meet.
  bool wraps = false;
  bool mipmapped = false;
  bool operator==(const TextureShape&) const = default;
};

/// A linearly filtered 2D texture.
class Texture {
 public:
  /// Allocates anew, unless the texture has this shape already.
  void reshape(const TextureShape& shape);
  [[nodiscard]] Size size() const { return shape_.size; }
  [[nodiscard]] int texel_bytes() const;
  [[nodiscard]] GLuint name() const { return texture_.get(); }

  /// One or two components a texel, in rows `stride_bytes` apart. With a pixel buffer bound,
  /// `samples` is an offset in it.
  void upload(const void* samples, int stride_bytes, const Rect& part);
  /// Every texel, without padding. `type` is that of one component.
  void upload_rgba(const void* texels, GLenum type);
  void upload_red(const float* texels);
  void build_mipmaps();
  /// A framebuffer that draws to the texture's first level.
  GLuint framebuffer();
  /// Makes that framebuffer, and all of it, the target of drawing.
  void bind_as_target();

 private:
  TextureShape shape_;
  GlName<delete_texture> texture_;
  GlName<delete_framebuffer> framebuffer_;
};

/// What this thread has asked of the graphics driver so far, for `vdplay bench` and for tests.
struct GlWork {
  int64_t uploaded_bytes = 0;
  /// To textures of our own, so not to a display's or a file's picture.
  int64_t drawn_bytes = 0;
  int64_t programs_compiled = 0;
};
GlWork& gl_work();

int largest_texture_side();

inline const void* buffer_offset(size_t bytes) {
  return reinterpret_cast<const void*>(bytes);  // NOLINT(performance-no-int-to-ptr): OpenGL's way
}

/// Fails if OpenGL has reported an error.
void check_gl(const char* doing);

/// For after a call into other code that shares our context, whose errors are not ours.
void forget_gl_errors();

}  // namespace vdmeta
