#include "platform/plan/import/foreign_settings.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>

#include "platform/io/errors.h"
#include "platform/io/text.h"

namespace nocvp {

void ForeignSettings::add(const std::string& name, const std::string& text,
                          const std::string& where) {
  const auto [first, is_new] =
      settings_.emplace(lower_case(name), Given{name, std::string(trimmed(text)), where});
  if (!is_new) {
    throw InputError(where, "{} is given twice, first at {}; keep one", name, first->second.where);
  }
}

void ForeignSettings::add_all(const Setting& map, const Names& but) {
  for (const Setting::Entry& entry : map.entries) {
    const std::string name(trimmed(entry.key->text));
    std::string text = entry.value->text;
    for (const Setting::Pointer& item : entry.value->items) {
      text += (text.empty() ? "" : ",") + item->text;
    }
    add(name, text, entry.key->where());
    settings_[lower_case(name)].is_touched =
        std::count(but.begin(), but.end(), lower_case(name)) != 0;
  }
}

void ForeignSettings::inherit(const ForeignSettings& earlier) {
  settings_.insert(earlier.settings_.begin(), earlier.settings_.end());
}

bool ForeignSettings::has(const std::string& name) const {
  return settings_.count(lower_case(name)) != 0;
}

std::string ForeignSettings::where(const std::string& name) const {
  return has(name) ? settings_.at(lower_case(name)).where : file_.string();
}

std::string ForeignSettings::text(const std::string& name, const std::string& absent) {
  const auto given = settings_.find(lower_case(name));
  if (given == settings_.end()) {
    return absent;
  }
  given->second.is_touched = true;
  return given->second.text;
}

std::string ForeignSettings::word(const std::string& name, const std::string& absent) {
  return lower_case(text(name, absent));
}

std::uint64_t ForeignSettings::whole(const std::string& name, std::uint64_t absent,
                                     std::uint64_t least, std::uint64_t most) {
  const std::string given = text(name, std::to_string(absent));
  const std::optional<std::uint64_t> number = parse_whole(given);
  if (!number || *number < least || *number > most) {
    refuse(name,
           fmt::format("give a whole number from {} to {}{}", least, most, number_advice(given)));
  }
  return *number;
}

double ForeignSettings::real(const std::string& name, double absent, double most) {
  const std::optional<double> number = has(name) ? parse_real(text(name, "")) : absent;
  if (!number || *number < 0 || *number > most) {
    refuse(name, fmt::format("give one number from 0 to {}", most));
  }
  return *number;
}

bool ForeignSettings::flag(const std::string& name, bool absent) {
  const std::optional<bool> value = has(name) ? parse_flag(text(name, "")) : absent;
  if (!value) {
    refuse(name, "give true or false");
  }
  return *value;
}

std::string ForeignSettings::path(const std::string& name) {
  const std::string given = text(name, "");
  const std::string with_slashes = boost::replace_all_copy(given, "\\", "/");
  for (const std::filesystem::path& tried :
       {file_.parent_path() / given, file_.parent_path() / with_slashes,
        std::filesystem::path(given)}) {
    if (std::error_code error; std::filesystem::is_regular_file(tried, error)) {
      return std::filesystem::absolute(tried);
    }
  }
  refuse(name, "name a file that lies beside this one, or in the current folder");
}

std::string ForeignSettings::translate(const std::string& name, const std::string& absent,
                                       const std::map<std::string, std::string>& words) {
  Names known;
  for (const auto& [theirs, ours] : words) {
    if (lower_case(theirs) == word(name, absent)) {
      return ours;
    }
    known.push_back(theirs);
  }
  refuse(name, fmt::format("{}give one of {}", has(name) ? "nocvp lacks that here, so " : "",
                           fmt::join(known, ", ")));
}

void ForeignSettings::require(const std::string& name, const std::string& value,
                              const std::string& lacking) {
  const std::string given = word(name, value);
  const bool is_same = given == lower_case(value) ||
                       (parse_real(value) && parse_real(given) == parse_real(value)) ||
                       (parse_flag(value) && parse_flag(given) == parse_flag(value));
  if (!is_same) {
    refuse(name, fmt::format("nocvp has no {}, so leave it out or set it to {}", lacking, value));
  }
}

void ForeignSettings::refuse(const std::string& name, const std::string& cause_and_remedy) const {
  throw InputError(where(name), "{} is {}; {}", name,
                   has(name) ? in_quotes(settings_.at(lower_case(name)).text) : "not given",
                   cause_and_remedy);
}

void ForeignSettings::pass_over(const Names& names, const std::string& reason,
                                Conversion& conversion) {
  Names given;
  for (const std::string& name : names) {
    const auto found = settings_.find(lower_case(name));
    if (found != settings_.end() && !std::exchange(found->second.is_touched, true)) {
      given.push_back(found->second.name);
    }
  }
  if (!given.empty()) {
    conversion.note(where(given[0]),
                    fmt::format("not carried over, since {}: {}", reason, fmt::join(given, ", ")));
  }
}

ForeignSettings::Names ForeignSettings::untouched() const {
  Names names;
  for (const auto& entry : settings_) {
    names.insert(names.end(), entry.second.is_touched ? 0 : 1, entry.second.name);
  }
  return names;
}

double foreign_share(const std::string& text, const std::string& where) {
  const std::optional<double> number = parse_real(text);
  if (!number || *number < 0 || *number > 1) {
    throw InputError(where, "{} is no rate; give a number from 0 to 1", in_quotes(text));
  }
  return *number;
}

}  // namespace nocvp
