denkai_library(denkai_session
  SOURCES embedded_session.cpp remote_session.cpp
  PUBLIC denkai_core denkai_job_messages
  PRIVATE denkai_job denkai_rpc)
