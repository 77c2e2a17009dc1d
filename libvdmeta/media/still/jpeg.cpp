#include "still/jpeg.hpp"

#include <turbojpeg.h>

#include "base/error.hpp"
#include "base/owner.hpp"

namespace vdmeta {

Bytes encode_jpeg(ByteView rgb, Size size, int quality) {
  const Owner<void, tjDestroy> coder(tjInitCompress());
  unsigned char* made = nullptr;
  unsigned long length = 0;
  const int result =
      coder ? tjCompress2(coder.get(), rgb.data(), size.width, 0, size.height, TJPF_RGB, &made,
                          &length, TJSAMP_444, quality, TJFLAG_ACCURATEDCT)
            : -1;
  const Owner<unsigned char, tjFree> bytes(made);
  if (result != 0) fail("cannot encode the picture as JPEG: {}", tjGetErrorStr2(coder.get()));
  return {made, made + length};
}

}  // namespace vdmeta
