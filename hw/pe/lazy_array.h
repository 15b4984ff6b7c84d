#pragma once

// Released programs include this header by this name.
#include "hw/util/lazy_array.h"
