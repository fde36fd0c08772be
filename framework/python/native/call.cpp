#include "call.hpp"

#include "values.hpp"

namespace srank::python {
namespace {

/// Each look for a signal takes the lock, for which a busy thread makes us wait 5 ms.
constexpr std::chrono::milliseconds signal_interval(100);
/// A call ends within about a second, unless a plugin hangs.
constexpr std::chrono::seconds patience_at_exit(3);
/// Seconds beyond the time limit for a call that comes before the run, so that a tiny limit refuses no plugin.
constexpr double patience_before_run = 3;

thread_local Call* innermost_call = nullptr;
/// Guarded by the interpreter's lock.
int calls_in_progress = 0;
/// Set once the interpreter is about to end.
std::atomic<std::thread::id> last_thread;

bool is_left_behind(std::thread::id thread) {
  const std::thread::id last = last_thread;
  return last != std::thread::id() && last != thread;
}

/// SystemExit ends a thread quietly.
void leave_if_left_behind() {
  if (!is_left_behind(std::this_thread::get_id())) return;
  PyErr_SetNone(PyExc_SystemExit);
  throw py::error_already_set();
}

void set_error(const char* maker, const char* message) {
  const py::object error = from_package(maker)(to_python(std::string(message)));
  PyErr_SetObject(py::type::handle_of(error).ptr(), error.ptr());
}

}  // namespace

py::object from_package(const char* name) { return py::module_::import("srank._bridge").attr(name); }

Call::Call() : outer_(innermost_call) {
  leave_if_left_behind();
  innermost_call = this;
  ++calls_in_progress;
}

Call::~Call() {
  innermost_call = outer_;
  --calls_in_progress;
}

Call* Call::current() { return innermost_call; }

bool Call::is_due() {
  if (has_pending_ || is_left_behind(thread_)) return true;
  if (outer_ != nullptr) return outer_->is_due();
  if (std::this_thread::get_id() != thread_ || Clock::now() - last_look_ < signal_interval) return false;
  const py::gil_scoped_acquire acquire;
  last_look_ = Clock::now();
  if (PyErr_CheckSignals() != 0) end_with(py::error_already_set());
  return has_pending_;
}

void Call::end_with(const py::error_already_set& error) {
  // The watchdog's alarm is for a plugin, and the work that called that goes on.
  if (error.matches(from_package("OutOfTime"))) return;
  if (!has_pending_.exchange(true)) pending_ = std::make_exception_ptr(error);
}

Watchdog& Call::watchdog() {
  if (outer_ != nullptr) return outer_->watchdog();
  if (!watchdog_) watchdog_ = std::make_unique<Watchdog>();
  return *watchdog_;
}

void Call::stop_watchdog() {
  if (!watchdog_) return;
  const std::unique_ptr<Watchdog> stopped = std::move(watchdog_);
  try {
    stopped->stop();
  } catch (const py::error_already_set& interrupt) {
    end_with(interrupt);
    stopped->stop();
  }
}

void Call::raise_pending() {
  stop_watchdog();
  if (pending_) std::rethrow_exception(std::exchange(pending_, nullptr));
  leave_if_left_behind();
}

void Call::end_all_others() {
  last_thread = std::this_thread::get_id();
  for (const auto start = Clock::now(); calls_in_progress > 0 && Clock::now() - start < patience_at_exit;) {
    const py::gil_scoped_release release;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

Watch::Watch(Stage stage, double time_limit) {
  const detail::Cutoff* deadline = detail::Cutoff::deadline();
  if (Call::current() == nullptr || (deadline == nullptr && time_limit == infinity)) return;
  watchdog_ = &Call::current()->watchdog();
  if (deadline != nullptr) {
    watchdog_->enter({[deadline] { return deadline->is_due(); }, true});
    return;
  }
  // Importing a large library can take longer than many runs, and happens once.
  const bool may_be_ended = stage != Stage::import;
  const std::chrono::duration<double> allowed(time_limit + (may_be_ended ? patience_before_run : 0));
  const auto start = std::chrono::steady_clock::now();
  watchdog_->enter({[=] { return std::chrono::steady_clock::now() - start > allowed; }, may_be_ended});
}

Watch::~Watch() {
  if (watchdog_ != nullptr) watchdog_->leave();
}

void throw_for_plugin(const py::error_already_set& error, Stage stage) {
  // Without a cutoff the run has not begun, so there is no result to fall back on.
  if (error.matches(from_package("OutOfTime")) && detail::Cutoff::is_reached()) throw detail::OutOfTime{};
  if (error.matches(PyExc_KeyboardInterrupt) && Call::current() != nullptr) Call::current()->end_with(error);
  const py::object trace = error.trace() ? error.trace() : py::none();
  const auto text =
      from_package("describe_failure")(error.value(), trace, stage != Stage::work).cast<std::string>();
  if (error.matches(from_package("Declined"))) throw Declined(text);
  if (stage != Stage::work) throw InputError(text);
  throw std::runtime_error(text);
}

void translate_exceptions() {
  // NOLINTNEXTLINE(performance-unnecessary-value-param): the signature is pybind11's
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const InputError& error) {
      set_error("refusal", error.what());
    } catch (const Declined& reason) {
      set_error("Declined", reason.what());
    } catch (const detail::OutOfTime&) {
      set_error("OutOfTime", "time is up");
    }
  });
}

}  // namespace srank::python
