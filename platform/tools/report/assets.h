#pragma once

namespace nocvp::report_assets {

// The texts that a report page embeds. The build makes them from the files of web/ and from D3;
// kLibrary is empty if D3 was not found.
extern const char* const kLibrary;
extern const char* const kScript;
extern const char* const kStyle;

}  // namespace nocvp::report_assets
