#include "platform/io/text_reader.h"

#include <iconv.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <utility>

#include "platform/io/errors.h"

namespace nocvp {
namespace {

constexpr unsigned kChunkBytes = 1U << 16;
constexpr std::size_t kLongestLineBytes = std::size_t{16} << 20;
constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";
constexpr char kDosEndOfFile = '\x1a';

}  // namespace

// Converts text from a given encoding to UTF-8, with iconv.
class TextReader::Converter {
 public:
  explicit Converter(const char* encoding) : handle_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<std::intptr_t>(handle_) == -1) {
      throw HostError(fmt::format("this system cannot convert text from {}", encoding));
    }
  }
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() { iconv_close(handle_); }

  // Moves whole characters from `input` to `output`. Returns false at one that is not valid.
  bool convert(std::string& input, std::string& output) {
    char* from = input.data();
    std::size_t from_left = input.size();
    std::size_t to_left = 3 * input.size();
    output.resize(output.size() + to_left);
    char* to = output.data() + output.size() - to_left;
    const bool failed = iconv(handle_, &from, &from_left, &to, &to_left) == std::string::npos;
    const bool invalid = failed && errno == EILSEQ;
    output.resize(output.size() - to_left);
    input.erase(0, input.size() - from_left);
    return !invalid;
  }

 private:
  iconv_t handle_;
};

TextSource hold_text(const std::filesystem::path& path) {
  constexpr std::size_t kMostBytes = std::size_t{16} << 20;
  TextSource held(path == "-" ? "/dev/stdin" : path);
  TextReader reader(held);
  std::string text;
  for (std::string_view line; reader.next_line(line);) {
    if (text.append(line).append("\n").size() > kMostBytes) {
      throw InputError(reader.where(), "the file is over the limit of 16 MiB; shorten it");
    }
  }
  held.text = std::move(text);
  return held;
}

TextReader::TextReader(const TextSource& source)
    : name_(source.path.string()),
      file_(source.text ? nullptr : gzopen(source.path.c_str(), "rb"), gzclose),
      line_numbers_(source.line_numbers),
      text_(source.text.value_or("")) {
  if (!file_ && !source.text) {
    throw InputError(name_, "cannot open it ({}); check the path", std::strerror(errno));
  }
}

TextReader::~TextReader() = default;

std::string TextReader::where() const {
  const bool is_mapped = line_number_ - 1 < line_numbers_.size();
  return fmt::format("{}:{}", name_, is_mapped ? line_numbers_[line_number_ - 1] : line_number_);
}

bool TextReader::read_more() {
  if (!file_) {
    return false;
  }
  const std::size_t kept = undecoded_.size();
  undecoded_.resize(kept + kChunkBytes);
  const int bytes = gzread(file_.get(), undecoded_.data() + kept, kChunkBytes);
  int error = Z_OK;
  gzerror(file_.get(), &error);
  if (error == Z_ERRNO) {
    throw InputError(name_, "cannot read it ({}); name a text file", std::strerror(errno));
  }
  if (error != Z_OK) {
    throw InputError(name_, "the gzip data is cut or damaged; copy or pack the file again");
  }
  undecoded_.resize(kept + bytes);
  if (!started_) {
    started_ = true;
    detect_encoding();
  }
  if (!wide_encoding_) {
    text_ += undecoded_;
    undecoded_.clear();
  } else if (!wide_encoding_->convert(undecoded_, text_) || (bytes == 0 && !undecoded_.empty())) {
    throw InputError(name_, "its UTF-16 or UTF-32 text is cut or damaged; save it again as UTF-8");
  }
  return bytes != 0;
}

// With no byte-order mark, the zeros in the first character give a wide encoding away.
void TextReader::detect_encoding() {
  const std::string_view start = std::string_view(undecoded_).substr(0, 4);
  const auto zero = [&](std::size_t index) { return index < start.size() && start[index] == '\0'; };
  const char* encoding = nullptr;
  if (start.substr(0, 2) == "PK" && start.size() == 4 && start[2] == 3) {
    throw InputError(name_, "this is a spreadsheet or a zip archive; save it as CSV or plain text");
  }
  if (zero(2) && zero(3) && !zero(0)) {
    encoding = "UTF-32LE";
  } else if (zero(0) && zero(1)) {
    encoding = "UTF-32BE";
  } else if (start.substr(0, 2) == "\xff\xfe" || zero(1)) {
    encoding = "UTF-16LE";
  } else if (start.substr(0, 2) == "\xfe\xff" || zero(0)) {
    encoding = "UTF-16BE";
  }
  if (encoding != nullptr) {
    wide_encoding_ = std::make_unique<Converter>(encoding);
  }
}

bool TextReader::next_line(std::string_view& line) {
  std::size_t end = position_;
  unsigned all_bits = 0;
  for (bool more = true;; more = read_more()) {
    if (after_carriage_return_ && end < text_.size()) {
      after_carriage_return_ = false;
      position_ = end += text_[end] == '\n' ? 1 : 0;
    }
    for (; end < text_.size() && text_[end] != '\n' && text_[end] != '\r'; ++end) {
      all_bits |= static_cast<unsigned char>(text_[end]);
    }
    if (end < text_.size() || !more) {
      break;
    }
    text_.erase(0, position_);
    end -= std::exchange(position_, 0);
    if (end > kLongestLineBytes) {
      throw InputError(name_, "line {} is over the limit of 16 MiB; name a text file",
                       line_number_ + 1);
    }
  }
  line = std::string_view(text_).substr(position_, end - position_);
  if (end == text_.size() && !line.empty() && line.back() == kDosEndOfFile) {
    line.remove_suffix(1);
  }
  if (end == text_.size() && line.empty()) {
    return false;
  }
  after_carriage_return_ = end < text_.size() && text_[end] == '\r';
  position_ = std::min(end + 1, text_.size());
  ++line_number_;
  if (line.find('\0') != std::string_view::npos) {
    throw InputError(where(), "this is binary data; name a text file");
  }
  line = all_bits < 0x80 ? line : as_utf8(line);
  return true;
}

std::string_view TextReader::as_utf8(std::string_view line) {
  // Files that were concatenated have a byte-order mark on later lines too.
  while (line.substr(0, kByteOrderMark.size()) == kByteOrderMark) {
    line.remove_prefix(kByteOrderMark.size());
  }
  for (const char* encoding : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"}) {
    std::string input(line);
    converted_line_.clear();
    if (Converter(encoding).convert(input, converted_line_) && input.empty()) {
      break;
    }
  }
  return converted_line_;
}

}  // namespace nocvp
