#include "platform/io/output_file.h"

#include <cerrno>
#include <cstring>

#include "platform/io/errors.h"
#include "platform/io/standard_descriptors.h"

namespace nocvp {
namespace {

bool is_output_discarded = false;

std::FILE* open_to_write(const std::filesystem::path& path, OutputFile::Mode mode) {
  reserve_standard_descriptors();
  return std::fopen(is_output_discarded ? "/dev/null" : path.c_str(),
                    mode == OutputFile::Mode::kAppend ? "ab" : "wb");
}

}  // namespace

OutputFile::OutputFile(std::filesystem::path path, Mode mode, std::function<void()> on_closed)
    : path_(std::move(path)),
      file_(open_to_write(path_, mode), std::fclose),
      on_closed_(std::move(on_closed)) {
  if (!file_) {
    fail();
  }
}

void OutputFile::discard_all() { is_output_discarded = true; }

bool OutputFile::discards_all() { return is_output_discarded; }

void OutputFile::append_beyond(std::string_view text) {
  while (!text.empty()) {
    make_room();
    const std::string_view part = text.substr(0, room());
    end_ = std::copy(part.begin(), part.end(), end_);
    text.remove_prefix(part.size());
  }
}

void OutputFile::make_room() {
  constexpr std::size_t kLeastBytes = 256;
  flush();
  buffer_.resize(std::clamp(2 * buffer_.size(), kLeastBytes, kFlushBytes));
  end_ = buffer_.data();
  limit_ = end_ + buffer_.size();
}

void OutputFile::flush() {
  const std::size_t bytes = end_ - buffer_.data();
  end_ = buffer_.data();
  if (bytes != 0 && std::fwrite(end_, 1, bytes, file_.get()) != bytes) {
    fail();
  }
}

void OutputFile::close() {
  flush();
  if (std::fclose(file_.release()) != 0) {
    fail();
  }
  if (on_closed_) {
    on_closed_();
  }
}

void OutputFile::fail() const {
  throw HostError(fmt::format("{}: cannot write it ({}); make room, or choose another --out",
                              path_.string(), std::strerror(errno)));
}

}  // namespace nocvp
