#include "core/errors.h"

namespace denkai {

std::string_view reason_name(Reason reason) {
  switch (reason) {
    case Reason::missing_field: return "MISSING_FIELD";
    case Reason::invalid_value: return "INVALID_VALUE";
    case Reason::duplicate_name: return "DUPLICATE_NAME";
    case Reason::unknown_name: return "UNKNOWN_NAME";
    case Reason::unknown_material: return "UNKNOWN_MATERIAL";
    case Reason::invalid_expression: return "INVALID_EXPRESSION";
    case Reason::invalid_shape: return "INVALID_SHAPE";
    case Reason::hidden_shape: return "HIDDEN_SHAPE";
    case Reason::outside_domain: return "OUTSIDE_DOMAIN";
    case Reason::not_applicable: return "NOT_APPLICABLE";
    case Reason::ill_posed: return "ILL_POSED";
    case Reason::divergent_output: return "DIVERGENT_OUTPUT";
    case Reason::limit_exceeded: return "LIMIT_EXCEEDED";
  }
  return "UNKNOWN";
}

}  // namespace denkai
