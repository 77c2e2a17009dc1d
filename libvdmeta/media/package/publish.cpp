#include "package/publish.hpp"

#include "manifest/manifest_writer.hpp"

namespace vdmeta {

void encode_stretch(const PackageJob& job, const Path& folder) {
  const Path unfinished = folder.string() + ".part";
  std::filesystem::remove_all(unfinished);
  make_folders(unfinished);
  encode_rungs(job, unfinished);
  std::filesystem::remove_all(folder);
  std::filesystem::rename(unfinished, folder);
}

bool has_package_parts(const Path& folder) {
  return std::filesystem::exists(folder / kRenditionsFolder) ||
         std::filesystem::exists(folder / kDashName);
}

void publish_package(const Path& finished, const Path& folder) {
  sync_file_system(finished / kHlsName);
  std::filesystem::remove(folder / kHlsName);
  for (const char* name : {kRenditionsFolder, kDashName, kHlsName}) {
    std::filesystem::remove_all(folder / name);
    std::filesystem::rename(finished / name, folder / name);
  }
}

}  // namespace vdmeta
