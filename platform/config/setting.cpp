#include "platform/config/setting.h"

#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "platform/io/errors.h"
#include "platform/io/host_memory.h"
#include "platform/io/text.h"
#include "platform/io/text_reader.h"

namespace nocvp {
namespace {

constexpr std::size_t kMaxYamlBytes = std::size_t{16} << 20;
constexpr std::size_t kMaxYamlDepth = 32;

// Builds Settings from the parser's events. An alias shares its anchor's Setting, and counts in
// full against the limits.
class SettingBuilder final : public YAML::EventHandler {
 public:
  explicit SettingBuilder(Setting::Source source)
      : source_(std::make_shared<Setting::Source>(std::move(source))) {}

  Setting::Pointer read(const std::string& text) {
    std::istringstream stream(text);
    try {
      YAML::Parser parser(stream);
      while (parser.HandleNextDocument(*this)) {
      }
    } catch (const YAML::Exception& error) {
      throw InputError(
          make(Setting::Kind::kNull, error.mark)->where(),
          "this is not valid YAML ({}); check the indentation, quotes and brackets, and "
          "write 'key: value'",
          error.msg);
    }
    return root_ ? root_ : make(Setting::Kind::kNull, {});
  }

  void OnDocumentStart(const YAML::Mark& mark) override {
    // yaml-cpp reports empty documents for ever at a stray comma.
    if (mark.pos == document_position_) {
      throw YAML::ParserException(mark, "unexpected character");
    }
    document_position_ = mark.pos;
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add({make(Setting::Kind::kNull, mark), anchor});
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) {
      throw YAML::ParserException(mark, "an alias within its own anchor");
    }
    add(found->second);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    Built scalar{make(Setting::Kind::kScalar, mark), anchor, value.size() + 1};
    scalar.setting->text = value;
    add(scalar);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open({make(Setting::Kind::kList, mark), anchor});
  }
  void OnSequenceEnd() override { close(); }

  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open({make(Setting::Kind::kMap, mark), anchor});
  }
  void OnMapEnd() override { close(); }

 private:
  struct Built {
    std::shared_ptr<Setting> setting;
    YAML::anchor_t anchor = YAML::NullAnchor;
    std::size_t bytes = 1;
    std::size_t depth = 0;
  };

  [[nodiscard]] std::shared_ptr<Setting> make(Setting::Kind kind, const YAML::Mark& mark) const {
    auto setting = std::make_shared<Setting>();
    setting->kind = kind;
    setting->source = source_;
    setting->line = std::max(mark.line, 0) + 1;
    return setting;
  }

  void check_depth(const Built& built) const {
    if (open_.size() + built.depth > kMaxYamlDepth) {
      throw InputError(built.setting->where(),
                       "this is nested over the limit of 32 deep; flatten it");
    }
  }

  void open(Built collection) {
    collection.depth = 1;
    check_depth(collection);
    open_.push_back(std::move(collection));
  }

  void close() {
    const Built collection = std::move(open_.back());
    open_.pop_back();
    add(collection);
  }

  void add(const Built& built) {
    check_depth(built);
    if (built.anchor != YAML::NullAnchor) {
      anchors_[built.anchor] = built;
    }
    if (open_.empty()) {
      add_document(built.setting);
      return;
    }
    Built& parent = open_.back();
    parent.bytes += built.bytes;
    parent.depth = std::max(parent.depth, built.depth + 1);
    if (parent.bytes > kMaxYamlBytes) {
      throw InputError(parent.setting->where(),
                       "with its aliases expanded this is over the limit of 16 MiB; shorten it");
    }
    std::vector<Setting::Entry>& entries = parent.setting->entries;
    if (parent.setting->kind == Setting::Kind::kList) {
      parent.setting->items.push_back(built.setting);
    } else if (entries.empty() || entries.back().value) {
      entries.push_back({built.setting, nullptr});
    } else {
      entries.back().value = built.setting;
    }
  }

  void add_document(const Setting::Pointer& document) {
    if (document->kind == Setting::Kind::kNull) {
      return;
    }
    if (root_) {
      throw InputError(
          document->where(),
          "a second YAML document begins here; check the indentation, or remove '---'");
    }
    root_ = document;
  }

  std::shared_ptr<const Setting::Source> source_;
  std::vector<Built> open_;
  std::map<YAML::anchor_t, Built> anchors_;
  Setting::Pointer root_;
  int document_position_ = -1;
};

void check_room_for_values(const std::string& text, const std::string& file) {
  // the memory that one YAML value takes, the parser's records included
  constexpr std::uint64_t kBytesOfAValue = 512;
  const std::uint64_t values = std::count_if(text.begin(), text.end(), [](char letter) {
    return letter == ',' || letter == ':' || letter == '-' || letter == '[' || letter == '{';
  });
  if (values * kBytesOfAValue > host_memory_bytes()) {
    throw InputError(
        file, "its {} values or so are over the limit of this machine's memory, {} MiB; shorten it",
        values, host_memory_bytes() >> 20);
  }
}

// YAML takes a lone dash for the start of a list, but after this key it means standard input.
void quote_standard_input(std::string& text, std::size_t line_start) {
  constexpr std::string_view kKey = "console_input: ";
  for (auto at = text.find(kKey, line_start); at != std::string::npos; at = text.find(kKey, at)) {
    at = std::min(text.find_first_not_of(' ', at + kKey.size()), text.size());
    const std::size_t next = text.find_first_not_of(' ', at + 1);
    if (text[at] == '-' && (next == std::string::npos ||
                            std::string_view("\n#,}").find(text[next]) != std::string::npos)) {
      text.replace(at, 1, "'-'");
    }
  }
}

}  // namespace

std::string Setting::where() const {
  return source->has_lines ? fmt::format("{}:{}", source->name, line) : source->name;
}

std::string Setting::shown() const {
  switch (kind) {
    case Kind::kScalar: return in_quotes(text);
    case Kind::kList: return "a list";
    case Kind::kMap: return "a map";
    case Kind::kNull: break;
  }
  return "empty";
}

Setting::Pointer read_yaml_file(const TextSource& file) {
  TextReader reader(file);
  std::string text;
  for (std::string_view line; reader.next_line(line);) {
    // YAML forbids tabs in the indentation, but editors put them there, and text from web pages has
    // no-break spaces. Both become plain spaces.
    const std::string_view content = trimmed(line);
    const std::size_t start = text.size();
    for (const char blank : line.substr(0, content.empty() ? 0 : content.data() - line.data())) {
      const std::size_t to_tab_stop = 8 - (text.size() - start) % 8;
      const std::size_t width = blank == '\t' ? to_tab_stop : 1;
      text.append(blank == '\xc2' ? 0 : width, ' ');
    }
    text.append(content).append("\n");
    for (auto at = text.find(":\u00a0", start); at != std::string::npos;
         at = text.find(":\u00a0", at)) {
      text.replace(at + 1, 2, " ");
    }
    quote_standard_input(text, start);
    if (text.size() > kMaxYamlBytes) {
      throw InputError(reader.where(), "the file is over the limit of 16 MiB; shorten it");
    }
  }
  check_room_for_values(text, reader.name());
  return SettingBuilder({reader.name(), file.path.parent_path(), true}).read(text);
}

Setting::Pointer read_yaml_argument(const std::string& text, const std::string& flag) {
  std::string quoted = text;
  quote_standard_input(quoted, 0);
  return SettingBuilder({flag, {}, false}).read(quoted);
}

}  // namespace nocvp
