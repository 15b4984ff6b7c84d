#include "hw/component/components_in_use.h"

namespace nocvp {
namespace {

thread_local ComponentsInUse* innermost_components = nullptr;

}  // namespace

ComponentsInUse::ComponentsInUse() : outer_(std::exchange(innermost_components, this)) {}

ComponentsInUse::~ComponentsInUse() { innermost_components = outer_; }

void ComponentsInUse::note(const ComponentId& component) {
  if (innermost_components != nullptr) {
    innermost_components->used_.insert(component);
  }
}

}  // namespace nocvp
