#pragma once

#include <pybind11/pybind11.h>

#include <future>

#include "core/job.h"

namespace trivox::python {

namespace py = pybind11;

/// Returns `work(job)`, which runs without the interpreter's lock and so must not touch Python. Ctrl+C cancels it.
template <class Work>
auto interruptibly(const Work& work) {
    Job job;
    // Only the main thread can look for signals.
    auto result = std::async(std::launch::async, [&] { return work(job); });
    const auto isDone = [&] {
        const py::gil_scoped_release unlocked;
        return result.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
    };
    while (!isDone()) {
        if (PyErr_CheckSignals() == 0) continue;
        job.cancel();
        while (!isDone()) continue;
        throw py::error_already_set();
    }
    return result.get();
}

/// Each as a trivox.DataWarning.
void warnOf(const std::vector<std::string>& warnings);

void bindVolumes(py::module_& module);
void bindSessions(py::module_& module);

}  // namespace trivox::python
