#include "client/read/femm/convert.h"
#include "client/commands/commands.h"
#include "client/read/text.h"
#include "client/write/terminal.h"

namespace denkai::client {

Exit convert_command(const Arguments& arguments) {
  const std::optional<femm::Kind> kind = femm::kind_of(arguments.operand);
  if (!kind)
    throw Mistake(arguments.operand,
                  "expected a FEMM model, whose name ends in .fem, .fee or .fec");
  const femm::Conversion job = femm::convert_femm(read_text(arguments.operand), *kind);
  for (const std::string& note : job.notes) print_warning(note);
  print(job.text);
  return Exit::done;
}

}  // namespace denkai::client
