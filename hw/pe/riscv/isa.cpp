#include "hw/pe/riscv/isa.h"

#include <algorithm>
#include <array>
#include <cctype>

namespace nocvp::riscv {
namespace {

constexpr std::array<std::string_view, 10> kExtensionNames{"I", "M",   "A",   "F",   "D",
                                                           "C", "Zba", "Zbb", "Zbs", "Zicond"};

template <class... Extensions>
constexpr unsigned bits_of(Extensions... extensions) {
  return (0U | ... | Isa::bit_of(extensions));
}

// A name within an ISA string. It adds some extensions, or stands for a part of others.
struct Spelling {
  std::string_view name;
  unsigned adds = 0;
  unsigned needs = 0;
};

using Ext = Extension;
constexpr std::array<Spelling, 25> kSpellings{{
    {"i"},
    {"g", bits_of(Ext::kM, Ext::kA, Ext::kF, Ext::kD)},
    {"m", bits_of(Ext::kM)},
    {"a", bits_of(Ext::kA)},
    {"f", bits_of(Ext::kF)},
    {"d", bits_of(Ext::kF, Ext::kD)},
    {"c", bits_of(Ext::kC)},
    {"b", bits_of(Ext::kZba, Ext::kZbb, Ext::kZbs)},
    {"zba", bits_of(Ext::kZba)},
    {"zbb", bits_of(Ext::kZbb)},
    {"zbs", bits_of(Ext::kZbs)},
    {"zicond", bits_of(Ext::kZicond)},
    {"zicsr"},
    {"zifencei"},
    {"zicntr"},
    {"zihpm"},
    {"zicbom"},
    {"zihintpause"},
    {"zihintntl"},
    {"zmmul", 0, bits_of(Ext::kM)},
    {"zaamo", 0, bits_of(Ext::kA)},
    {"zalrsc", 0, bits_of(Ext::kA)},
    {"zca", 0, bits_of(Ext::kC)},
    {"zcf", 0, bits_of(Ext::kC, Ext::kF)},
    {"zcd", 0, bits_of(Ext::kC, Ext::kD)},
}};

constexpr std::string_view kDigits = "0123456789";

// Returns a long name without a version such as "2" or "2p1" at its end.
std::string_view without_version(std::string_view name) {
  std::string_view rest = name.substr(0, name.find_last_not_of(kDigits) + 1);
  if (rest.size() < name.size() && rest.size() > 1 && rest.back() == 'p' &&
      kDigits.find(rest[rest.size() - 2]) != std::string_view::npos) {
    rest = rest.substr(0, rest.find_last_not_of(kDigits, rest.size() - 2) + 1);
  }
  return rest;
}

// A name that begins with z, s or x lasts up to an underscore. Any other is one letter.
std::vector<std::string_view> names_within(std::string_view text) {
  std::vector<std::string_view> names;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool follows_digit = at != 0 && kDigits.find(text[at - 1]) != std::string_view::npos;
    if (text[at] == 'z' || text[at] == 's' || text[at] == 'x') {
      const std::size_t end = std::min(text.find('_', at), text.size());
      names.push_back(without_version(text.substr(at, end - at)));
      at = end;
    } else if (text[at] >= 'a' && !(text[at] == 'p' && follows_digit)) {
      names.push_back(text.substr(at, 1));
    }
  }
  return names;
}

}  // namespace

std::string_view name_of(Extension extension) {
  return kExtensionNames.at(static_cast<unsigned>(extension));
}

std::string Isa::name() const {
  std::string text = is_64() ? "rv64" : "rv32";
  for (std::size_t index = 0; index < kExtensionNames.size(); ++index) {
    if (const std::string_view name = kExtensionNames[index]; has(static_cast<Extension>(index))) {
      text += name.size() > 1 ? "_" : "";
      text += static_cast<char>(std::tolower(name.front()));
      text += name.substr(1);
    }
  }
  return text;
}

std::optional<ParsedIsa> parse_isa(std::string_view text, unsigned at_least) {
  const std::string_view prefix = text.substr(0, 4);
  if ((prefix != "rv32" && prefix != "rv64") || text.find_first_of("ige", 4) != 4 ||
      text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string_view::npos) {
    return std::nullopt;
  }
  ParsedIsa parsed{{prefix == "rv64" ? 64U : 32U, at_least | bits_of(Ext::kBase)}, {}};
  const std::vector<std::string_view> names = names_within(text.substr(4));
  const auto spelling_of = [](std::string_view name) {
    return std::find_if(kSpellings.begin(), kSpellings.end(),
                        [&](const Spelling& each) { return each.name == name; });
  };
  for (const std::string_view name : names) {
    const auto* const spelling = spelling_of(name);
    parsed.isa.extensions |= spelling == kSpellings.end() ? 0 : spelling->adds;
  }
  for (const std::string_view name : names) {
    const auto* const spelling = spelling_of(name);
    if (spelling == kSpellings.end() || (spelling->needs & ~parsed.isa.extensions) != 0) {
      parsed.unsupported.emplace_back(name);
    }
  }
  return parsed;
}

}  // namespace nocvp::riscv
