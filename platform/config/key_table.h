#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "hw/component/components_in_use.h"
#include "hw/component/key_declarer.h"
#include "platform/config/config.h"
#include "platform/config/values.h"

namespace nocvp {

// A component that reads a key.
struct KeyReader {
  ComponentId component;
  std::string chosen_by;  // for a message: the key that chooses the component, or "the routing"
};

struct Key {
  std::string name;
  Value value;
  std::string unit;
  std::string help;
  bool is_of_component = false;
  std::vector<KeyReader> readers{};  // empty for the platform's keys, and for those of add_keys()
};

// Collects the keys of the platform and of all components. Their values refer to the fields of one
// Config. A declaration that is malformed, or that contradicts another, throws a std::logic_error.
class KeyTable final : public KeyDeclarer {
 public:
  explicit KeyTable(Config& config) : config_(config) {}

  Config& config() { return config_; }
  // Declares a key with any kind of value from values.h.
  void add(const KeyText& text, Value value);

  void real(const KeyText& text, double& field, double least, double most) override;
  void flag(const KeyText& text, bool& field) override;
  void text(const KeyText& text, std::string& field) override;
  void file(const KeyText& text, std::string& field) override;
  void reads(const std::string& name) override;

  // The functions from here on are for key_table(), which adds the platform's keys first.
  void add_platform_keys(std::vector<Key> keys);
  // Adds a key that only the components which name it in reads() will read.
  void offer(Key key);
  // Adds the keys that a component declares. Without a `reader`, the keys always count as read.
  void add_component_keys(const KeyDeclaration& declaration, std::optional<KeyReader> reader);
  // Returns the keys section by section.
  std::vector<Key> take();

 private:
  void add_whole(const KeyText& text, Number field, std::uint64_t least,
                 std::uint64_t most) override;
  void add_choice(const KeyText& text, Number field,
                  const std::vector<std::string>& names) override;
  void* part_of_config(const std::type_info& type) override;
  ComponentParameters& own() override { return config_.network.components; }

  void check_name(const std::string& name) const;
  static void share(Key& key, Value value);

  Config& config_;
  std::vector<Key> keys_;
  std::map<std::string, std::size_t> index_by_name_;
  std::size_t platform_keys_ = 0;
  std::optional<KeyReader> reader_;  // the component that is declaring its keys
  std::vector<std::pair<std::string, std::optional<KeyReader>>> readings_;
};

}  // namespace nocvp
