#include "client/commands/job_input.h"

#include "client/write/terminal.h"

namespace denkai::client {

JobFile load_job(const Arguments& arguments) {
  JobFile job = JobFile::load(arguments.operand, arguments.overrides);
  if (const std::optional<Place> guess = job.first_guess()) {
    print_warning(guess->describe() +
                  ": this is not UTF-8, and was read as Windows-1252 (Latin-1)\nIf names or units "
                  "come out wrong, save the file as UTF-8.");
  }
  return job;
}

Mistake located(const JobFile& job, const InputError& refusal) {
  return {job.locate(refusal.path()), refusal.what()};
}

}  // namespace denkai::client
