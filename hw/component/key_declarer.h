#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <limits>
#include <string>
#include <typeinfo>
#include <vector>

#include "hw/component/component_parameters.h"

namespace nocvp {

struct KeyText {
  std::string name;  // the full name, section.name, in lower case
  std::string unit;  // the unit, or empty for a key that has none
  std::string help;  // a sentence that makes sense alone, without its full stop
};

// A component declares its keys to this, in a function that it registers with itself:
//   void declare_age_keys(KeyDeclarer& keys) {
//     keys.flag({"age.bypass", "", "Lets a flit skip an empty buffer"},
//               keys.parameters<AgeParameters>().bypass);
//   }
// The function is called for each configuration, and must always declare the same keys. A field's
// initial value is its key's default.
class KeyDeclarer {
 public:
  virtual ~KeyDeclarer() = default;

  // Gives the struct that holds the values in the configuration at hand. It is either a struct of
  // the component's own, or RouterParameters, which all routers share.
  template <class Parameters>
  Parameters& parameters() {
    void* const part = part_of_config(typeid(Parameters));
    return part != nullptr ? *static_cast<Parameters*>(part) : own().edit<Parameters>();
  }

  template <class Whole>
  void whole(const KeyText& text, Whole& field, std::uint64_t least, std::uint64_t most) {
    add_whole(text, number_in(field), least,
              std::min<std::uint64_t>(most, std::numeric_limits<Whole>::max()));
  }
  // The names are those of the enumerators 0, 1 and so on.
  template <class Enum>
  void choice(const KeyText& text, Enum& field, const std::vector<std::string>& names) {
    add_choice(text, number_in(field), names);
  }
  // The field holds one of the names.
  void choice(const KeyText& text, std::string& field, const std::vector<std::string>& names) {
    add_choice(
        text,
        {[&field, names] { return std::find(names.begin(), names.end(), field) - names.begin(); },
         [&field, names](std::uint64_t index) { field = names[index]; }},
        names);
  }
  virtual void real(const KeyText& text, double& field, double least, double most) = 0;
  virtual void flag(const KeyText& text, bool& field) = 0;
  virtual void text(const KeyText& text, std::string& field) = 0;
  // The field gets an absolute path, or stays empty. The file counts as an input of the run.
  virtual void file(const KeyText& text, std::string& field) = 0;

  // Says that the component also reads a key which another one declares.
  virtual void reads(const std::string& name) = 0;

 protected:
  // A field of any integer or enumeration type.
  struct Number {
    std::function<std::uint64_t()> get;
    std::function<void(std::uint64_t)> set;
  };

  virtual void add_whole(const KeyText& text, Number field, std::uint64_t least,
                         std::uint64_t most) = 0;
  virtual void add_choice(const KeyText& text, Number field,
                          const std::vector<std::string>& names) = 0;
  // Returns null if Config has no member of that type.
  virtual void* part_of_config(const std::type_info& type) = 0;
  virtual ComponentParameters& own() = 0;

 private:
  template <class Field>
  static Number number_in(Field& field) {
    return {[&field] { return static_cast<std::uint64_t>(field); },
            [&field](std::uint64_t value) { field = static_cast<Field>(value); }};
  }
};

// A function that declares keys, or none. Above hw/ it may take a KeyTable, which has further
// kinds of value.
class KeyDeclaration {
 public:
  KeyDeclaration() = default;
  template <class Declarer>
  KeyDeclaration(void (*declare)(Declarer&))
      : declare_([declare](KeyDeclarer& keys) { declare(dynamic_cast<Declarer&>(keys)); }) {}

  void operator()(KeyDeclarer& keys) const {
    if (declare_) {
      declare_(keys);
    }
  }

 private:
  std::function<void(KeyDeclarer&)> declare_;
};

// Declares the keys of a module that is in no registry, such as one that Hardware::attach makes.
// They always count as read. It returns true, so that a constant's initialiser can call it.
bool add_keys(KeyDeclaration declaration);
const std::vector<KeyDeclaration>& added_keys();

}  // namespace nocvp
