// Ends a plugin in Python that runs on after time is up, or says that it cannot.
#pragma once

#include <pybind11/pybind11.h>

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace srank::python {

namespace py = pybind11;

/// Watches the thread that makes it, from a thread of its own. On Python's main thread a signal raises OutOfTime,
/// also in a sleep or a wait. On another, Python raises it before the next line. The callers hold the
/// interpreter's lock.
class Watchdog {
 public:
  /// One call into a plugin. They nest.
  struct Entry {
    /// It is asked from the watchdog's thread.
    std::function<bool()> is_late;
    bool may_be_ended;
  };

  Watchdog();
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

  void enter(Entry entry);
  void leave();
  /// Ends its thread, and gives the signal's handler back. Python may raise KeyboardInterrupt here.
  void stop();

 private:
  void watch();
  void raise_alarm();
  void join();
  /// Whether a call is late; `to_end` counts only those that may be ended.
  bool has_late_call(bool to_end);

  unsigned long python_thread_ = PyThread_get_thread_ident();
  pthread_t system_thread_ = pthread_self();
  py::object out_of_time_;
  bool has_signal_;
  py::object handler_before_;
  std::mutex mutex_;
  std::condition_variable stopping_;
  bool is_stopped_ = false;
  std::vector<Entry> entries_;
  std::thread thread_;
};

}  // namespace srank::python
