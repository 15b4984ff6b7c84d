#include "platform/plan/keys/host_values.h"

#include "platform/io/text.h"

namespace nocvp {
namespace {

[[noreturn]] void refuse_argument(const Setting& item, std::size_t place) {
  BadValue bad(item, "give each argument as a word, in quotes if YAML would misread it");
  bad.problem = fmt::format("has an item, number {}, that {}", place, bad.problem);
  throw BadValue(bad);
}

}  // namespace

Value argument_list(std::vector<std::string>& field) {
  const auto read = [&field](const Setting& setting) {
    if (setting.kind == Setting::Kind::kMap) {
      throw BadValue(setting, "give a list such as [in.txt, 3]");
    }
    if (setting.kind == Setting::Kind::kScalar &&
        setting.text.find_first_of("\"'") != std::string::npos) {
      throw BadValue(setting,
                     "quotes within the text join no words, since no argument can have a space; "
                     "leave them out, or give a list if the program is to get them");
    }
    field = words_of(setting.kind == Setting::Kind::kScalar ? setting.text : "");
    for (const Setting::Pointer& item : setting.items) {
      if (item->kind != Setting::Kind::kScalar) {
        refuse_argument(*item, field.size() + 1);
      }
      field.push_back(item->text);
    }
  };
  return {"list", "such as [in.txt, 3]", read, [&field] { return Json(field); },
          Json::object({{"type", Json::array({"array", "string", "number", "null"})}})};
}

Value console_source(std::filesystem::path& field) {
  Value value = values::path_or_null(field);
  value.range = "a file, -, null";
  value.read = [&field, read_file = value.read](const Setting& setting) {
    // YAML takes a dash without quotes for a list of one empty item.
    if (setting.text == kStandardInput ||
        (setting.items.size() == 1 && setting.items.front()->kind == Setting::Kind::kNull)) {
      field = kStandardInput;
    } else {
      read_file(setting);
    }
  };
  return value;
}

Value folder_or_null(std::filesystem::path& field) {
  Value value = values::path_or_null(field);
  value.range = "a folder, null";
  value.read = [read_path = value.read](const Setting& setting) {
    if (setting.text.empty() && setting.kind != Setting::Kind::kNull) {
      throw BadValue(setting, "give the path of one folder");
    }
    read_path(setting);
  };
  return value;
}

}  // namespace nocvp
