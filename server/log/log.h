#pragma once

#include <string_view>

/// The daemon's log: one line an entry, on standard error. Thread-safe.
namespace denkai::server::log {

enum class Level { debug, info, warning, error };

/// Drops the entries below a level, which is `info` at first.
void set_level(Level level);

/// Control characters are escaped, so no text can pass for a second entry.
void write(Level level, std::string_view message);

inline void debug(std::string_view message) { write(Level::debug, message); }
inline void info(std::string_view message) { write(Level::info, message); }
inline void warning(std::string_view message) { write(Level::warning, message); }
inline void error(std::string_view message) { write(Level::error, message); }

/// Writes at `info`, whatever the level: for a line that scripts wait for.
void announce(std::string_view message);

}  // namespace denkai::server::log
