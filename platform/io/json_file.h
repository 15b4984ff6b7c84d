#pragma once

#include <filesystem>
#include <initializer_list>
#include <nlohmann/json.hpp>

namespace nocvp {

// Reads a JSON result file whose format version is at most `format`. Values for which `keep`
// returns false are left out. Throws an InputError if the file is damaged.
nlohmann::ordered_json read_result_json(
    const std::filesystem::path& path, unsigned format,
    const nlohmann::ordered_json::parser_callback_t& keep = nullptr);

void require_members(const nlohmann::ordered_json& json, const std::filesystem::path& path,
                     std::initializer_list<const char*> names);

[[noreturn]] void refuse_damaged(const std::filesystem::path& path, const std::string& cause);

}  // namespace nocvp
