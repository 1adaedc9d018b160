#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/socket.h"

namespace trivox {

bool isOnSearchPath(const std::string& program);

/// Another program, without a shell, that is fed on its standard input. Unless it has finished, it is killed when this
/// goes. Members return whether they succeeded.
class FilterProcess {
public:
    /// Its standard output is the open file `output`.
    FilterProcess(std::vector<std::string> arguments, int output);
    ~FilterProcess();
    FilterProcess(const FilterProcess&) = delete;
    FilterProcess& operator=(const FilterProcess&) = delete;

    bool write(std::string_view bytes) const;
    /// Ends its input, and waits for it.
    bool finish();

private:
    int id_ = 0;
    std::optional<Socket> input_;
};

}  // namespace trivox
