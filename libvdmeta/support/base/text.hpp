// Text as people type it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/bytes.hpp"

namespace vdmeta {

std::string lower_case(std::string_view text);
std::string_view trim(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);

/// The whole of `text` as a finite number.
std::optional<double> parse_number(std::string_view text);
std::optional<int64_t> parse_integer(std::string_view text);

/// `value` to this many significant digits, so that it prints short.
double round_to_digits(double value, int digits);
/// The shortest decimal that reads back as the same float: 0.8, not 0.800000011920929.
double shortest_decimal(float value);

/// Quotes text so that a shell reads it as one word.
std::string shell_quoted(std::string_view text);
/// Joins choices as in "a, b or c".
std::string one_of(const std::vector<std::string>& choices);

std::string to_hex(ByteView bytes);
std::optional<Bytes> parse_hex(std::string_view text);

}  // namespace vdmeta
