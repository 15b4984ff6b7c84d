#include "platform/io/output_file.h"

#include <cerrno>
#include <cstring>

#include "platform/io/errors.h"

namespace nocvp {

OutputFile::OutputFile(std::filesystem::path path, Mode mode)
    : path_(std::move(path)),
      file_(std::fopen(path_.c_str(), mode == Mode::kAppend ? "ab" : "wb"), std::fclose) {
  if (!file_) {
    fail();
  }
}

void OutputFile::flush() {
  if (std::fwrite(buffer_.data(), 1, buffer_.size(), file_.get()) != buffer_.size()) {
    fail();
  }
  buffer_.clear();
}

void OutputFile::close() {
  flush();
  if (std::fclose(file_.release()) != 0) {
    fail();
  }
}

void OutputFile::fail() const {
  throw HostError(fmt::format("{}: cannot write it ({}); make room, or choose another --out",
                              path_.string(), std::strerror(errno)));
}

}  // namespace nocvp
