// The structs that Python knows as dataclasses, field by field, and the enums that it knows as words.
#pragma once

#include <array>
#include <srank/srank.hpp>
#include <srank/toolkit/fit.hpp>
#include <srank/toolkit/peaks.hpp>
#include <tuple>

#include "kernel/tensor/pieces.hpp"

namespace srank::python {

template <class Struct, class Member>
struct Field {
  const char* name;
  Member Struct::*member;
};

/// `name` is the dataclass's, and `all` a tuple of Field.
template <class Struct>
struct Fields;

template <class Struct>
concept Dataclass = requires {
  Fields<Struct>::all;
};

#define SRANK_FIELD(member) \
  Field<Struct, decltype(Struct::member)> { #member, &Struct::member }
#define SRANK_DATACLASS(Type, python_name, ...)      \
  template <>                                        \
  struct Fields<Type> {                              \
    using Struct = Type;                             \
    static constexpr const char* name = python_name; \
    static constexpr std::tuple all{__VA_ARGS__};    \
  }

SRANK_DATACLASS(Decomposition, "Decomposition", SRANK_FIELD(weights), SRANK_FIELD(vectors));
SRANK_DATACLASS(Measurement, "Measurement", SRANK_FIELD(value), SRANK_FIELD(lower), SRANK_FIELD(upper),
                SRANK_FIELD(evidence), SRANK_FIELD(confidence), SRANK_FIELD(method), SRANK_FIELD(point),
                SRANK_FIELD(decomposition), SRANK_FIELD(certificate), SRANK_FIELD(gradient));
SRANK_DATACLASS(NormFacts, "NormFacts", SRANK_FIELD(type2), SRANK_FIELD(hs_lower), SRANK_FIELD(hs_upper),
                SRANK_FIELD(exponent), SRANK_FIELD(seminorm), SRANK_FIELD(nuclear));
SRANK_DATACLASS(RankFloor, "RankFloor", SRANK_FIELD(rank), SRANK_FIELD(method), SRANK_FIELD(may_rise),
                SRANK_FIELD(certificate));
SRANK_DATACLASS(Samples, "Samples", SRANK_FIELD(points), SRANK_FIELD(more));
SRANK_DATACLASS(DecomposeResult, "DecomposeResult", SRANK_FIELD(terms), SRANK_FIELD(stop),
                SRANK_FIELD(theorem_bound), SRANK_FIELD(curve), SRANK_FIELD(note));
SRANK_DATACLASS(toolkit::Peaks, "Peaks", SRANK_FIELD(points), SRANK_FIELD(values));
SRANK_DATACLASS(toolkit::Candidate, "Candidate", SRANK_FIELD(terms), SRANK_FIELD(error), SRANK_FIELD(passes));
SRANK_DATACLASS(toolkit::WeightRules, "WeightRules", SRANK_FIELD(ridge), SRANK_FIELD(penalty), SRANK_FIELD(cap),
                SRANK_FIELD(positive));
SRANK_DATACLASS(TensorPiece, "TensorPiece", SRANK_FIELD(form), SRANK_FIELD(factor), SRANK_FIELD(factor_error),
                SRANK_FIELD(values), SRANK_FIELD(columns), SRANK_FIELD(errors));

#undef SRANK_DATACLASS
#undef SRANK_FIELD

// In the order of the enum's values.
inline std::vector<std::string> words_of(Evidence) {
  return {to_string(Evidence::exact), to_string(Evidence::bounds), to_string(Evidence::statistical)};
}
inline std::vector<std::string> words_of(Stop) {
  return {to_string(Stop::converged), to_string(Stop::rank_limit), to_string(Stop::interrupted),
          to_string(Stop::stalled)};
}
inline std::vector<std::string> words_of(toolkit::Side) { return {"magnitude", "positive", "both"}; }
inline std::vector<std::string> words_of(TensorPiece::Form) { return {"packed", "powers", "sparse", "radial"}; }

}  // namespace srank::python
