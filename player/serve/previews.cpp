#include "serve/previews.hpp"

#include "base/error.hpp"
#include "base/report.hpp"
#include "preview/thumbnail.hpp"
#include "streaming/package_input.hpp"

namespace vdmeta {

std::string Previews::read_title(const Path& film, const std::optional<Path>& /*sidecar*/) {
  if (manifest_path(film, {})) return "";
  const Demuxer demuxer(film, {});
  const AVDictionaryEntry* title = av_dict_get(demuxer.format().metadata, "title", nullptr, 0);
  return title == nullptr ? "" : title->value;
}

std::string Previews::draw(const Path& film, const std::optional<Path>& sidecar) {
  return std::string(as_text(film_thumbnail(film, sidecar)));
}

std::string Previews::Cache::get(const Path& film, const std::optional<Path>& sidecar) {
  std::error_code ignored;
  const auto changed = std::filesystem::last_write_time(film, ignored);
  const std::scoped_lock lock(mutex_);
  if (const auto found = known_.find(film); found != known_.end() && found->second.first == changed)
    return found->second.second;
  std::string made;
  try {
    const Silence silence;
    made = make_(film, sidecar);
  } catch (const Error&) {
    made.clear();  // The page says what is wrong when the film is opened.
  }
  known_[film] = {changed, made};
  return made;
}

}  // namespace vdmeta
