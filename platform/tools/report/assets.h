#pragma once

namespace nocvp::report_assets {

// The build makes these from the files of web/ and from D3, which is empty if it was not found.
extern const char* const kLibrary;
extern const char* const kScript;
extern const char* const kStyle;

}  // namespace nocvp::report_assets
