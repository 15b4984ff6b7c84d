#pragma once

namespace nocvp {

// Fills each of the descriptors 0, 1 and 2 that is closed, so that no file, pipe or socket of this
// process or of its children takes its place. Reading that input and writing that output still
// fail; what is written as an error is discarded.
void reserve_standard_descriptors();

}  // namespace nocvp
