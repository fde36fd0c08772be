#pragma once

/// How long a fit may creep toward the tolerance; see toolkit::Stopping.
namespace srank::plugins::patience_for {
/// Terms that are about to get company.
constexpr double making_room = 0.3;
/// A rank that the search only passes through.
constexpr double passing = 3;
/// A fit that decides the rank. On the way to a nearly exact one it crosses long flat stretches.
constexpr double deciding = 20;
constexpr double deciding_exactly = 100;
/// A rank that is given, where the error is the result; and the first fit at the last rank of all.
constexpr double given_rank = 300;
constexpr double last_rank = 3000;
}  // namespace srank::plugins::patience_for
