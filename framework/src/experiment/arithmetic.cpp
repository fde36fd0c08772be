#include "experiment/arithmetic.hpp"

#include <cmath>
#include <srank/core.hpp>

#ifdef SRANK_HAS_MUPARSER

#include <muParser.h>

namespace srank {

double work_out(const std::string& text) {
  try {
    mu::Parser parser;
    parser.DefineConst("inf", infinity);
    parser.DefineFun(
        "floor", +[](double number) { return std::floor(number); });
    parser.DefineFun(
        "ceil", +[](double number) { return std::ceil(number); });
    parser.SetExpr(text);
    const double value = parser.Eval();
    if (parser.GetNumResults() != 1) throw InputError("it holds several values");
    return value;
  } catch (const mu::ParserError& error) {
    throw InputError(error.GetMsg());
  }
}

}  // namespace srank

#else

namespace srank {

double work_out(const std::string& /*text*/) {
  throw InputError("formulas need muparser: install it (Debian: libmuparser-dev) and build srank again");
}

}  // namespace srank

#endif
