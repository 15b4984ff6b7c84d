// This file holds the semihosting calls that take a handle or a file's name.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "hw/host/semihosting.h"

namespace nocvp {
namespace {

constexpr std::size_t kMostOpenFiles = 64;
constexpr std::size_t kLongestFileName = 4095;
constexpr std::size_t kTransferBytes = 4096;
// A call's result must not look negative.
constexpr std::uint64_t kLargestResult = 0x7fff'ffff;

// The file ":semihosting-features" holds a magic number, and then the bits for an exit with a code
// and for a separate standard error.
class FeaturesFile final : public HostFile {
 public:
  std::int64_t read(std::uint64_t position, char* data, std::size_t bytes) override {
    return position < kContent.size() ? kContent.copy(data, bytes, position) : 0;
  }
  std::int64_t write(std::uint64_t /*position*/, std::string_view /*data*/) override {
    return -EBADF;
  }
  [[nodiscard]] std::int64_t length() const override { return kContent.size(); }

 private:
  static constexpr std::string_view kContent = "SHFB\x03";
};

// The modes from 0 to 11 are r, w and a of fopen(), each alone, with b, with + and with both.
FileMode file_mode_of(std::uint64_t number) {
  const bool has_plus = (number & 2) != 0;
  const bool creates = number >= 4;
  return {!creates || has_plus, creates || has_plus, creates, number / 4 == 1, number / 4 == 2};
}

}  // namespace

// A name ends in a zero, so its length, which each call also gives, is not needed.
std::optional<std::string> Semihosting::name_in(unsigned index) {
  std::string name;
  for (std::uint32_t address = pointer(index); name.size() <= kLongestFileName; ++address) {
    const std::optional<char> letter = caller_->load(address);
    if (!letter) {
      fail(EFAULT);
      return std::nullopt;
    }
    if (*letter == '\0') {
      return name;
    }
    name += *letter;
  }
  fail(ENAMETOOLONG);
  return std::nullopt;
}

Semihosting::OpenFile* Semihosting::given_file() {
  const std::uint64_t index = field(0) - kLastConsoleHandle - 1;
  if (index >= files_.size() || !files_[index].file) {
    fail(EBADF);
    return nullptr;
  }
  return &files_[index];
}

std::uint32_t Semihosting::open() {
  constexpr std::uint64_t kLastMode = 11;
  const std::optional<std::string> name = name_in(0);
  if (!name) {
    return kFailed;
  }
  if (field(1) > kLastMode) {
    return fail(EINVAL);
  }
  if (*name == ":tt") {
    return kLastConsoleHandle;
  }
  const std::size_t index =
      std::find_if(files_.begin(), files_.end(), [](const OpenFile& each) { return !each.file; }) -
      files_.begin();
  if (index == kMostOpenFiles) {
    return refuse(fmt::format("could not open a file, since it has {} open; close some first",
                              kMostOpenFiles),
                  EMFILE);
  }
  const FileMode mode = file_mode_of(field(1));
  HostSystem::Opened opened{nullptr, ENOENT};
  if (*name == ":semihosting-features") {
    opened = {mode.writes ? nullptr : std::make_shared<FeaturesFile>(), EACCES};
  } else if (host_ != nullptr) {
    opened = host_->open(*name, mode);
  }
  if (!opened.file) {
    return fail(opened.error);
  }
  files_.resize(std::max(files_.size(), index + 1));
  files_[index] = {opened.file, mode};
  return kLastConsoleHandle + 1 + index;
}

std::uint32_t Semihosting::close() {
  if (field(0) <= kLastConsoleHandle) {
    return 0;
  }
  OpenFile* const open_file = given_file();
  if (open_file == nullptr) {
    return kFailed;
  }
  *open_file = {};
  return 0;
}

std::uint32_t Semihosting::read() {
  std::uint32_t address = pointer(1);
  std::uint32_t left = field(2);
  if (field(0) <= kLastConsoleHandle) {
    return read_console(address, left);
  }
  OpenFile* const open_file = given_file();
  if (open_file == nullptr || !open_file->mode.reads) {
    fail(EBADF);
    return left;
  }
  std::array<char, kTransferBytes> data{};
  while (left != 0) {
    const std::int64_t bytes = open_file->file->read(open_file->position, data.data(),
                                                     std::min<std::size_t>(left, data.size()));
    if (bytes <= 0) {
      if (bytes < 0) {
        fail(static_cast<int>(-bytes));
      }
      break;
    }
    const std::size_t stored = store_text(address, {data.data(), static_cast<std::size_t>(bytes)});
    open_file->position += stored;
    address += stored;
    left -= stored;
    if (stored != static_cast<std::size_t>(bytes)) {
      fail(EFAULT);
      break;
    }
  }
  return left;
}

// A read gives one line at most, as a terminal's does, whatever the input comes from.
std::uint32_t Semihosting::read_console(std::uint32_t address, std::uint32_t bytes) {
  if (host_ == nullptr) {
    return bytes;
  }
  host_->note_listener();
  for (char last = 0;
       bytes != 0 && last != '\n' && (!host_->waiting().empty() || host_->wait_for_more());
       --bytes) {
    last = host_->waiting().front();
    if (!caller_->store(address++, last)) {
      fail(EFAULT);
      break;
    }
    host_->take(1);
  }
  return bytes;
}

std::uint32_t Semihosting::write() {
  std::uint32_t address = pointer(1);
  std::uint32_t left = field(2);
  const bool is_console = field(0) <= kLastConsoleHandle;
  OpenFile* const open_file = is_console ? nullptr : given_file();
  if (!is_console && (open_file == nullptr || !open_file->mode.writes)) {
    fail(EBADF);
    return left;
  }
  if (open_file != nullptr && open_file->mode.appends) {
    open_file->position = std::max<std::int64_t>(open_file->file->length(), 0);
  }
  while (left != 0) {
    const std::string data = load_text(address, std::min<std::size_t>(left, kTransferBytes));
    auto bytes = static_cast<std::int64_t>(data.size());
    if (open_file == nullptr) {
      std::for_each(data.begin(), data.end(), [&](char each) { caller_->print(each); });
    } else {
      bytes = open_file->file->write(open_file->position, data);
      open_file->position += std::max<std::int64_t>(bytes, 0);
    }
    if (bytes <= 0) {
      fail(bytes == 0 ? EFAULT : static_cast<int>(-bytes));
      break;
    }
    address += bytes;
    left -= bytes;
  }
  return left;
}

std::uint32_t Semihosting::is_terminal() {
  if (field(0) <= kLastConsoleHandle) {
    return 1;
  }
  return given_file() == nullptr ? kFailed : 0;
}

std::uint32_t Semihosting::seek() {
  OpenFile* const open_file = given_file();
  if (open_file == nullptr) {
    return fail(field(0) <= kLastConsoleHandle ? ESPIPE : EBADF);
  }
  if (field(1) > kLargestResult) {
    return fail(EINVAL);
  }
  open_file->position = field(1);
  return 0;
}

std::uint32_t Semihosting::length() {
  const OpenFile* const open_file = given_file();
  if (open_file == nullptr) {
    return fail(field(0) <= kLastConsoleHandle ? ESPIPE : EBADF);
  }
  const std::int64_t bytes = open_file->file->length();
  if (bytes < 0) {
    return fail(static_cast<int>(-bytes));
  }
  return static_cast<std::uint64_t>(bytes) > kLargestResult ? fail(EFBIG) : bytes;
}

std::uint32_t Semihosting::remove() {
  const std::optional<std::string> name = name_in(0);
  if (!name) {
    return kFailed;
  }
  const int error = host_ == nullptr ? ENOENT : host_->remove(*name);
  return error == 0 ? 0 : fail(error);
}

std::uint32_t Semihosting::rename() {
  const std::optional<std::string> from = name_in(0);
  const std::optional<std::string> to = name_in(2);
  if (!from || !to) {
    return kFailed;
  }
  const int error = host_ == nullptr ? ENOENT : host_->rename(*from, *to);
  return error == 0 ? 0 : fail(error);
}

std::uint32_t Semihosting::give_temporary_name() {
  constexpr std::uint64_t kLastNumber = 255;
  if (host_ == nullptr || field(1) > kLastNumber) {
    return fail(EINVAL);
  }
  const std::string name = host_->temporary_name(field(1)) + '\0';
  if (name.size() > field(2)) {
    return fail(ENAMETOOLONG);
  }
  return store_text(pointer(0), name) == name.size() ? 0 : fail(EFAULT);
}

}  // namespace nocvp
