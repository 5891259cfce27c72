#pragma once

#include <sys/types.h>

#include <cstring>
#include <functional>
#include <stop_token>
#include <type_traits>
#include <vector>

namespace denkai::gmsh {

/// Plain values and lists of them, taken out in the order in which they were put in.
class Message {
 public:
  template <class... Values>
  [[nodiscard]] static Message of(const Values&... values) {
    Message message;
    (message.put(values), ...);
    return message;
  }

  template <class Value>
  void put(const Value& value) {
    write(&value, 1);
  }
  template <class Value>
  void put(const std::vector<Value>& values) {
    put(values.size());
    write(values.data(), values.size());
  }

  template <class Value>
  [[nodiscard]] Value take() {
    Value value{};
    read(&value, 1);
    return value;
  }
  template <class Value>
  [[nodiscard]] std::vector<Value> take_list() {
    std::vector<Value> values(take<std::size_t>());
    read(values.data(), values.size());
    return values;
  }

  [[nodiscard]] std::vector<char>& bytes() { return bytes_; }

 private:
  template <class Value>
  void write(const Value* values, std::size_t count) {
    static_assert(std::is_trivially_copyable_v<Value>);
    const std::size_t end = bytes_.size();
    bytes_.resize(end + count * sizeof(Value));
    if (count > 0) std::memcpy(&bytes_[end], values, count * sizeof(Value));
  }
  template <class Value>
  void read(Value* values, std::size_t count) {
    if (count > 0) std::memcpy(values, &bytes_[taken_], count * sizeof(Value));
    taken_ += count * sizeof(Value);
  }

  std::vector<char> bytes_;
  std::size_t taken_ = 0;
};

/// The processor time of this thread, and of the answers that it has waited for.
[[nodiscard]] double seconds_spent();

/// A fork of this process that answers questions. Whatever a library does in there, be it to keep
/// global state, to print, to crash or to hang, stays there. It ends when this process does.
class Process {
 public:
  using Answer = std::function<Message(Message&)>;

  /// `answer` sees memory as it is now, and no open file. Throws SolveError.
  explicit Process(const Answer& answer);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  /// Throws Failure if `answer` throws, crashes or takes more processor time than this; and
  /// Cancelled.
  [[nodiscard]] Message ask(Message question, double seconds, const std::stop_token& stop);

 private:
  void await(double seconds, const std::stop_token& stop);
  /// Returns its status.
  int end();

  pid_t id_ = 0;
  int socket_ = -1;
};

}  // namespace denkai::gmsh
