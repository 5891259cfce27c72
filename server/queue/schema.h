#pragma once

#include "server/queue/database.h"

namespace denkai::server {

/// Gives an empty database the current schema, or brings an older store up to it.
///
/// Throws StoreError, having changed nothing, for a newer store or another program's database.
void migrate(Database& database);

}  // namespace denkai::server
