#include "platform/tools/sweep/sweep_plan.h"

#include <algorithm>
#include <cmath>

#include "platform/io/errors.h"
#include "platform/io/text.h"
#include "platform/plan/load_config.h"

namespace nocvp {
namespace {

void refuse_over_limit(double runs, const std::string& where) {
  if (runs > kMaxSweepRuns) {
    throw InputError(
        where,
        "{:.0f} runs are over the limit of 1,000,000 for a sweep; give fewer values or seeds",
        runs);
  }
}

// FIRST:LAST:STEP stands for those numbers, and anything else for itself.
void add_values(const Setting& given, std::vector<Setting::Pointer>& values) {
  const std::vector<std::string> parts = split_at(given.text, ":");
  std::vector<double> numbers;
  for (const std::string& part : parts) {
    if (const std::optional<double> number = parse_real(part)) {
      numbers.push_back(*number);
    }
  }
  if (parts.size() == 1 || numbers.size() != parts.size()) {
    values.push_back(std::make_shared<const Setting>(given));
    return;
  }
  const double steps =
      numbers.size() == 3 && numbers[2] != 0 ? (numbers[1] - numbers[0]) / numbers[2] : -1;
  if (steps < 0) {
    throw InputError(
        given.where(),
        "{} is no range; write FIRST:LAST:STEP, with a step that leads from the first to the last",
        given.shown());
  }
  const double count = std::floor(steps + 1e-9) + 1;
  refuse_over_limit(count + static_cast<double>(values.size()), given.where());
  for (unsigned index = 0; index < count; ++index) {
    const double number = numbers[0] + index * numbers[2];
    Setting value = given;
    value.text =
        fmt::format("{:.13g}", std::abs(number) < 1e-9 * std::abs(numbers[2]) ? 0 : number);
    values.push_back(std::make_shared<const Setting>(std::move(value)));
  }
}

// Returns a key's value in a configuration, or null. A class is found by its name.
Json value_of(const Json& config, const std::string& key) {
  const Json* value = &config;
  std::size_t passed = 0;
  for (const std::string& part : split_at(key, ".")) {
    // The key `tiles` keeps the rest of such a name as one entry.
    if (const std::string rest = key.substr(std::exchange(passed, passed + part.size() + 1));
        value->contains(rest)) {
      return value->at(rest);
    }
    const auto found = value->is_array() ? std::find_if(value->begin(), value->end(),
                                                        [&](const Json& item) {
                                                          return item.is_object() &&
                                                                 item.value("name", "") == part;
                                                        })
                                         : value->find(part);
    if (found == value->end()) {
      return {};
    }
    value = &*found;
  }
  return *value;
}

std::string cell_text(const Json& value) {
  if (value.is_number_float()) {
    return fmt::format("{}", value.get<double>());
  }
  if (value.is_object() && value.size() == 1 && value.contains("all")) {
    return cell_text(value["all"]);
  }
  return value.is_string() ? value.get<std::string>() : json_text(value);
}

}  // namespace

Json with_paths(Json json, const std::function<std::string(const std::string&)>& change) {
  if (json.is_structured()) {
    for (const auto& part : json.items()) {
      // A program's argument is text, even if it looks like a path.
      if (part.key().substr(part.key().rfind('.') + 1) != "arguments") {
        part.value() = with_paths(std::move(part.value()), change);
      }
    }
  } else if (json.is_string() && json.get<std::string>().rfind('/', 0) == 0) {
    return change(json);
  }
  return json;
}

SweepPlan::SweepPlan(Config base, const std::vector<std::string>& vary_flags,
                     const std::vector<std::string>& case_flags)
    : base_(std::move(base)) {
  std::vector<std::string> by_flag;
  by_flag.reserve(vary_flags.size());
  for (const std::string& flag : vary_flags) {
    by_flag.push_back(lower_case(trimmed(flag.substr(0, flag.find('=')))));
  }
  const Setting nothing;
  for (const Setting::Entry& entry : (base_.sweep.vary ? *base_.sweep.vary : nothing).entries) {
    // A flag wins over the file: --vary gives other values, and --set just one.
    const std::string key = lower_case(trimmed(entry.key->text));
    if (std::count(by_flag.begin(), by_flag.end(), key) == 0 &&
        base_.where(key).rfind("--set", 0) != 0) {
      add_axis(key, *entry.value, entry.key->where());
    }
  }
  for (std::size_t index = 0; index < vary_flags.size(); ++index) {
    const std::string where = "--vary " + vary_flags[index];
    const std::size_t equals = vary_flags[index].find('=');
    if (equals == std::string::npos) {
      throw InputError(where, "there is no '='; write --vary KEY=A,B,C or KEY=FIRST:LAST:STEP");
    }
    if (base_.where(by_flag[index]).rfind("--set", 0) == 0) {
      throw InputError(where, "{} is varied, and pinned by {} too; keep one", by_flag[index],
                       base_.where(by_flag[index]));
    }
    add_axis(by_flag[index],
             *read_yaml_argument("[" + vary_flags[index].substr(equals + 1) + "]", where), where);
  }
  for (const Setting::Pointer& map :
       (base_.sweep.cases && case_flags.empty() ? *base_.sweep.cases : nothing).items) {
    add_case(*map);
  }
  for (const std::string& flag : case_flags) {
    add_case(*read_yaml_argument(flag, "--case " + flag));
  }
  double points = std::max<double>(cases_.size(), 1);
  for (const Axis& axis : axes_) {
    points *= static_cast<double>(axis.values.size());
  }
  const SweepConfig& sweep = base_.sweep;
  refuse_over_limit(
      points * (sweep.precision > 0 ? std::max(sweep.seeds, sweep.max_seeds) : sweep.seeds),
      "sweep");
  points_ = static_cast<std::size_t>(points);
  find_columns();
  if (case_flags.empty()) {
    pin_keys_of_cases();
  }
}

void SweepPlan::add_axis(const std::string& key, const Setting& values, const std::string& where) {
  if (std::any_of(axes_.begin(), axes_.end(), [&](const Axis& axis) { return axis.key == key; })) {
    throw InputError(where, "{} is varied twice; give all its values in one list", key);
  }
  if (base_.sweep.saturation && key == "traffic.rate") {
    throw InputError(
        where,
        "the search for saturation chooses the rates itself; leave this key out, or the search");
  }
  Axis& axis = axes_.emplace_back(Axis{key, {}});
  if (values.kind == Setting::Kind::kScalar || values.kind == Setting::Kind::kMap) {
    add_values(values, axis.values);
  }
  for (const Setting::Pointer& item : values.items) {
    add_values(*item, axis.values);
  }
  if (axis.values.empty()) {
    throw InputError(where, "{} has no values; give a list, or FIRST:LAST:STEP", key);
  }
}

void SweepPlan::add_case(const Setting& map) {
  if (map.kind != Setting::Kind::kMap) {
    throw InputError(map.where(),
                     "this case is {}; give a map such as {{name: deep, network.buffer_flits: 16}}",
                     map.shown());
  }
  Case added{std::to_string(cases_.size() + 1), {}};
  for (const Setting::Entry& entry : map.entries) {
    if (lower_case(trimmed(entry.key->text)) == "name") {
      added.name = entry.value->text;
    } else {
      added.keys.push_back(entry);
    }
  }
  if (std::any_of(cases_.begin(), cases_.end(),
                  [&](const Case& other) { return other.name == added.name; })) {
    throw InputError(map.where(), "two cases are named {}; rename one", in_quotes(added.name));
  }
  cases_.push_back(std::move(added));
}

void SweepPlan::find_columns() {
  const auto add = [&](const std::string& key) {
    if (std::count(columns_.begin(), columns_.end(), key) == 0) {
      columns_.push_back(key);
    }
  };
  for (const Case& each : cases_) {
    add("case");
    Config config;
    config.classes = base_.classes;
    set_keys(config, each.keys);
    for (const auto& [key, where] : config.origins) {
      if (std::any_of(axes_.begin(), axes_.end(),
                      [&, &name = key](const Axis& axis) { return axis.key == name; })) {
        throw InputError(where, "{} is set by this case and varied too; keep one", key);
      }
      add(key);
    }
  }
  for (const Axis& axis : axes_) {
    add(axis.key);
  }
  for (const std::string& key : columns_) {
    if (key.rfind("sweep", 0) == 0) {
      throw InputError(key, "a sweep cannot vary its own keys; run one for each value");
    }
  }
}

// --set wins over the file's cases too.
void SweepPlan::pin_keys_of_cases() {
  const Json given = config_as_json(base_);
  for (auto key = columns_.begin();
       key != columns_.end() - static_cast<std::ptrdiff_t>(axes_.size()); ++key) {
    if (const std::string where = base_.where(*key); where.rfind("--set", 0) == 0) {
      pinned_.push_back({read_yaml_argument(*key, where),
                         read_yaml_argument(json_text(value_of(given, *key)), where)});
    }
  }
}

std::vector<std::string> SweepPlan::axes() const { return axis_cells(columns_); }

std::vector<std::string> SweepPlan::axis_cells(const std::vector<std::string>& cells) const {
  std::vector<std::string> kept(cells.begin(), cells.begin() + (cases_.empty() ? 0 : 1));
  kept.insert(kept.end(), cells.end() - static_cast<std::ptrdiff_t>(axes_.size()), cells.end());
  return kept;
}

Config SweepPlan::config_of(std::size_t point) const {
  Config config = base_;
  config.sweep = {};
  config.file_is_empty = false;
  if (!cases_.empty()) {
    set_keys(config, case_of(point).keys);
    set_keys(config, pinned_);
  }
  std::size_t stride = points_ / std::max<std::size_t>(cases_.size(), 1);
  for (const Axis& axis : axes_) {
    stride /= axis.values.size();
    set_key(config, axis.key, *axis.values[point / stride % axis.values.size()]);
  }
  settle_traffic(config);
  return config;
}

std::vector<std::string> SweepPlan::cells_of(std::size_t point) const {
  const std::filesystem::path folder =
      std::filesystem::absolute(base_.file.empty() ? "." : base_.file).parent_path();
  const Json config = with_paths(config_as_json(config_of(point)), [&](const std::string& path) {
    return std::filesystem::path(path).lexically_proximate(folder.lexically_normal()).string();
  });
  std::vector<std::string> cells;
  for (const std::string& key : columns_) {
    cells.push_back(key == "case" ? case_of(point).name : cell_text(value_of(config, key)));
  }
  return cells;
}

}  // namespace nocvp
