denkai_library(denkai_api
  SOURCES api_server.cpp listen_address.cpp request_checks.cpp simulation_service.cpp
  PUBLIC denkai_job
  PRIVATE denkai_log denkai_model denkai_queue denkai_rpc denkai_workers)
