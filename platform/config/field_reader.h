#pragma once

#include <map>
#include <string>
#include <vector>

#include "platform/config/values.h"
#include "platform/io/errors.h"

namespace nocvp {

// Takes the fields of a map one by one, so that those left over can be refused.
class FieldReader {
 public:
  // `noun` says in messages what the map is, such as "fault".
  FieldReader(const Setting& map, std::string noun, const std::vector<std::string>& known,
              const std::string& example);

  [[nodiscard]] bool has(const std::string& name) const { return fields_.count(name) != 0; }
  // Returns a field and marks it as read, or returns null if the map lacks it.
  const Setting* take(const std::string& name);
  // Like take(), but throws an InputError if the field is missing. The message asks for `shown`, or
  // else for the field's name.
  const Setting& require(const std::string& name, const std::string& shown = "");

  // Calls `take_fields`, and names the field last taken if its value is bad.
  template <class TakeFields>
  void read(TakeFields take_fields) {
    try {
      take_fields();
    } catch (const BadValue& bad) {
      throw InputError(bad.where, "this {}'s {} {}", noun_, last_field_, bad.problem);
    }
    refuse_the_rest();
  }

 private:
  void refuse_the_rest() const;

  const Setting& map_;
  std::string noun_;
  std::map<std::string, const Setting*> fields_;
  std::string last_field_;
};

}  // namespace nocvp
