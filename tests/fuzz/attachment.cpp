#include "tests/fuzz/attachment.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <string>
#include <system_error>

#include "client/read/file_paths.h"

namespace denkai {
namespace {

int attachment() {
  static const int descriptor = memfd_create("attachment", 0);
  return descriptor;
}

}  // namespace

void fuzz::attach(std::string_view bytes) {
  if (ftruncate(attachment(), 0) != 0 ||
      pwrite(attachment(), bytes.data(), bytes.size(), 0) != std::ssize(bytes)) {
    throw std::system_error(errno, std::generic_category(), "cannot store the attachment");
  }
}

std::string client::path_beside(const std::string& /*job_path*/, const std::string& /*written*/) {
  return "/proc/self/fd/" + std::to_string(attachment());
}

}  // namespace denkai
