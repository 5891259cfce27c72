#pragma once

#include <memory>

namespace grpc {
class Service;
}

namespace denkai::server {

class CheckerPool;
class JobQueue;

/// The handlers of denkai.v1.Simulation. The queue and the pool must outlive them.
[[nodiscard]] std::unique_ptr<grpc::Service> simulation_service(JobQueue& queue,
                                                                CheckerPool& checkers);

}  // namespace denkai::server
