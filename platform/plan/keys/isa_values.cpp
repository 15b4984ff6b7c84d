#include "platform/plan/keys/isa_values.h"

#include "hw/pe/core.h"
#include "hw/pe/riscv/isa.h"
#include "platform/config/node_values.h"
#include "platform/io/text.h"

namespace nocvp::values {
namespace {

std::string core_choices() {
  return fmt::format("{}, or an ISA string such as rv64gc_zba_zbb",
                     fmt::join(CoreRegistry::names(), ", "));
}

std::string read_isa(const Setting& setting) {
  const std::vector<std::string> names = CoreRegistry::names();
  const std::string text = lower_case(trimmed(setting.text));
  if (std::any_of(names.begin(), names.end(),
                  [&](const std::string& name) { return lower_case(name) == text; })) {
    return names[read_choice(setting, names)];
  }
  const std::optional<riscv::ParsedIsa> parsed = riscv::parse_isa(text);
  if (!parsed) {
    throw BadValue(setting, "give one of " + core_choices());
  }
  if (!parsed->unsupported.empty()) {
    throw BadValue(setting,
                   fmt::format("nocvp does not model '{}'; give {} or a part of it",
                               fmt::join(parsed->unsupported, "' or '"),
                               riscv::Isa{parsed->isa.xlen, riscv::Isa::kEveryExtension}.name()));
  }
  return parsed->isa.name();
}

}  // namespace

Value isa(std::string& field) {
  return {"choice", core_choices(), [&field](const Setting& setting) { field = read_isa(setting); },
          [&field] { return Json(field); },
          Json::object(
              {{"anyOf", Json::array({Json::object({{"enum", CoreRegistry::names()}}),
                                      Json::object({{"type", "string"},
                                                    {"pattern", "^[rR][vV](32|64)[iIgG]"}})})}})};
}

Value node_isas(std::vector<ForNodes<std::string>>& field) {
  constexpr const char* kExample = "{4-7: mips1}";
  return {"map", fmt::format("such as {}", kExample),
          [&field](const Setting& setting) {
            field = read_for_nodes<std::string>(setting, kExample, read_isa);
          },
          [&field] { return write_for_nodes(field); }};
}

}  // namespace nocvp::values
