// From Python's Job and its arrays to what the library takes.
#pragma once

#include "api/files/job_settings.hpp"
#include "io/arrays/array_layouts.hpp"
#include "values.hpp"

namespace srank::python {

/// The notes are kept, since they can become warnings only under the interpreter's lock.
JobSpec spec_of(py::handle job, std::vector<std::string>& notes);

/// What the work makes of the job's spec, and the notes.
template <class Work>
py::object with_notes(py::handle job, const Work& work) {
  std::vector<std::string> notes;
  JobSpec spec = spec_of(job, notes);
  const py::object result = to_python(Call::run([&] { return work(spec); }));
  return py::make_tuple(result, to_python(notes));
}

/// A view of NumPy's own memory, and what keeps that in place.
std::pair<std::shared_ptr<py::buffer_info>, ArrayView> view_of(const py::buffer& array,
                                                               std::size_t bytes_per_float);

}  // namespace srank::python
