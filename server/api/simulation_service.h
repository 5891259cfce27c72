#pragma once

#include <memory>

namespace grpc {
class Service;
}

namespace denkai::server {

class CheckerPool;
class JobQueue;
class Tracer;

/// The handlers of denkai.v1.Simulation. The arguments must outlive them.
[[nodiscard]] std::unique_ptr<grpc::Service> simulation_service(JobQueue& queue,
                                                                CheckerPool& checkers,
                                                                Tracer& tracer);

}  // namespace denkai::server
