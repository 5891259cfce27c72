#pragma once

#include <google/protobuf/message.h>

#include <cstdint>
#include <optional>
#include <string>

namespace denkai::server {

/// Throws InputError at the first field or enum value, at any depth, that this build doesn't know.
/// Protocol Buffers would pass over it, and a newer client would get the answer to another
/// question. Paths into a request's `problem` lead from the Problem down.
void refuse_unknown_fields(const google::protobuf::Message& request);

[[nodiscard]] std::string to_page_token(std::int64_t position);

/// Nothing for the empty token. Throws InputError for one that `to_page_token` did not make.
[[nodiscard]] std::optional<std::int64_t> from_page_token(const std::string& token);

}  // namespace denkai::server
