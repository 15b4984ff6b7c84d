#include "hw/component/key_declarer.h"

#include <utility>

namespace nocvp {
namespace {

std::vector<KeyDeclaration>& free_declarations() {
  static std::vector<KeyDeclaration> declarations;
  return declarations;
}

}  // namespace

bool add_keys(KeyDeclaration declaration) {
  free_declarations().push_back(std::move(declaration));
  return true;
}

const std::vector<KeyDeclaration>& added_keys() { return free_declarations(); }

}  // namespace nocvp
