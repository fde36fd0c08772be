// The signs that qualify a number in a table or a figure.
#pragma once

#include <bitset>

#include "report/grouping.hpp"

namespace srank {

/// Positions in Marks.
enum Mark { mark_statistical, mark_cut_short, mark_incomplete, mark_outdated, mark_count };

using Marks = std::bitset<mark_count>;

/// Of a median over the ok runs among these repeats.
Marks marks_of(const Rows& repeats);

/// "*†".
std::string mark_signs(Marks marks);

const char* mark_meaning(Mark mark);

/// A line for each: "* statistical, not proved".
std::vector<std::string> mark_notes(Marks marks);

}  // namespace srank
