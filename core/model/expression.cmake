denkai_library(denkai_expression
  SOURCES expression.cpp expression_interval.cpp expression_parser.cpp spelling.cpp)
