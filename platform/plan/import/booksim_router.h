#pragma once

#include "platform/plan/import/foreign_settings.h"

namespace nocvp {

// Carries over the buffers, the stages, the allocators and the options of BookSim's `iq` router.
void convert_booksim_router(ForeignSettings& given, Conversion& result);

}  // namespace nocvp
