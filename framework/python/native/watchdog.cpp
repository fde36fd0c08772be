#include "watchdog.hpp"

#include <algorithm>
#include <csignal>
#include <cstdio>

#include "call.hpp"

namespace srank::python {
namespace {

/// Programs seldom use it, and by default it does nothing.
constexpr int alarm_signal = SIGURG;
constexpr std::chrono::milliseconds look_interval(20);
/// Half a second, in which a plugin can clean up. If it is still there then, it gets a note and another alarm.
constexpr int looks_per_alarm = 25;

py::object set_handler(const py::object& handler) {
  return py::module_::import("signal").attr("signal")(alarm_signal, handler);
}

/// Only the main thread runs handlers, and one that Python did not set could not be put back.
bool may_use_signal() {
  const py::module_ threading = py::module_::import("threading");
  return threading.attr("get_ident")().equal(threading.attr("main_thread")().attr("ident")) &&
         !py::module_::import("signal").attr("getsignal")(alarm_signal).is_none();
}

thread_local Watchdog* watchdog_of_thread = nullptr;

}  // namespace

Watchdog::Watchdog() : out_of_time_(from_package("OutOfTime")), has_signal_(may_use_signal()) {
  if (has_signal_) {
    handler_before_ = set_handler(py::cpp_function([](const py::args&) {
      if (watchdog_of_thread != nullptr && watchdog_of_thread->has_late_call(true)) throw detail::OutOfTime{};
    }));
  }
  thread_ = std::thread([this] { watch(); });
  watchdog_of_thread = this;
}

Watchdog::~Watchdog() {
  watchdog_of_thread = nullptr;
  join();
}

void Watchdog::enter(Entry entry) {
  const std::scoped_lock lock(mutex_);
  entries_.push_back(std::move(entry));
}

void Watchdog::leave() {
  // An alarm that Python has not raised yet must not reach the caller's code.
  if (!has_signal_) PyThreadState_SetAsyncExc(python_thread_, nullptr);
  const std::scoped_lock lock(mutex_);
  entries_.pop_back();
}

void Watchdog::stop() {
  {
    const py::gil_scoped_release release;  // its thread may be waiting for that lock
    join();
  }
  if (has_signal_) set_handler(handler_before_);
}

void Watchdog::join() {
  {
    const std::scoped_lock lock(mutex_);
    is_stopped_ = true;
  }
  stopping_.notify_one();
  if (thread_.joinable()) thread_.join();
}

bool Watchdog::has_late_call(bool to_end) {
  const std::scoped_lock lock(mutex_);
  return std::ranges::any_of(
      entries_, [&](const Entry& entry) { return (entry.may_be_ended || !to_end) && entry.is_late(); });
}

void Watchdog::watch() {
  const auto goes_on = [&] {
    std::unique_lock lock(mutex_);
    return !stopping_.wait_for(lock, look_interval, [&] { return is_stopped_; });
  };
  for (int late_looks = 0; goes_on();) {
    late_looks = has_late_call(false) ? late_looks + 1 : 0;
    if (late_looks == looks_per_alarm)
      std::fputs("time is up, but a plugin in Python is at a step that cannot be ended; waiting for it\n", stderr);
    if (late_looks % looks_per_alarm == 1 && has_late_call(true)) raise_alarm();
  }
}

void Watchdog::raise_alarm() {
  if (has_signal_) {
    pthread_kill(system_thread_, alarm_signal);
    return;
  }
  const py::gil_scoped_acquire acquire;
  // The plugin may have returned while this waited for the lock.
  if (has_late_call(true)) PyThreadState_SetAsyncExc(python_thread_, out_of_time_.ptr());
}

}  // namespace srank::python
