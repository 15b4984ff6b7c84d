#include "tests/own_program/copier.h"

namespace nocvp::test {
namespace {

const bool kCopierRegistered = DeviceRegistry::add("copier", make_device<Copier>);

}  // namespace
}  // namespace nocvp::test
