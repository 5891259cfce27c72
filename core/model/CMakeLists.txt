include(expression.cmake OPTIONAL)
