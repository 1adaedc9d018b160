#include <pybind11/stl.h>

#include "core/text.h"
#include "python/calls.h"
#include "session/commands/command.h"

namespace trivox::python {
namespace {

py::object ownClassNamed(const char* name) {
    return py::module_::import("trivox._errors").attr(name);
}

/// Wrong values stay ValueError, and a lack of memory MemoryError.
void translate(std::exception_ptr thrown) {
    try {
        std::rethrow_exception(std::move(thrown));
    } catch (const py::builtin_exception&) {
        throw;
    } catch (const std::runtime_error& error) {
        PyErr_SetString(ownClassNamed("Error").ptr(), printable(error.what()).c_str());
    }
}

py::list describeCommands() {
    py::list all;
    for (const Command& command : allCommands()) {
        py::list parameters;
        for (const Parameter& own : command.parameters)
            parameters.append(py::make_tuple(own.name, Parameter::kTypeNames[static_cast<std::size_t>(own.type)],
                                             own.choices, own.expectation()));
        all.append(py::make_tuple(command.id, command.label, parameters));
    }
    return all;
}

}  // namespace

void warnOf(const std::vector<std::string>& warnings) {
    for (const std::string& warning : warnings) ownClassNamed("warn")(warning);
}

}  // namespace trivox::python

PYBIND11_MODULE(_core, module) {
    using namespace trivox::python;
    py::register_local_exception_translator(translate);
    module.attr("version") = TRIVOX_VERSION;
    module.def("commands", describeCommands);
    bindVolumes(module);
    bindSessions(module);
}
