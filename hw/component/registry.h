#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "hw/component/components_in_use.h"
#include "hw/component/key_declarer.h"

namespace nocvp {

// Who registers a kind: a file of nocvp's own archives, or a file of a user's program.
enum class Author : std::uint8_t { kNocvp, kUser };

// The kinds of `Product` that a configuration can name. A user's kind takes the place of nocvp's
// kind of that name, whichever is registered first.
template <class Product, class... Arguments>
class Catalogue {
 public:
  using Factory = std::function<std::unique_ptr<Product>(Arguments...)>;

  // This and make() throw a std::logic_error if one author has registered a name twice.
  static std::vector<std::string> names() {
    std::vector<std::string> known;
    for (const auto& [name, entry] : entries()) {
      entry.check(name);
      known.push_back(name);
    }
    return known;
  }

  static std::unique_ptr<Product> make(const std::string& name, Arguments... arguments) {
    const auto found = entries().find(name);
    if (found == entries().end()) {
      throw std::invalid_argument(
          fmt::format("'{}' is unknown; use one of {}", name, fmt::join(names(), ", ")));
    }
    const Entry& entry = found->second;
    entry.check(name);
    choose(name);
    return (entry.users.empty() ? entry.built_in : entry.users).front()(arguments...);
  }

  // Says that a run will use this kind, which is made only after the planning.
  static void choose(const std::string& name) { ComponentsInUse::note({typeid(Catalogue), name}); }

  // The keys of a kind that a user has replaced stay, so that stored configurations still load.
  template <class Visit>
  static void visit_key_declarations(Visit visit) {
    for (const auto& [name, entry] : entries()) {
      for (const KeyDeclaration& keys : entry.keys) {
        visit(ComponentId{typeid(Catalogue), name}, keys);
      }
    }
  }

  // Returns whether the name stands for nocvp's own kind, so that a short cut for that kind is
  // valid.
  static bool is_built_in(const std::string& name) {
    const auto found = entries().find(name);
    return found != entries().end() && found->second.users.empty();
  }

 protected:
  // This runs before main, where nobody could catch an exception, so a clash is only noted.
  static bool enter(Author author, const std::string& name, Factory factory,
                    const KeyDeclaration& keys) {
    Entry& entry = entries()[name];
    entry.keys.push_back(keys);
    std::vector<Factory>& factories = author == Author::kUser ? entry.users : entry.built_in;
    factories.push_back(std::move(factory));
    return factories.size() == 1;
  }

 private:
  struct Entry {
    std::vector<Factory> built_in;
    std::vector<Factory> users;
    std::vector<KeyDeclaration> keys;

    void check(const std::string& name) const {
      if (users.size() > 1 || built_in.size() > 1) {
        throw std::logic_error(
            fmt::format("the name '{}' is registered twice {}; rename or remove one of the two",
                        name, users.size() > 1 ? "by this program" : "in nocvp's own folders"));
      }
    }
  };

  // With the plain map, GCC and Clang would give the variable different symbols, and a program
  // built by the one would not share its kinds with a library built by the other.
  struct Entries : std::map<std::string, Entry> {};

  static Entries& entries() {
    static Entries registered;
    return registered;
  }
};

// A catalogue, as one author sees it. Both add() return false only if that author has already
// registered the name.
template <Author kAuthor, class Product, class... Arguments>
class Registrar : public Catalogue<Product, Arguments...> {
 public:
  static bool add(const std::string& name,
                  typename Catalogue<Product, Arguments...>::Factory factory,
                  const KeyDeclaration& keys = {}) {
    return Registrar::enter(kAuthor, name, std::move(factory), keys);
  }

  template <class Kind>
  static bool add(const std::string& name, const KeyDeclaration& keys = {}) {
    return add(
        name, [](Arguments... arguments) { return std::make_unique<Kind>(arguments...); }, keys);
  }
};

// A kind registers itself in its own file, with the function that declares its keys if it has any:
//   const bool kRegistered = RoutingRegistry::add<XyRouting>("xy", declare_xy_keys);
// Only nocvp's archives are compiled with NOCVP_BUILT_IN. The alias thus names one class there and
// another in a user's files, so an inline function of a header must use Catalogue in its place.
#ifdef NOCVP_BUILT_IN
template <class Product, class... Arguments>
using Registry = Registrar<Author::kNocvp, Product, Arguments...>;
#else
template <class Product, class... Arguments>
using Registry = Registrar<Author::kUser, Product, Arguments...>;
#endif

}  // namespace nocvp
