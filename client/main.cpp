#include <exception>
#include <new>

#include "client/commands/command_line.h"
#include "client/commands/interrupt.h"
#include "client/session/session.h"
#include "client/write/terminal.h"
#include "core/heap.h"

namespace denkai::client {
namespace {

void print_mistake(const Mistake& mistake) {
  const Place& place = mistake.place();
  std::string message = mistake.what() + place.suspicions();
  if (const std::string excerpt = place.excerpt(); !excerpt.empty()) message += "\n" + excerpt;
  print_error(place.describe(), message);
}

Exit perform(int argc, const char* const* argv) {
  const auto report = [](const char* message, Exit status) {
    print_error("denkai", message);
    return status;
  };
  try {
    return parse_command_line(argc, argv)();
  } catch (const Mistake& mistake) {
    print_mistake(mistake);
    return Exit::bad_input;
  } catch (const JobRequestError& refusal) {
    return report(refusal.what(), Exit::bad_input);
  } catch (const ServerError& fault) {
    return report(fault.what(), Exit::no_server);
  } catch (const std::bad_alloc&) {
    return report("out of memory", Exit::failed);
  } catch (const std::exception& fault) {
    return report(fault.what(), Exit::failed);
  }
}

}  // namespace
}  // namespace denkai::client

int main(int argc, char** argv) {
  denkai::tune_heap();
  const denkai::client::Exit status = denkai::client::perform(argc, argv);
  denkai::client::Interrupt::pass_on();
  return static_cast<int>(status);
}
