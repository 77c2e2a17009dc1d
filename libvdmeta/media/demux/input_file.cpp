#include "demux/input_file.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "demux/container_tags.hpp"
#include "still/heif.hpp"

namespace vdmeta {

int InputFile::read_pipe(void* source, uint8_t* buffer, int size) {
  constexpr size_t kMostKeptBytes = size_t{64} << 20;
  auto& [read, error, head] = *static_cast<Pipe*>(source);
  if (error) return AVERROR(EIO);
  try {
    const size_t count = read({buffer, static_cast<size_t>(size)});
    if (head && head->size() < kMostKeptBytes) append(*head, {buffer, count});
    return count == 0 ? AVERROR_EOF : static_cast<int>(count);
  } catch (const std::exception&) {
    error = std::current_exception();
    return AVERROR(EIO);
  }
}

void InputFile::rethrow_pipe_error() const {
  if (pipe_ && pipe_->error) std::rethrow_exception(pipe_->error);
}

bool is_address(const Path& path) {
  const std::string start = lower_case(path.string().substr(0, 8));
  return start.starts_with("http://") || start == "https://";
}

void set_access_options(AvOptions& options, bool is_remote) {
  options.set("protocol_whitelist",
              is_remote ? "http,https,httpproxy,tcp,tls,crypto,data" : "file,pipe,crypto,data");
  if (is_remote) {
    options.set("rw_timeout", "10000000");  // microseconds
    options.set("reconnect", "1");
    options.set("reconnect_delay_max", "4");
    options.set("tls_verify", "1");
  }
}

InputFile::InputFile(const Path& path, DemuxOptions options)
    : path_(path),
      name_(is_pipe(path) ? "standard input" : path.string()),
      options_(std::move(options)),
      is_remote_(options_.allows_network && is_address(path) && !options_.stream) {
  capture_av_log();
  if (!options_.name.empty()) name_ = options_.name;
  if (options_.stream) {
    pipe_ = Pipe{options_.stream};
  } else if (is_stream(path)) {
    pipe_ = Pipe{[file = std::make_shared<File>(File::open(path))](std::span<uint8_t> buffer) {
      return file->read_some(buffer);
    }};
  } else if (!is_remote_) {
    bytes_ = File::open(path).size();
    if (bytes_ == 0) fail("{}: the file is empty", name_);
    if (is_heif(path))
      fail(
          "{}: this is a still, and a video is needed; `vdmeta encode` makes a new HEIC or a video "
          "of it",
          name_);
  }
  reading([&] { open(options_.stream ? "" : path); });
}

void InputFile::reading(const std::function<void()>& work) const {
  try {
    within(name_, work);
  } catch (const Error&) {
    rethrow_pipe_error();
    throw;
  }
}

void InputFile::open(const Path& path) {
  constexpr int kLiveProbeFrames = 8;
  // The prefix and the options keep a name with a colon or a percent sign a plain name, and keep a
  // playlist off the network.
  const std::string url = (is_remote_ ? "" : "file:") + path.string();
  AvOptions options;
  set_access_options(options, is_remote_);
  options.set("pattern_type", "none");
  AVFormatContext* context = allocated(avformat_alloc_context());
  if (options_.is_live) context->fps_probe_size = kLiveProbeFrames;
  if (options_.is_cancelled)
    context->interrupt_callback = {
        [](void* test) { return static_cast<int>((*static_cast<std::function<bool()>*>(test))()); },
        &options_.is_cancelled};
  if (pipe_) {
    pipe_io_ = make_reading_io(&*pipe_, read_pipe);
    context->pb = pipe_io_.get();
  }
  take_av_log();
  av_check(avformat_open_input(&context, url.c_str(), nullptr, options.address()),
           is_remote_ ? "cannot open the address"
                      : "not a picture or video that can be read, or a truncated one");
  format_.reset(context);
  // FFmpeg would draw these as pictures of text.
  for (const char* text_art : {"tty", "bin", "xbin", "adf", "idf"}) {
    if (is_format(*format_, text_art)) fail("not a picture or video");
  }
}

Bytes InputFile::read_again(int64_t offset, size_t count) {
  if (pipe_) return reader_of(*pipe_->head)(offset, count);
  AVIOContext* const io = format_->pb;
  const int64_t size =
      io == nullptr || (io->seekable & AVIO_SEEKABLE_NORMAL) == 0 ? 0 : avio_size(io);
  if (offset >= size) return {};
  const int64_t position = avio_tell(io);
  Bytes bytes(std::min<size_t>(count, size - offset));
  const bool has_moved = avio_seek(io, offset, SEEK_SET) >= 0;
  bytes.resize(has_moved ? std::max(0, avio_read(io, bytes.data(), static_cast<int>(bytes.size())))
                         : 0);
  avio_seek(io, position, SEEK_SET);
  return bytes;
}

void InputFile::forget_header() {
  if (pipe_) pipe_->head.reset();
}

}  // namespace vdmeta
