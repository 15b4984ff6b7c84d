#include "platform/tools/parts/optional_parts.h"

#include <dlfcn.h>

#include <cstdlib>

#include "platform/input/elf/firmware.h"
#include "platform/io/errors.h"

namespace nocvp {

std::filesystem::path optional_part(const char* file, const char* packages) {
  std::filesystem::path path = own_firmware_folder().parent_path() / file;
  if (std::error_code error; !std::filesystem::exists(path, error)) {
    throw HostError(fmt::format("this nocvp was built without {}; install {}, and build it again",
                                file, packages));
  }
  return path;
}

bool is_one_of_several_ranks() {
  const char* const count = std::getenv("OMPI_COMM_WORLD_SIZE");
  return count != nullptr && std::string_view(count) != "1";
}

std::unique_ptr<Ranks> join_ranks() {
  if (!is_one_of_several_ranks()) {
    return nullptr;
  }
  // RTLD_GLOBAL is needed because Open MPI's plug-ins look for its symbols among the global ones.
  void* const module =
      dlopen(optional_part("nocvp-mpi.so", "libopenmpi-dev").c_str(), RTLD_NOW | RTLD_GLOBAL);
  if (module == nullptr) {
    throw HostError(fmt::format("cannot load Open MPI ({}); install openmpi-bin", dlerror()));
  }
  return std::unique_ptr<Ranks>(
      reinterpret_cast<decltype(&nocvp_join_ranks)>(dlsym(module, "nocvp_join_ranks"))());
}

}  // namespace nocvp
