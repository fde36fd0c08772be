#include "io/polynomials/polynomial_text.hpp"

#include <fmt/format.h>

#include <set>

#include "io/polynomials/notation.hpp"
#include "io/polynomials/polynomial_lexer.hpp"
#include "kernel/support/join.hpp"

namespace srank {
namespace {

bool reads_back(const std::string& name) {
  const Source unnamed{""};
  try {
    return name.size() <= 90 && !is_reserved_name(name) && Lexer(name, unnamed).next().name == name;
  } catch (const InputError&) {
    return false;
  }
}

/// Column names may hold anything. What a variable cannot hold becomes an underscore.
std::vector<std::string> usable_names(const NamedTensor& named) {
  std::vector<std::string> names = named.variables.empty() ? default_variables(named.tensor.n()) : named.variables;
  std::set<std::string> taken;
  for (std::string& name : names) {
    if (!reads_back(name)) {
      name.resize(std::min<std::size_t>(name.size(), 80));
      std::replace_if(
          name.begin(), name.end(), [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
    }
    if (!reads_back(name) || name.ends_with('_'))
      name = fmt::format("v_{}_{}", name.substr(0, 80), taken.size() + 1);
    while (!taken.insert(name).second) name = fmt::format("v_{}", taken.size() + name.size());
  }
  return names;
}

}  // namespace

std::string polynomial_text(const NamedTensor& named) {
  const Tensor& tensor = named.tensor;
  const std::vector<std::string> names = usable_names(named);
  const PolynomialWriter writer(named.exact ? Notation::plain : Notation::doubles, names);
  const std::string sum =
      join(named.exact ? writer.lines_of(*named.exact, tensor.d()) : writer.lines_of(tensor), "\n  ");
  // The left side keeps the order of the variables, and those that do not occur.
  return fmt::format("f({}) =\n    {}\n", join(names, ", "),
                     sum.empty() ? fmt::format("0*{}^{}", names[0], tensor.d()) : sum);
}

}  // namespace srank
