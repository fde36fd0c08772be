#include "report/marks.hpp"

namespace srank {
namespace {

constexpr std::array<std::pair<const char*, const char*>, mark_count> mark_texts{
    {{"*", "statistical, not proved"},
     {"†", "cut short by time"},
     {"‡", "without the runs that are not ok"},
     {"§", "kept from an earlier build"}}};

}  // namespace

Marks marks_of(const Rows& repeats) {
  Marks marks;
  for (const ResultRow* row : repeats) {
    if (!row->is_ok()) {
      marks.set(mark_incomplete);
      continue;
    }
    if (row->is_statistical()) marks.set(mark_statistical);
    if (row->was_interrupted()) marks.set(mark_cut_short);
    if (row->is_outdated) marks.set(mark_outdated);
  }
  return marks;
}

std::string mark_signs(Marks marks) {
  std::string signs;
  for (std::size_t mark = 0; mark < mark_count; ++mark) signs += marks[mark] ? mark_texts.at(mark).first : "";
  return signs;
}

const char* mark_meaning(Mark mark) { return mark_texts.at(mark).second; }

std::vector<std::string> mark_notes(Marks marks) {
  std::vector<std::string> notes;
  for (std::size_t mark = 0; mark < mark_count; ++mark) {
    if (marks[mark]) notes.push_back(std::string(mark_texts.at(mark).first) + " " + mark_texts.at(mark).second);
  }
  return notes;
}

}  // namespace srank
